import { expect, test } from 'vitest';
import { wordProblem } from '../../src/common/explanation';
import { cheapBetween, createApplianceHome, sunnyBetween, wired } from '../support/appliance-home';

async function carHome(settings = {}, options = {}, device = {}) {
  const home = createApplianceHome({ start: '2026-06-01T08:00:00Z', tickMs: 60_000, ...options });
  const charger = home.addCharger('car', device);
  home.house.setState('binary_sensor.plugged', 'on');
  const entities = { ...wired('car'), setpointEntity: 'number.car', pluggedInEntity: 'binary_sensor.plugged' };
  await home.deploy('car', { preset: 'car', energyKwh: 10, ...entities, ...settings });
  return { home, charger, amps: () => Number(home.house.state('number.car')?.state) };
}

const sunnyDay = { price: () => 0.3, pvKw: sunnyBetween(10, 16, 2) };

test('it charges at full power in the cheap hours, once for each time it is plugged in', async () => {
  const { home, charger } = await carHome({}, { tickMs: 300_000 });
  await home.minutes(30 * 60);
  expect(charger.story()).toEqual(['08:00 off', '13:00 on', expect.stringMatching(/^15:4\d off/)]);
  home.house.setState('binary_sensor.plugged', 'off');
  await home.minutes(5);
  expect(home.view('car').reason.code).toBe('unplugged');
  home.house.setState('binary_sensor.plugged', 'on');
  await home.until('18:00');
  expect(charger.kwh).toBeCloseTo(20.2, 0);
});

test('it follows the surplus within the slot, in whole amps', async () => {
  const { home, amps } = await carHome({}, { ...sunnyDay, start: '2026-06-01T09:50:00Z', tickMs: 10_000 });
  await home.until('10:02');
  expect([home.view('car').reason.code, amps()]).toEqual(['following-surplus', 8]);
  for (const [baseKw, expected] of [
    [-0.8, 12],
    [-0.75, 12],
    [0.3, 7],
  ]) {
    home.baseKw = baseKw;
    await home.minutes(1);
    expect(amps()).toBe(expected);
  }
});

test('a passing cloud turns it down to 6 A, and only a lasting one stops it', async () => {
  const { home, charger, amps } = await carHome(
    { energyKwh: 6 },
    { ...sunnyDay, start: '2026-06-01T09:50:00Z', tickMs: 10_000 },
  );
  await home.until('10:16');
  home.baseKw = 2;
  await home.minutes(2);
  expect([home.isOn('car'), amps()]).toEqual([true, 6]);
  home.baseKw = 0;
  await home.minutes(2);
  home.baseKw = 2;
  await home.minutes(5);
  expect(charger.story().slice(1)).toEqual(['10:01 on', '10:23 off']);
});

test('what the sun does not bring comes from the grid by the deadline', async () => {
  const { home, charger } = await carHome({ energyKwh: 25 }, { ...sunnyDay, tickMs: 300_000 });
  await home.until('06:59');
  expect(charger.kwh).toBeGreaterThanOrEqual(25);
  expect(charger.kwh).toBeLessThan(26);
  expect(home.problems('car')).toEqual([]);
});

test('a car that takes less than it is offered still gets its energy, once that is known', async () => {
  const { home, charger } = await carHome({ maximum: 32, readyBy: '17:00' }, {}, { takesKw: () => 3 });
  await home.until('16:59');
  expect(charger.kwh).toBeGreaterThanOrEqual(10);
});

test('a full car ends the run', async () => {
  const { home } = await carHome({}, { price: () => 0.3 }, { takesKw: () => 0 });
  // Its sensor has never changed, and may be one that reports half-hourly.
  await home.minutes(10);
  expect(home.view('car').state).toBe('running');
  await home.minutes(60);
  expect(home.view('car')).toMatchObject({ state: 'done', reason: { code: 'satisfied' } });
});

test('a setpoint in kW gets kW, from settings in W', async () => {
  const { home } = await carHome({
    setpointEntity: 'number.power',
    setpointUnit: 'W',
    minimum: 1000,
    maximum: 5000,
    fallback: 2000,
  });
  home.house.setState('number.power', '1', { unit_of_measurement: 'kW', min: 0, max: 11 });
  await home.until('13:30');
  expect(home.house.state('number.power')?.state).toBe('5');
  await home.stop();
  expect(home.house.state('number.power')?.state).toBe('2');
});

test('a setpoint with another unit or a narrower range is named, and nothing is held', async () => {
  for (const [settings, words] of [
    [{ setpointUnit: 'W' }, 'has the unit "A"'],
    [{ maximum: 40 }, 'takes 6 to 32'],
  ] as const) {
    const { home } = await carHome(settings);
    await home.minutes(2);
    expect(wordProblem(home.node('car').outlet.problems[0])).toMatchObject({
      severity: 'error',
      cause: expect.stringContaining(words),
    });
    expect(home.isOn('car')).toBe(true);
  }
});

test('a current that a person sets is left alone', async () => {
  const { home, amps } = await carHome({}, { price: cheapBetween(8, 12) });
  await home.minutes(10);
  home.house.setState('number.car', '10');
  await home.minutes(30);
  expect([home.view('car').state, amps()]).toEqual(['overridden', 10]);
});

test('a message says how much it needs this time', async () => {
  const { home, charger } = await carHome();
  await home.send('car', 'need', 2);
  await home.until('18:00');
  expect(charger.kwh).toBeCloseTo(2, 0);
});

test('a charger that switches itself as the car is plugged in is not taken for a person', async () => {
  const { home } = await carHome();
  home.house.setState('binary_sensor.plugged', 'off');
  await home.minutes(30);
  home.house.setState('binary_sensor.plugged', 'on');
  home.house.toggle('switch.car', true, 'device');
  await home.minutes(15);
  expect([home.view('car').state, home.isOn('car')]).toEqual(['waiting', false]);
});

test.each([
  ['a moment that is barely cheaper', { 10: 0.099 }, ['13:00 on']],
  ['a pause in a moment that is barely dearer', { 14: 0.101 }, ['13:00 on']],
  ['a moment that is much cheaper', { 10: 0.01 }, ['10:00 on', '13:00 on']],
  ['a pause in a moment that is much dearer', { 14: 0.4 }, ['13:00 on', '14:15 on']],
])('another start must pay for itself: %s', async (_, quarterHours, starts) => {
  const price = (timeMs) => quarterHours[(Math.floor(timeMs / 900_000) / 4) % 24] ?? cheapBetween(13, 17)(timeMs);
  const { home, charger } = await carHome({ energyKwh: 13 }, { price, tickMs: 300_000 });
  await home.until('18:00');
  expect(charger.story().filter((line) => line.endsWith('on'))).toEqual(starts);
  expect(charger.kwh).toBeGreaterThanOrEqual(13);
});

test('a day of passing clouds puts each start and each stop in the journal once', async () => {
  const clouds = (timeMs) => sunnyBetween(9, 17, [3, 1.2, 2, 0.6, 4][Math.floor(timeMs / 900_000) % 5])(timeMs);
  const { home, charger } = await carHome({ energyKwh: 14 }, { price: () => 0.3, pvKw: clouds });
  await home.until('18:00');
  expect(home.sent('car', 'decision').length).toBeGreaterThan(charger.changes.length);
  expect(home.decisions.length).toBeLessThanOrEqual(charger.changes.length + 1);
});
