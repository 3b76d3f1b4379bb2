import { expect, test } from 'vitest';
import { wordReason } from '../../src/common/explanation';
import { createApplianceHome, wired } from '../support/appliance-home';

const homeAtEight = (options = {}) =>
  createApplianceHome({ start: '2026-06-01T08:00:00Z', tickMs: 60_000, ...options });

test('a programme that is too long for its deadline does not promise it', async () => {
  const home = homeAtEight();
  const machine = home.addMachine('machine');
  await home.deploy('machine', { ...wired('machine'), readyBy: '08:30' });
  machine.start();
  await home.minutes(5);
  expect(wordReason(home.view('machine').reason).text).toMatch(/; likely to miss 08:30\.$/);
});

test.each([
  ['its allowed hours begin too late', { allowedFrom: '22:00', allowedUntil: '06:00' }, {}, '08:05'],
  ['the fuse has left no room', {}, { powerLimitKw: 5 }, '17:30'],
])('a heater does not promise its deadline when %s', async (_, settings, conditions, time) => {
  const home = homeAtEight({ conditions });
  home.baseKw = 3;
  home.addDevice('heater', () => 3, { isOn: false });
  await home.deploy('heater', { preset: 'water-heater', ...wired('heater'), ...settings });
  await home.until(time);
  expect(wordReason(home.view('heater').reason).text).toMatch(/^Waiting.*; likely to miss 18:00\.$/);
});

test("what is owed from yesterday is reported, and does not cast doubt on tomorrow's deadline", async () => {
  const home = homeAtEight({ start: '2026-06-01T17:00:00Z' });
  home.addDevice('heater', () => 3, { isOn: false });
  await home.deploy('heater', {
    preset: 'water-heater',
    ...wired('heater'),
    allowedFrom: '10:00',
    allowedUntil: '18:00',
  });
  await home.until('20:00');
  expect(wordReason(home.view('heater').reason).text).toMatch(/; ready by 18:00\.$/);
  expect(home.problems('heater')).toEqual(['deadline-missed']);
});
