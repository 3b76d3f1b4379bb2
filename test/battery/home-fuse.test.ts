// A battery, a household and a heater behind one 5 kW fuse.
import { expect, test } from 'vitest';
import { applianceService } from '../../src/appliances/service';
import { HOUR_MS } from '../../src/common/time';
import { householdService } from '../../src/household/service';
import { wired } from '../support/appliance-home';
import { startService } from '../support/host';
import { createRig, HOLD } from './rig';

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
    isHeating: () => house.state('switch.heater')?.state === 'on',
    showMeter(batteryWatts = Number(house.state('sensor.battery_power')?.state)) {
      const heaterWatts = home.isHeating() ? 3000 : 0;
      const watts = home.baseWatts + heaterWatts + (neighbours.length > 0 ? 0 : batteryWatts);
      home.peakWatts = Math.max(home.peakWatts, watts);
      show('sensor.heater_power', heaterWatts);
      show('sensor.grid', home.hasMeter ? watts : 'unavailable');
    },
    addHeater: () =>
      startService(applianceService, { id: 'heater', preset: 'water-heater', ...wired('heater') }, { host }),
  };
  house.addSwitch('switch.heater', { isOn: false });
  house.onChange((entityId) => ['switch.heater', 'sensor.battery_power'].includes(entityId) && home.showMeter());
  home.showMeter();
  const saved = { gridEntity: 'sensor.grid', powerLimitKw: 5, meterIncludesBattery: true, ...settings };
  startService(householdService, saved, { host, homeAssistant: house.connect() });
  for (const name of neighbours) startService(householdService, { name }, { host });
  await rig.run(2);
  return home;
}

test('a charging battery gives way to a heater, which starts only once there is room', async () => {
  const home = await fusedHome();
  const { rig } = home;
  await rig.run(2, FULL_CHARGE);
  expect(rig.shown()).toEqual(['charge', '4000']);
  home.addHeater();
  await rig.run(10);
  expect([home.isHeating(), rig.shown(), rig.view().reason.code]).toEqual([true, ['charge', '1000'], 'power-limit']);
  expect(home.peakWatts).toBe(4500);
});

test.each([
  [2500, 'charge', 2],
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
  expect([home.rig.shown(), home.rig.view().reason.code]).toEqual([['charge', '2000'], 'backup-charge']);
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
  expect([home.isHeating(), home.rig.shown()]).toEqual([true, ['charge', '2000']]);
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
