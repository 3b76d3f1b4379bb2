import { expect, test } from 'vitest';
import { cheapBetween, createApplianceHome, wired } from '../support/appliance-home';

/** Heaters of 3 kW under a 5 kW fuse, on a disk that has filled up. Only `first` has room to run. */
async function fullDiskHome(ids = ['first']) {
  const conditions = { powerLimitKw: 5 };
  const home = createApplianceHome({ start: '2026-06-01T08:00:00Z', price: () => 0.3, conditions });
  for (const id of ids) {
    home.addDevice(id, () => 3, { isOn: false });
    await home.deploy(id, { preset: 'water-heater', ...wired(id) });
  }
  home.host().disk.setFreeSpace(0);
  await home.minutes(40);
  expect([home.problems('first'), ids.filter(home.isOn)]).toEqual([['disk-full'], ['first']]);
  return home;
}

test('what a person switched off on a full disk stays off after a crash', async () => {
  const home = await fullDiskHome();
  home.house.toggle('switch.first', false);
  await home.minutes(1);
  home.kill();
  await home.restart();
  await home.minutes(30);
  expect(home.isOn('first')).toBe(false);
});

test.each([
  ['stops a heater that has no other problem', () => {}, false],
  ['leaves on a heater whose sensor is missing', (home) => home.house.removeEntity('sensor.first_power'), true],
  ['leaves on a heater that is paused', (home) => home.send('first', 'pause'), true],
])('on a full disk an overload %s', async (_, change, isOn) => {
  const home = await fullDiskHome();
  await change(home);
  await home.minutes(5);
  home.baseKw = 4;
  await home.minutes(5);
  expect(home.isOn('first')).toBe(isOn);
});

test('on a full disk a running heater is not stopped to make room for a more urgent one', async () => {
  const home = await fullDiskHome(['first', 'second']);
  await home.send('second', 'run-now');
  await home.minutes(5);
  expect(['first', 'second'].map(home.isOn)).toEqual([true, false]);
  expect(home.view('second').reason.code).toBe('power-limit');
});

test('a person who switches off just after a hold could not be saved is not taken for us', async () => {
  const home = createApplianceHome({ start: '2026-06-01T08:00:00Z', price: cheapBetween(8, 9) });
  home.addDevice('heater', () => 3);
  await home.deploy('heater', { preset: 'water-heater', runHours: 0.4, ...wired('heater') });
  await home.minutes(20);
  home.host().disk.setFreeSpace(0);
  await home.minutes(7);
  expect([home.isOn('heater'), home.problems('heater')]).toEqual([true, ['disk-full']]);
  home.house.toggle('switch.heater', false);
  await home.minutes(30);
  expect(home.isOn('heater')).toBe(false);
});

test('on a full disk the fuse never raises a current', async () => {
  const home = createApplianceHome({
    start: '2026-06-01T08:00:00Z',
    price: () => 0.3,
    conditions: { powerLimitKw: 5 },
  });
  const plugIn = (state) => home.house.setState('binary_sensor.plugged', state);
  home.baseKw = 2;
  home.addCharger('car', { takesKw: () => (home.house.state('binary_sensor.plugged')?.state === 'on' ? 11 : 0) });
  plugIn('off');
  home.host().disk.setFreeSpace(0);
  const entities = { ...wired('car'), setpointEntity: 'number.car', pluggedInEntity: 'binary_sensor.plugged' };
  await home.deploy('car', { preset: 'car', ...entities });
  // Any save shows that the disk is full.
  await home.send('car', 'skip-today');
  await home.minutes(10);
  home.house.setState('number.car', '6');
  await home.minutes(10);
  plugIn('on');
  await home.minutes(30);
  expect([home.problems('car'), home.house.state('number.car')?.state]).toEqual([['disk-full'], '6']);
});
