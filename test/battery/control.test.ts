import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { wordProblem } from '../../src/common/explanation';
import { CHARGE, createRig, HOLD, LIMIT, MODE, NORMAL } from './rig';

describe('commanding the inverter', () => {
  it('only watches and explains by default', async () => {
    const rig = await createRig({ isWatchOnly: undefined });
    await rig.run(20, CHARGE);
    expect(rig.house.calls).toEqual([]);
    expect(rig.node.outlet.messages).toMatchObject([{ topic: 'advice', payload: CHARGE }]);
    expect([rig.node.outlet.text, rig.codes()]).toEqual(['(charge) 50%', []]);
  });

  it("writes once, and puts the owner's own settings back", async () => {
    const rig = await createRig({}, (house) => house.setState(MODE, 'feed-in first'));
    await rig.run(30, CHARGE);
    expect([rig.shown(), rig.house.calls.length]).toEqual([['charge', '2000'], 2]);
    expect(rig.house.events).toMatchObject([{ type: 'battery_commons_decision', data: { mode: 'charge' } }]);
    await rig.run(5, NORMAL);
    expect([rig.shown(), rig.view().writesToday, rig.codes()]).toEqual([['feed-in first', '3300'], 4, []]);
  });

  it("saves the owner's settings afresh each time", async () => {
    const rig = await createRig({ dwellMinutes: 0 });
    await rig.run(1, CHARGE);
    await rig.run(1, NORMAL);
    rig.house.setState(LIMIT, 1200);
    await rig.run(1, CHARGE);
    await rig.run(1, NORMAL);
    expect(rig.shown()).toEqual(['normal', '1200']);
  });

  it("puts back an owner's mode that is also one of ours", async () => {
    const rig = await createRig({}, (house) => house.setState(MODE, 'hold'));
    await rig.run(1, CHARGE);
    await rig.run(1, NORMAL);
    expect(rig.shown()[0]).toBe('hold');
  });

  it('ignores a change within the dead band, and makes a larger one wait for the dwell time', async () => {
    const rig = await createRig();
    await rig.run(5, CHARGE);
    await rig.run(4, { mode: 'charge', powerKw: 3 });
    await rig.run(10, { mode: 'charge', powerKw: 2.3 });
    expect(rig.shown()).toEqual(['charge', '2000']);
    await rig.run(1, { mode: 'charge', powerKw: 3 });
    expect(rig.shown()).toEqual(['charge', '3000']);
    await rig.run(1, { mode: 'charge', powerKw: 1, headroomKw: 1.2 });
    expect(rig.shown()).toEqual(['charge', '1000']);
  });

  it('does not wait for the dwell time while it would export against the rules', async () => {
    const rig = await createRig({ mayExport: false });
    await rig.run(1, { mode: 'discharge', powerKw: 2, siteNetKw: 2 });
    await rig.run(1, { mode: 'discharge', powerKw: 1, siteNetKw: 1 });
    expect(rig.shown()).toEqual(['discharge', '1000']);
  });

  it('stays within the daily cap and ends on normal, however the wishes flap', async () => {
    const wishes = fc.tuple(
      fc.constantFrom(CHARGE, HOLD, NORMAL, { mode: 'charge', powerKw: 1 }, { mode: 'discharge', powerKw: 1 }),
      fc.integer({ min: 1, max: 4 }),
    );
    const property = fc.asyncProperty(
      fc.array(wishes, { minLength: 15, maxLength: 30 }),
      fc.integer({ min: 2, max: 15 }),
      async (list, cap) => {
        const rig = await createRig({ maxWritesPerDay: cap, dwellMinutes: 0 });
        for (const [wish, minutes] of list) await rig.run(minutes, wish);
        await rig.run(1, NORMAL);
        expect(rig.house.calls.length).toBeLessThanOrEqual(cap);
        expect(rig.shown()).toEqual(['normal', '3300']);
      },
    );
    await fc.assert(property, { seed: 5, numRuns: 30 });
  });

  it('remembers the cap over a restart, says that it is reached, and resumes the next day', async () => {
    const rig = await createRig({ maxWritesPerDay: 5 });
    await rig.run(1, CHARGE);
    await rig.run(1, NORMAL);
    await rig.crashAndRestart();
    await rig.run(20, HOLD);
    expect([rig.view().reason.code, rig.codes()]).toEqual(['write-cap', ['write-cap']]);
    await rig.run(1440);
    expect([rig.shown()[0], rig.codes()]).toEqual(['hold', []]);
  });

  it("lets a person's request go first, until it runs out", async () => {
    const rig = await createRig();
    await rig.run(1, HOLD);
    rig.node.input({ topic: 'mode', payload: { mode: 'charge', powerKw: 99, minutes: 20 } });
    await rig.run(19);
    expect(rig.shown()).toEqual(['charge', '4000']);
    await rig.run(2);
    expect(rig.shown()).toEqual(['hold', '3300']);
    expect(() => rig.node.input({ topic: 'mode', payload: 'boost' })).toThrow('found "boost"');
  });

  it("commands nothing while the owner's settings cannot be saved", async () => {
    const rig = await createRig();
    rig.host.disk.setFreeSpace(0);
    await rig.run(10, CHARGE);
    expect(rig.house.calls).toEqual([]);
    expect(rig.codes()).toContain('command-not-taken');
  });

  it('names an option that the select lacks, and writes nothing', async () => {
    const rig = await createRig({ roles: { mode: MODE, powerLimit: LIMIT, chargeOption: 'Force' } });
    await rig.run(2, CHARGE);
    expect(rig.house.calls).toEqual([]);
    expect(wordProblem(rig.view().problems[0]).cause).toContain('no option "Force". It has: normal');
  });

  it('warns until a watchdog covers it', async () => {
    const rig = await createRig();
    expect(rig.codes()).toEqual([]);
    rig.house.hasWatchdog = false;
    expect(rig.view().problems.map(wordProblem)).toMatchObject([{ severity: 'warning' }]);
  });
});

describe('returning to normal', () => {
  const level =
    (value, unit = '%') =>
    (rig) =>
      rig.house.setState('sensor.battery_level', value, { unit_of_measurement: unit });
  it.each([
    ['an unavailable state of charge', level('unavailable'), 'entity-unavailable'],
    ['a state of charge over 100 %', level(6553), 'implausible-reading'],
    ['a state of charge that drops to zero', level(0), 'implausible-reading'],
    ['an unknown unit', level(50, 'V'), 'unknown-unit'],
    ['a missing power sensor', (rig) => rig.house.removeEntity('sensor.battery_power'), 'entity-missing'],
  ])('happens at once on %s, and control resumes once that is over', async (_, spoil, code) => {
    const rig = await createRig();
    await rig.run(2, CHARGE);
    rig.isAlive = false;
    spoil(rig);
    await rig.run(1);
    expect([rig.shown(), rig.codes()]).toEqual([['normal', '3300'], [code]]);
    rig.isAlive = true;
    await rig.run(11);
    expect([rig.shown()[0], rig.codes()]).toEqual(['charge', []]);
  });

  it('happens when the state of charge stands still while energy flows, but not when both rest', async () => {
    const rig = await createRig();
    await rig.teachPeriod();
    await rig.run(600, HOLD);
    expect(rig.codes()).toEqual([]);
    await rig.run(1, CHARGE);
    rig.isAlive = false;
    await rig.run(67);
    expect([rig.shown()[0], rig.codes(), rig.handle().storedKwh()]).toEqual(['normal', ['stale-reading'], undefined]);
  });

  it('happens when the intent expires', async () => {
    const rig = await createRig();
    await rig.run(1, CHARGE);
    await rig.run(5, null);
    expect([rig.shown()[0], rig.view().reason.code]).toEqual(['normal', 'intent-expired']);
  });

  it('happens on stop, and is not repeated at the next start', async () => {
    const rig = await createRig();
    await rig.run(1, CHARGE);
    await rig.node.stop(false);
    expect(rig.shown()).toEqual(['normal', '3300']);
    rig.house.setState(LIMIT, 500);
    await rig.crashAndRestart();
    await rig.run(5);
    expect(rig.shown()).toEqual(['normal', '500']);
  });

  it.each([{}, { isWatchOnly: true }, { preset: 'messages' }])(
    'happens at the start after a crash, also with %j',
    async (changes) => {
      const rig = await createRig({}, (house) => house.setState(MODE, 'feed-in first'));
      await rig.run(1, CHARGE);
      await rig.crashAndRestart(changes);
      expect(rig.shown()).toEqual(['feed-in first', '3300']);
    },
  );

  it('happens from a state file of version 1', async () => {
    const rig = await createRig({}, (house) => house.setState(MODE, 'charge'));
    const file = readFileSync(join(__dirname, '../fixtures/stored/battery-v1.json'), 'utf8');
    rig.host.disk.files.set('battery-battery.json', file);
    await rig.crashAndRestart();
    expect([rig.shown()[0], rig.view().reserveKwh, rig.view().writesToday]).toEqual(['feed-in first', 3, 4]);
  });

  it('is reported as undone when the node stops while Home Assistant is away, and made up for later', async () => {
    const rig = await createRig();
    await rig.run(1, CHARGE);
    rig.house.setOnline(false);
    await rig.node.stop(false);
    expect(rig.node.outlet.problems).toMatchObject([{ code: 'normal-not-restored' }]);
    await rig.crashAndRestart();
    rig.house.setOnline(true);
    await rig.run(1);
    expect(rig.shown()).toEqual(['normal', '3300']);
  });

  it('is tried until it works, and reported meanwhile', async () => {
    const rig = await createRig();
    await rig.run(1, CHARGE);
    rig.house.setState(MODE, 'unavailable');
    await rig.run(10, NORMAL);
    expect(rig.codes()).toEqual(['normal-not-restored']);
    rig.house.setState(MODE, 'charge');
    await rig.run(15);
    expect([rig.shown(), rig.codes()]).toEqual([['normal', '3300'], []]);
  });

  it('is not skipped because a slow inverter does not show the command yet', async () => {
    const rig = await createRig();
    rig.house.onAction(
      'select.select_option',
      ({ data }) => void rig.clock.after(70_000, () => rig.house.setState(MODE, data.option)),
    );
    await rig.run(1, HOLD);
    await rig.run(5, NORMAL);
    expect([rig.shown()[0], rig.house.calls.length]).toEqual(['normal', 2]);
  });
});

describe('checking the inverter', () => {
  it('sets the mode again after a reconnect if the watchdog ended it, and otherwise writes nothing', async () => {
    const rig = await createRig();
    await rig.run(3, CHARGE);
    for (const [modeMeanwhile, writes] of [
      ['charge', 2],
      ['normal', 3],
    ] as const) {
      rig.house.setOnline(false);
      await rig.run(4);
      rig.house.setState(MODE, modeMeanwhile);
      rig.house.setOnline(true);
      await rig.run(2);
      expect([rig.shown()[0], rig.house.calls.length]).toEqual(['charge', writes]);
    }
  });

  it('reads again when the socket drops during a command, and does not repeat what ran', async () => {
    const rig = await createRig();
    rig.house.onAction('select.select_option', ({ data }) => {
      rig.house.setState(MODE, data.option);
      throw new Error('The connection was lost.');
    });
    await rig.run(10, HOLD);
    expect([rig.shown()[0], rig.house.calls.length, rig.codes()]).toEqual(['hold', 1, []]);
  });

  it('gives up on a setting that does not stick, and says so', async () => {
    const rig = await createRig();
    rig.house.onAction('select.select_option', () => {});
    await rig.teachPeriod();
    await rig.run(25, HOLD);
    expect(rig.view().problems.map(wordProblem)).toMatchObject([
      { code: 'command-not-taken', cause: expect.stringContaining('shows "normal"') },
    ]);
    expect(rig.house.calls.filter(({ data }) => data?.option === 'hold')).toHaveLength(3);
  });

  it('does not fight another controller for ever', async () => {
    const rig = await createRig();
    for (let round = 0; round < 6; round++) {
      await rig.run(4, HOLD);
      rig.house.setState(MODE, 'normal');
    }
    expect(rig.codes()).toEqual(['command-not-taken']);
  });

  it('reports a tripped breaker, books nothing for it, and recovers', async () => {
    const rig = await createRig();
    await rig.teachPeriod();
    const totals = rig.handle().totals();
    rig.isAlive = false;
    await rig.run(12, CHARGE);
    expect(rig.view().problems.map(wordProblem)).toMatchObject([
      { code: 'battery-not-obeying', cure: expect.stringContaining('breaker') },
    ]);
    expect([rig.shown()[0], rig.handle().totals()]).toEqual(['normal', totals]);
    rig.isAlive = true;
    await rig.run(40);
    expect([rig.shown()[0], rig.codes()]).toEqual(['charge', []]);
  });

  it('reports a battery that stays idle in normal while the site imports', async () => {
    const rig = await createRig();
    await rig.teachPeriod();
    await rig.run(30, CHARGE);
    await rig.run(1, NORMAL);
    rig.isAlive = false;
    await rig.run(65, { ...NORMAL, siteNetKw: 2 });
    expect(rig.codes()).toEqual(['battery-idle']);
  });

  it('suspects the sign when the battery seems to do the opposite', async () => {
    const rig = await createRig({ isPowerInverted: true });
    await rig.teachPeriod();
    await rig.run(12, CHARGE);
    expect(wordProblem(rig.view().problems[0]).cure).toContain('inverted');
  });

  it('does not blame a full battery for taking nothing', async () => {
    const rig = await createRig();
    await rig.run(150, { mode: 'charge', powerKw: 4 });
    expect([rig.view().storedKwh, rig.codes()]).toEqual([10, []]);
  });
});

describe('readings', () => {
  const byMessage = { preset: 'messages', stateOfChargeEntity: '', powerEntity: '' };

  it('come by message, and commands leave as messages that are renewed without being counted', async () => {
    const rig = await createRig(byMessage);
    rig.node.input({ topic: 'state-of-charge', payload: 4200, unit: 'Wh' });
    rig.node.input({ topic: 'power', payload: 1000 });
    await rig.run(30, HOLD);
    expect(rig.view()).toMatchObject({ storedKwh: 4.2, powerKw: 1, writesToday: 1, problems: [] });
    expect(rig.node.outlet.messages.map(({ topic, payload }) => `${topic} ${payload.mode}`)).toEqual(
      Array(7).fill('command hold'),
    );
    await rig.run(31);
    expect(rig.node.outlet.messages.at(-1)).toMatchObject({
      payload: { mode: 'normal' },
      reason: { code: 'no-reading' },
    });
    expect(() => rig.node.input({ topic: 'soc', payload: 1 })).toThrow('state-of-charge');
    expect(() => rig.node.input({ topic: 'state-of-charge', payload: null })).toThrow('cannot hold');
  });

  it('are followed by a message for normal after a crash', async () => {
    const rig = await createRig(byMessage);
    rig.node.input({ topic: 'state-of-charge', payload: 50 });
    await rig.run(1, CHARGE);
    await rig.crashAndRestart();
    expect(rig.node.outlet.messages).toMatchObject([{ topic: 'command', payload: { mode: 'normal' } }]);
  });

  it('name the statistics of each meter in a list', async () => {
    const rig = await createRig({
      powerEntity: '',
      chargedEnergyEntity: 'sensor.a, sensor.b',
      dischargedEnergyEntity: 'sensor.c',
    });
    const signs = rig
      .handle()
      .statistics()
      .map(({ statisticId, sign }) => `${statisticId} ${sign}`);
    expect(signs).toEqual(['sensor.a 1', 'sensor.b 1', 'sensor.c -1']);
  });

  it('may be two energy meters', async () => {
    const meter = (house, name, value) => house.setState(`sensor.${name}`, value, { unit_of_measurement: 'Wh' });
    const saved = { powerEntity: '', chargedEnergyEntity: 'sensor.in', dischargedEnergyEntity: 'sensor.out' };
    const rig = await createRig(saved, (house) => ['in', 'out'].map((name) => meter(house, name, 5000)));
    await rig.run(15);
    meter(rig.house, 'in', 5500);
    meter(rig.house, 'out', 5125);
    expect(rig.handle().totals()).toEqual({ chargedKwh: 0.5, dischargedKwh: 0.125 });
  });
});
