// What is switched on but does not draw must not keep others from the room under the fuse.
import { expect, test } from 'vitest';
import { HOUR_MS, MINUTE_MS } from '../../src/common/time';
import { cheapBetween, createApplianceHome, wired } from '../support/appliance-home';

const homeWithFuse = (powerLimitKw, options = {}) =>
  createApplianceHome({ start: '2026-06-01T08:00:00Z', tickMs: 60_000, conditions: { powerLimitKw }, ...options });
const car = { preset: 'car', ...wired('car'), setpointEntity: 'number.car' };

async function loadDishwasher(home) {
  const machine = home.addMachine('machine');
  await home.deploy('machine', wired('machine'));
  machine.start();
  await home.minutes(5);
  expect(home.isOn('machine')).toBe(false);
  return machine;
}

test.each(['watched', 'paused'])('the %s charger of a car that is away does not delay a dishwasher', async (how) => {
  const home = homeWithFuse(5.75);
  home.baseKw = 0.3;
  home.addCharger('car', { takesKw: () => 0 });
  home.house.setState('binary_sensor.plugged', 'off');
  await home.deploy('car', { ...car, pluggedInEntity: 'binary_sensor.plugged', isWatchOnly: how === 'watched' });
  if (how === 'paused') await home.send('car', 'pause');
  const machine = await loadDishwasher(home);
  await home.until('20:00');
  expect(machine.story()).toEqual(['08:00 off', '13:00 on']);
});

test('on a full disk a hot tank does not strand a held dishwasher', async () => {
  const home = homeWithFuse(5, { price: cheapBetween(10, 20) });
  home.addDevice('heater', (poweredMs) => (poweredMs < HOUR_MS ? 3 : 0), { isOn: false });
  await home.deploy('heater', { preset: 'water-heater', ...wired('heater') });
  const machine = await loadDishwasher(home);
  home.host().disk.setFreeSpace(0);
  await home.until('20:00');
  expect(machine.isBusy()).toBe(false);
});

test('on a full disk a heater that the fuse stopped returns beside a charger on 6 A', async () => {
  const home = homeWithFuse(6, { price: () => 0.3, tickMs: 10_000 });
  home.addDevice('heater', () => 3);
  await home.deploy('heater', { preset: 'water-heater', priority: 2, runHours: 8, ...wired('heater') });
  home.addCharger('car');
  await home.deploy('car', { ...car, fallback: 6 });
  await home.minutes(20);
  home.host().disk.setFreeSpace(0);
  await home.minutes(120);
  home.baseKw = 2.5;
  await home.minutes(3);
  expect(home.isOn('heater')).toBe(false);
  home.baseKw = 0;
  await home.minutes(60);
  expect([home.isOn('heater'), home.isOn('car')]).toEqual([true, true]);
});

test("a paused tank's thermostat does not start and stop a pump all day", async () => {
  const home = homeWithFuse(5, { price: () => 0.3 });
  home.addDevice('heater', () => (home.clock.nowMs() % (15 * MINUTE_MS) < 2 * MINUTE_MS ? 3 : 0));
  await home.deploy('heater', { preset: 'water-heater', ...wired('heater') });
  await home.send('heater', 'pause');
  const pump = home.addDevice('pump', () => 2.5, { isOn: false });
  await home.deploy('pump', { preset: 'pool-pump', powerKw: 2.5, ...wired('pump') });
  await home.until('20:00');
  expect([pump.story(), home.view('pump').reason.code]).toEqual([[], 'power-limit']);
});
