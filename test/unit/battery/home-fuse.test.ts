// A battery, a household and a heater behind one 5 kW fuse.
import { expect, test } from 'vitest';
import { applianceService } from '../../../src/runtime/appliance/service';
import { householdService } from '../../../src/runtime/household/service';
import { wired } from '../../support/appliance-home';
import { startService } from '../../support/host';
import { createRig } from './rig';

const FULL_CHARGE = { mode: 'charge', powerKw: 4 };

async function fusedHome(settings = {}, battery = {}) {
  const rig = await createRig(battery);
  const { house, host } = rig;
  const show = (entityId, watts) => house.setState(entityId, String(watts), { unit_of_measurement: 'W' });
  const home = {
    rig,
    baseWatts: 500,
    peakWatts: 0,
    isHeating: () => house.state('switch.heater')?.state === 'on',
    showMeter(batteryWatts = Number(house.state('sensor.battery_power')?.state)) {
      const heaterWatts = home.isHeating() ? 3000 : 0;
      const watts = home.baseWatts + heaterWatts + batteryWatts;
      home.peakWatts = Math.max(home.peakWatts, watts);
      show('sensor.heater_power', heaterWatts);
      show('sensor.grid', watts);
    },
    addHeater: () =>
      startService(applianceService, { id: 'heater', preset: 'water-heater', ...wired('heater') }, { host }),
  };
  house.addSwitch('switch.heater', { isOn: false });
  house.onChange((entityId) => ['switch.heater', 'sensor.battery_power'].includes(entityId) && home.showMeter());
  home.showMeter();
  const saved = { gridEntity: 'sensor.grid', powerLimitKw: 5, meterIncludesBattery: true, ...settings };
  startService(householdService, saved, { host, homeAssistant: house.connect() });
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
  expect(home.rig.shown()).toEqual(['charge', '4000']);
});

test('a battery outside the meter is not slowed', async () => {
  const home = await fusedHome({ meterIncludesBattery: false, powerLimitKw: 3 });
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
