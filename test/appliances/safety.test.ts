import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { APPLIANCE_FORMAT, WIRINGS_FORMAT } from '../../src/appliances/stored';
import { HOUR_MS } from '../../src/common/time';
import { HomeAssistantError } from '../../src/platform/home-assistant/home-assistant';
import { unseal } from '../../src/platform/store/seal';
import { createApplianceHome, wired } from '../support/appliance-home';

const IDS = ['pump', 'machine', 'car'];

/** One of each kind, all held. */
async function holdingHome(options = {}) {
  const home = createApplianceHome({ start: '2026-06-01T08:00:00Z', tickMs: 300_000, ...options });
  const devices = {
    pump: home.addDevice('pump', () => 1),
    machine: home.addMachine('machine'),
    car: home.addCharger('car'),
  };
  await home.deploy('pump', { preset: 'pool-pump', runHours: 2, ...wired('pump') });
  await home.deploy('machine', wired('machine'));
  await home.deploy('car', {
    preset: 'car',
    energyKwh: 7,
    fallback: 10,
    setpointEntity: 'number.car',
    ...wired('car'),
  });
  devices.machine.start();
  await home.until('09:00');
  expect(IDS.filter(home.isOn)).toEqual([]);
  return { home, ...devices };
}

describe('stopping', () => {
  test('a stop releases every kind, one after another, and leaves no mark', async () => {
    const { home, pump, machine, car } = await holdingHome();
    await home.stop();
    expect(IDS.filter(home.isOn)).toEqual(IDS);
    expect(new Set([pump, machine, car].map(({ changes }) => changes[1].atMs)).size).toBe(3);
    expect(home.house.held()).toEqual([]);
  });

  test("a stop restores a charger's fallback current", async () => {
    const { home } = await holdingHome();
    await home.until('13:30');
    await home.stop();
    expect(home.house.state('number.car')?.state).toBe('10');
  });

  test('thirty appliances are released within the time that Node-RED allows', async () => {
    const home = createApplianceHome({ tickMs: 300_000 });
    const ids = Array.from({ length: 30 }, (_, index) => `pump_${index}`);
    for (const id of ids) home.house.addSwitch(`switch.${id}`);
    for (const id of ids) await home.deploy(id, { preset: 'pool-pump', runHours: 1, switchEntity: `switch.${id}` });
    expect(ids.filter(home.isOn)).toEqual([]);
    await home.stop();
    expect(ids.filter(home.isOn)).toEqual(ids);
  });

  test('a deleted node releases its own device, and its entities disappear', async () => {
    const { home } = await holdingHome();
    await home.stopNode('pump', true);
    await home.minutes(30);
    expect(IDS.filter(home.isOn)).toEqual(['pump']);
    expect(home.house.shownDevices.has('appliance-home-pump')).toBe(false);
  });

  test.each(['household', 'appliances'])(
    'after a redeploy of only the %s, it plans on and cuts no programme',
    async (part) => {
      const { home, pump, machine } = await holdingHome();
      if (part === 'household') {
        await home.stopHousehold();
        home.startHousehold();
      } else {
        for (const id of IDS) await home.stopNode(id).then(() => home.deploy(id));
      }
      await home.until('20:00');
      expect(machine.story()).toEqual(['08:00 off', '09:00 on']);
      expect(pump.changes.map(({ isOn }) => isOn)).toEqual([false, true, false, true, false]);
      expect(pump.poweredMs / HOUR_MS).toBeCloseTo(2, 0);
    },
  );

  test('without its household it says so, is left on, and joins when one comes', async () => {
    const { home } = await holdingHome();
    await home.stopHousehold();
    await home.minutes(60);
    expect([home.problems('pump'), home.isOn('pump')]).toEqual([['no-household'], true]);
    expect(home.host().directory.outOfService.all()).toHaveLength(3);
    home.startHousehold();
    await home.minutes(10);
    expect([home.problems('pump'), home.isOn('pump')]).toEqual([[], false]);
    expect(home.host().directory.outOfService.all()).toEqual([]);
  });

  test('a release by message is repeated at the next start, in case it was lost', async () => {
    const home = createApplianceHome({ tickMs: 300_000 });
    await home.deploy('pump', { preset: 'pool-pump', runHours: 1 });
    await home.minutes(30);
    await home.stop();
    expect(home.sent('pump', 'switch').map(({ payload }) => payload)).toEqual(['off', 'on']);
    await home.restart();
    await home.minutes(40);
    expect(home.sent('pump', 'switch').map(({ payload }) => payload)).toEqual(['on', 'off']);
  });
});

describe('crashes', () => {
  test('a hold is on disk and marked for the watchdog before the switch goes off', async () => {
    const home = createApplianceHome();
    home.addDevice('pump', () => 1);
    const seen: unknown[] = [];
    home.house.onAction('switch.turn_off', () => {
      seen.push(
        home.house.held(),
        [...home.host().disk.files.values()].some((text) => text.includes('"isHeld":true')),
      );
    });
    await home.deploy('pump', { preset: 'pool-pump', runHours: 1, ...wired('pump') });
    expect(seen).toEqual([['switch.pump'], true]);
  });

  test('holds are resumed after a crash', async () => {
    const { home, pump, machine } = await holdingHome();
    home.kill();
    await home.minutes(2);
    await home.restart();
    await home.until('18:00');
    expect(machine.story()).toEqual(['08:00 off', '13:00 on']);
    expect(pump.story()).toEqual(['08:00 off', '13:00 on', '15:00 off']);
  });

  test('a programme that the watchdog released is not cut on our return', async () => {
    const { home, machine } = await holdingHome();
    home.kill();
    await home.house.runWatchdog();
    await home.minutes(10);
    await home.restart();
    await home.until('12:00');
    expect(machine.story()).toEqual(['08:00 off', '09:00 on']);
    expect([home.isOn('pump'), home.problems('machine')]).toEqual([false, []]);
  });

  test.each([0, 45])(
    'a programme that ends during a crash from its minute %i is not said to have never run',
    async (minutes) => {
      const { home, machine } = await holdingHome();
      await home.minutes(240 + minutes);
      home.kill();
      await home.until('16:00');
      await home.restart();
      await home.until('17:00');
      expect([machine.isBusy(), home.view('machine').reason.code]).toEqual([
        false,
        expect.stringMatching(/finished|idle/),
      ]);
      expect(home.problems('machine')).toEqual([]);
    },
  );

  test('a start button that the watchdog pressed is not pressed again', async () => {
    const home = createApplianceHome({ tickMs: 300_000 });
    home.house.setState('button.start', 'unknown');
    await home.deploy('machine', { startEntity: 'button.start', readyBy: '20:00' });
    await home.send('machine', 'loaded', true);
    home.kill();
    await home.house.runWatchdog();
    await home.minutes(240);
    await home.restart();
    await home.until('21:00');
    expect(home.house.calls.filter(({ action }) => action === 'button.press')).toHaveLength(1);
  });

  test('the holds of nodes deleted or rewired while Node-RED was down are released', async () => {
    const { home } = await holdingHome();
    home.kill();
    for (const id of IDS) home.forget(id);
    await home.restart();
    home.addDevice('other', () => 1);
    await home.deploy('pump', { preset: 'pool-pump', runHours: 2, ...wired('other') });
    await home.minutes(30);
    expect(IDS.filter(home.isOn)).toEqual(IDS);
    expect(home.house.held()).toEqual(['switch.other']);
  });

  test('with a full disk nothing is held, it is reported, and it recovers', async () => {
    const home = createApplianceHome({ tickMs: 300_000 });
    const pump = home.addDevice('pump', () => 1);
    home.host().disk.setFreeSpace(0);
    await home.deploy('pump', { preset: 'pool-pump', runHours: 3, ...wired('pump') });
    await home.minutes(60);
    expect(pump.changes).toEqual([]);
    expect(home.node('pump').outlet.problems.map(({ severity }) => severity)).toEqual(['error']);
    home.host().disk.setFreeSpace(Number.POSITIVE_INFINITY);
    await home.minutes(15);
    expect([home.isOn('pump'), home.problems('pump')]).toEqual([false, []]);
  });

  test('a day of three appliances takes few writes', async () => {
    const { home } = await holdingHome();
    const before = home.host().disk.writeCount();
    await home.minutes(24 * 60);
    expect(home.host().disk.writeCount() - before).toBeLessThan(40);
  });

  test.each([
    ['appliance-v1.json', APPLIANCE_FORMAT, { plug: { isHeld: true }, programme: { cycles: [{ peakKw: 2 }] } }],
    ['appliances-v1.json', WIRINGS_FORMAT, [{ entityId: 'switch.pump' }, {}, { fallback: { value: 10 } }]],
  ])('%s still opens', (name, format, expected) => {
    const { data, version } = unseal(readFileSync(join(__dirname, '../fixtures/stored', name), 'utf8'), 1) as any;
    expect(format.parse(data, version)).toMatchObject(expected);
  });
});

describe('Home Assistant', () => {
  test.each([
    ['entity-missing', (house) => house.removeEntity('sensor.pump_power')],
    ['unknown-unit', (house) => house.setState('sensor.pump_power', '0', { unit_of_measurement: 'hp' })],
  ])('%s is an error that leaves nothing off, and clears by itself', async (code, breakIt) => {
    const home = createApplianceHome({ tickMs: 300_000 });
    const mend = () => home.house.setState('sensor.pump_power', '1000', { unit_of_measurement: 'W' });
    home.house.addSwitch('switch.pump');
    mend();
    await home.deploy('pump', { preset: 'pool-pump', runHours: 3, ...wired('pump') });
    breakIt(home.house);
    await home.minutes(5);
    expect(home.node('pump').outlet.problems).toMatchObject([{ code, severity: 'error' }]);
    expect(home.isOn('pump')).toBe(true);
    mend();
    await home.minutes(35);
    expect([home.problems('pump'), home.isOn('pump')]).toEqual([[], false]);
  });

  test('what fell due while it was away is released when it is back', async () => {
    const { home } = await holdingHome();
    home.house.setOnline(false);
    await home.until('13:30');
    expect(home.view('pump').state).toBe('unavailable');
    expect(home.problems('pump')).toHaveLength(1);
    home.house.setOnline(true);
    await home.minutes(1);
    expect(IDS.filter(home.isOn)).toEqual(IDS);
  });

  test('a command with an unknown outcome is settled by reading again, and never by a toggle', async () => {
    const { home, pump } = await holdingHome();
    let calls = 0;
    home.house.onAction('switch.turn_on', ({ entityId }) => {
      if (entityId !== 'switch.pump' || calls++ > 0) home.house.setState(entityId!, 'on');
      throw new HomeAssistantError('connection-lost', 'Gone.');
    });
    await home.until('14:00');
    expect([calls, pump.story(), home.problems('pump')]).toEqual([2, ['08:00 off', '13:05 on'], []]);
  });

  test('a switch that does not obey is reported once the slowest would have answered', async () => {
    const { home } = await holdingHome();
    home.house.addSwitch('switch.pump', { confirmMs: Number.POSITIVE_INFINITY });
    await home.until('14:15');
    expect([home.view('pump').state, home.problems('pump')]).toEqual(['waiting', ['switch-not-obeying']]);
  });

  test('a release that was lost at a stop is not blamed on the switch at the next start', async () => {
    const { home } = await holdingHome({ tickMs: 60_000 });
    home.house.setOnline(false);
    await home.stop();
    home.house.setOnline(true);
    await home.restart();
    for (let minute = 0; minute < 12; minute++) {
      await home.minutes(1);
      expect(IDS.flatMap(home.problems)).toEqual([]);
    }
  });

  test('it warns until the watchdog is in place', async () => {
    const { home } = await holdingHome();
    home.house.hasWatchdog = false;
    await home.minutes(5);
    expect(home.node('pump').outlet.problems).toMatchObject([{ severity: 'warning' }]);
  });
});
