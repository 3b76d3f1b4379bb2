// A battery, a household and a heater behind one 5 kW fuse.
import { expect, test } from 'vitest';
import { applianceService } from '../../src/appliances/service';
import { addRoomSample, UNLIMITED_ROOM } from '../../src/battery/logic/fuse-room';
import { protectLimits } from '../../src/battery/logic/protection';
import { HOUR_MS, MINUTE_MS } from '../../src/common/time';
import { householdService } from '../../src/household/service';
import { wired } from '../support/appliance-home';
import { startService } from '../support/host';
import { createRig, HOLD, SPEC } from './rig';

const FULL_CHARGE = { mode: 'charge', powerKw: 4 };

async function fusedHome(settings = {}, battery = {}, neighbours = []) {
  const rig = await createRig(battery);
  const { house, host } = rig;
  const show = (entityId, watts) => house.setState(entityId, String(watts), { unit_of_measurement: 'W' });
  const home = {
    rig,
    baseWatts: 500,
    peakWatts: 0,
    hasMeter: true,
    batteryShares: [1, 0, 0],
    isHeating: () => house.state('switch.heater')?.state === 'on',
    showMeter(batteryWatts = Number(house.state('sensor.battery_power')?.state)) {
      const heaterWatts = home.isHeating() ? 3000 : 0;
      const watts = home.baseWatts + heaterWatts + (neighbours.length > 0 ? 0 : batteryWatts);
      home.peakWatts = Math.max(home.peakWatts, watts);
      show('sensor.heater_power', heaterWatts);
      show('sensor.load', home.baseWatts + heaterWatts);
      for (const phase of [1, 2, 3])
        show(
          `sensor.l${phase}`,
          (phase === 1 ? watts - batteryWatts : 0) + batteryWatts * home.batteryShares[phase - 1],
        );
      show('sensor.grid', home.hasMeter ? watts : 'unavailable');
    },
    addHeater: () =>
      startService(applianceService, { id: 'heater', preset: 'water-heater', ...wired('heater') }, { host }),
  };
  house.addSwitch('switch.heater', { isOn: false });
  house.onChange((entityId) => ['switch.heater', 'sensor.battery_power'].includes(entityId) && home.showMeter());
  home.showMeter();
  const saved = { gridEntity: 'sensor.grid', powerLimitKw: 5, meterIncludesBattery: true, ...settings };
  const household = startService(householdService, saved, { host, homeAssistant: house.connect() });
  for (const name of neighbours) startService(householdService, { name }, { host });
  await rig.run(2);
  return Object.assign(home, {
    problems: () => household.outlet.problems.map(({ code }) => code).filter((code) => code !== 'no-prices'),
  });
}

test('a charging battery gives way to a heater, which starts only once there is room', async () => {
  const home = await fusedHome();
  const { rig } = home;
  await rig.run(2, FULL_CHARGE);
  expect(rig.shown()).toEqual(['charge', '4000']);
  home.addHeater();
  await rig.run(10);
  expect([home.isHeating(), rig.shown(), rig.view().reason.code]).toEqual([true, ['charge', '1200'], 'power-limit']);
  expect(home.peakWatts).toBe(4700);
});

test.each([
  [2500, 'charge', 2.2],
  [4500, 'hold', 0],
  [6000, 'normal', 0],
])("beside %d W of the home's own it goes to %s at once, and charges again afterwards", async (watts, mode, kw) => {
  const home = await fusedHome();
  await home.rig.run(2, FULL_CHARGE);
  home.baseWatts = watts;
  home.showMeter();
  await home.rig.run(2);
  expect([home.rig.view().mode, Math.abs(home.rig.view().powerKw)]).toEqual([mode, kw]);
  home.baseWatts = 500;
  home.showMeter();
  await home.rig.run(12);
  expect(home.rig.shown()).toEqual(['charge', '4000']);
});

test('a backup charge keeps to the fuse too', async () => {
  const home = await fusedHome();
  home.baseWatts = 2500;
  home.showMeter();
  home.rig.node.input({ topic: 'reserve', payload: 90 });
  await home.rig.run(5);
  expect([home.rig.shown(), home.rig.view().reason.code]).toEqual([['charge', '2200'], 'backup-charge']);
});

test("a meter that shows the charge before the battery's sensor does costs no write", async () => {
  const home = await fusedHome();
  home.rig.isAlive = false;
  await home.rig.run(1, FULL_CHARGE);
  home.showMeter(4000);
  await home.rig.run(2);
  home.rig.isAlive = true;
  await home.rig.run(5);
  expect([home.rig.shown(), home.rig.view().writesToday]).toEqual([['charge', '4000'], 2]);
});

test.each([
  ['mode', { ...FULL_CHARGE, minutes: 120 }],
  ['reserve', 90],
])('a charge that a "%s" message asks for does not follow a cycling hob', async (topic, payload) => {
  const home = await fusedHome();
  home.rig.node.input({ topic, payload });
  for (let spell = 0; spell < 20; spell++) {
    await home.rig.run(2);
    home.baseWatts = spell % 2 === 0 ? 4500 : 500;
    home.showMeter();
  }
  expect(home.rig.view().writesToday).toBeLessThanOrEqual(4);
});

test('without its meter it still leaves room for the appliances', async () => {
  const home = await fusedHome();
  home.addHeater();
  await home.rig.run(5, FULL_CHARGE);
  home.hasMeter = false;
  home.showMeter();
  await home.rig.run(30);
  expect([home.isHeating(), home.rig.shown()]).toEqual([true, ['charge', '1800']]);
});

test('the backup level is reached before a power cut, although a heater starts meanwhile', async () => {
  const home = await fusedHome();
  const { rig } = home;
  const inHours = (hours) => new Date(rig.clock.nowMs() + hours * HOUR_MS).toISOString();
  rig.node.input({ topic: 'outages', payload: [{ start: inHours(6), end: inHours(8) }] });
  await rig.run(4 * 60, HOLD);
  home.addHeater();
  await rig.run(2 * 60 - 1);
  expect(home.isHeating()).toBe(true);
  expect(rig.view().storedKwh).toBeGreaterThan(7.8);
});

test("a shared battery outside the home's meter is not slowed", async () => {
  const home = await fusedHome({ meterIncludesBattery: false, powerLimitKw: 3 }, {}, ['Next door']);
  await home.rig.run(5, FULL_CHARGE);
  expect(home.rig.shown()).toEqual(['charge', '4000']);
});

test('a battery that charges on its own keeps the heater off', async () => {
  const home = await fusedHome({}, { isWatchOnly: true });
  home.rig.house.setState('number.battery_power_limit', 4000);
  home.rig.house.setState('select.battery_mode', 'charge');
  await home.rig.run(2);
  home.addHeater();
  await home.rig.run(20);
  expect([home.isHeating(), home.peakWatts]).toEqual([false, 4500]);
});

const PHASES = {
  powerLimitKw: undefined,
  phaseLimitKw: 5,
  phase1Entity: 'sensor.l1',
  phase2Entity: 'sensor.l2',
  phase3Entity: 'sensor.l3',
};

test.each([
  ['a grid meter', {}],
  ['a load sensor', { gridEntity: '', loadEntity: 'sensor.load', meterIncludesBattery: undefined }],
  ['phase meters', PHASES],
])('with %s the battery gives way first, and the heater runs on', async (_, settings) => {
  const home = await fusedHome(settings);
  home.addHeater();
  await home.rig.run(15, FULL_CHARGE);
  expect([home.isHeating(), home.rig.shown()]).toEqual([true, ['charge', '1200']]);
  home.baseWatts = 1900;
  home.showMeter();
  await home.rig.run(3);
  expect([home.isHeating(), home.rig.view().mode, home.problems()]).toEqual([true, 'hold', []]);
});

test('a battery on three phases gives up enough for the one that is short', async () => {
  const home = await fusedHome(PHASES);
  home.batteryShares = [1 / 3, 1 / 3, 1 / 3];
  await home.rig.run(5, FULL_CHARGE);
  home.baseWatts = 4200;
  home.showMeter();
  await home.rig.run(1);
  expect(home.rig.shown()).toEqual(['charge', '2200']);
});

test('a night beside a fridge and a floor heating takes few changes, and uses most of the room', () => {
  let [room, current]: any[] = [UNLIMITED_ROOM, HOLD];
  let overMinutes = 0;
  const totals = { changes: 0, chargedKw: 0, roomKw: 0 };
  for (let minute = 0; minute < 6 * 60; minute++) {
    const roomKw = 3 - (minute % 15 < 5 ? 0.12 : 0) - (minute % 25 >= 20 ? 0.8 : 0);
    const chargeKw = current.powerKw ?? 0;
    room = addRoomSample(room, { atMs: HOUR_MS + minute * MINUTE_MS, roomKw, chargeKw, measuredKw: chargeKw });
    current = protectLimits(FULL_CHARGE as any, SPEC, room, current);
    overMinutes = current.powerKw > roomKw ? overMinutes + 1 : 0;
    // Just after its own change, a cut waits one look for the sensors to agree.
    expect(overMinutes).toBeLessThanOrEqual(1);
    totals.changes += Number(current.powerKw !== chargeKw);
    totals.chargedKw += current.powerKw;
    totals.roomKw += roomKw;
  }
  expect(totals.changes).toBeLessThanOrEqual(10);
  expect(totals.chargedKw / totals.roomKw).toBeGreaterThan(0.7);
});

test.each([
  ['fuse', {}],
  ['phase', PHASES],
])('a %s that stays overloaded for more than a minute is a problem', async (_, settings) => {
  const home = await fusedHome(settings, { isWatchOnly: true });
  home.baseWatts = 12_000;
  home.showMeter();
  await home.rig.run(1);
  expect(home.problems()).toEqual([]);
  await home.rig.run(2);
  expect(home.problems()).toEqual(['limit-passed']);
});
