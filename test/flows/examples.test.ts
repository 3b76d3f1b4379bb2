import { readdirSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { sum } from '../../src/common/numbers';
import { readExample } from '../../src/demo/flow';
import { runExample } from '../support/example';

const NAMES = readdirSync('examples').map((file) => file.replace('.json', ''));

const waitsThenRuns = (run, name) =>
  run.nodeRed.until(`${name} to wait and then run`, () => /waiting.*running/.test(run.statesOf(name).join()));
const bookings = (run) =>
  run.nodeRed
    .sent(run.idOf('household'))
    .filter(({ topic }) => topic === 'booking')
    .map(({ payload }) => payload);

describe.each(NAMES)('the example %s', (name) => {
  const flow = readExample(name);

  it('has a comment on each tab, no third-party node and no secret', () => {
    for (const { id } of flow.filter(({ type }) => type === 'tab'))
      expect(flow.some(({ type, z }) => type === 'comment' && z === id)).toBe(true);
    for (const node of flow) {
      expect(node.type).toMatch(/^(commons-.*|tab|comment|inject|debug|switch)$/);
      expect(Object.keys(node).join()).not.toMatch(/credentials|token|password|joinCode/i);
    }
  });

  it('saves its strategy, sharing rule and watch-only settings, so that new defaults cannot change it', () => {
    for (const node of flow) {
      if (node.type === 'commons-coordinator') expect(node).toMatchObject({ strategy: 'planned', sharing: 'pooled' });
      if (/household|appliance/.test(node.type)) expect(node.isWatchOnly).toBe(false);
      if (node.type === 'commons-battery') expect(node.isWatchOnly).toBe(true);
    }
  });
});

describe('inside Node-RED', () => {
  it('one home with no battery holds its dishwasher and water heater, and gives them power when it stops', async () => {
    const run = await runExample(readExample('1-one-home'), { hour: 6 });
    run.clock.release();
    await run.untilSwitch('switch.water_heater', 'off');
    await waitsThenRuns(run, 'Water heater');
    await run.untilAllGreen();
    await run.untilSwitch('switch.water_heater', 'off');
    expect((await run.nodeRed.getJson('/battery-commons/api/status')).battery).toBeNull();
    expect(run.statesOf('Dishwasher')).toContain('running');

    await run.nodeRed.stop();
    expect(run.house.state('switch.water_heater').state).toBe('on');
    expect(run.house.state('switch.dishwasher').state).toBe('on');
    expect(run.house.held()).toEqual([]);
  });

  it('one home with a battery needs no broker, and its car waits out the evening peak', async () => {
    const run = await runExample(readExample('2-home-with-battery'), { hour: 15 });
    run.clock.release();
    await waitsThenRuns(run, 'Car');
    await run.untilAllGreen();
    const drawn = run.house.calls.findLast(
      ({ action, entityId }) => action === 'switch.turn_on' && entityId === 'switch.car_charger',
    );
    expect(drawn.timeMs).toBeGreaterThanOrEqual(Date.parse('2026-06-08T22:00+02:00'));
    expect(bookings(run).length).toBeGreaterThan(0);
    expect(run.traffic).toEqual([]);
  });

  it('a flat and the building trade through the broker, and the battery stores the sun', async () => {
    const run = await runExample(readExample('3-shared-battery'));
    run.clock.release();
    await waitsThenRuns(run, 'Pool pump');
    await waitsThenRuns(run, 'Dishwasher');
    await run.nodeRed.until('the battery to charge', () => run.site.inverter.storedKwh() > 4);
    await run.untilAllGreen();
    const kinds = new Set(run.traffic.map((line) => line.split(' ')[0].split('/').at(-1)));
    expect([...kinds].sort()).toEqual(['grant', 'offer', 'receipt', 'report', 'request']);
    expect(bookings(run).every(({ paid, alone }) => paid <= alone)).toBe(true);
  });

  it('a separately metered home is booked what its counters show, and the battery is steered by power', async () => {
    const run = await runExample(readExample('4-separate-meters'), { hour: 9 });
    run.clock.release();
    const { building, homes } = run.site;
    await run.nodeRed.until('a command to charge', () => building.state('select.battery_mode').state === 'charge');
    const exportedKwh = await run.nodeRed.until(
      'an export',
      () => homes[0].meter.exportKwh > 2 && homes[0].meter.exportKwh,
    );
    const bookedKwh = () => sum(bookings(run).map(({ exportKwh }) => exportKwh));
    await run.nodeRed.until('the export to be booked', () => bookedKwh() >= exportedKwh - 0.002);
    expect(bookedKwh()).toBeLessThanOrEqual(homes[0].meter.exportKwh + 0.002);
    await run.untilAllGreen();
  });

  it('messages alone feed the nodes and carry the commands', async () => {
    // Its inject nodes repeat each real minute, which is days here.
    const flow = readExample('5-messages-only').map((node) => (node.repeat ? { ...node, repeat: '0.1' } : node));
    const run = await runExample(flow, { hour: 17 });
    const switched = () => run.nodeRed.sent(run.idOf('Pool pump')).findLast(({ topic }) => topic === 'switch')?.payload;
    run.clock.release();
    await run.nodeRed.until('the pump to be switched off in the peak', () => switched() === 'off');
    await run.nodeRed.send(run.idOf('Run now'), {});
    await run.nodeRed.until(
      'the pump to be switched on by hand',
      () => run.statesOf('Pool pump').length > 1 && switched() === 'on',
    );
    const { battery, households } = await run.nodeRed.getJson('/battery-commons/api/status');
    expect(battery.storedKwh).toBe(5);
    expect(households[0].appliances[0].reasonCode).toBe('run-now');
    await run.nodeRed.until('a battery command', () =>
      run.nodeRed.sent(run.idOf('battery')).some(({ topic }) => topic === 'command'),
    );
  });
});
