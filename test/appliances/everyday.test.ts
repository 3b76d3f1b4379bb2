// Small things that happen in a home, and that must not end in a cold shower or an empty car.
import { expect, test } from 'vitest';
import { HOUR_MS, MINUTE_MS } from '../../src/common/time';
import { cheapBetween, createApplianceHome, sunnyBetween, wired } from '../support/appliance-home';

const tickMs = 5 * MINUTE_MS;

/** The tank is hot once it has had power for `heatMs` since the last shower. */
async function tankHome(settings = {}, options = {}) {
  const home = createApplianceHome({ start: '2026-06-01T08:00:00Z', tickMs, ...options });
  let hotAtMs = 2 * HOUR_MS;
  const heater = home.addDevice('heater', (poweredMs) => (poweredMs < hotAtMs ? 3 : 0));
  await home.deploy('heater', { preset: 'water-heater', ...wired('heater'), ...settings });
  const shower = (heatMs = 2 * HOUR_MS) => {
    hotAtMs = heater.poweredMs + heatMs;
  };
  return { home, heater, shower, isHot: () => heater.poweredMs >= hotAtMs };
}

async function carHome(settings = {}, options = {}, device = {}) {
  const home = createApplianceHome({ start: '2026-06-01T08:00:00Z', tickMs, ...options });
  const charger = home.addCharger('car', device);
  await home.deploy('car', { preset: 'car', energyKwh: 7, setpointEntity: 'number.car', ...wired('car'), ...settings });
  return { home, charger };
}

test.each([
  ['a redeploy', (home) => home.stopNode('heater').then(() => home.deploy('heater'))],
  ['"run now"', (home) => home.send('heater', 'run-now')],
])("a tank that is still hot at %s in the evening gets tomorrow's heat all the same", async (_, powerIt) => {
  const { home, shower, isHot } = await tankHome();
  await home.until('18:30');
  await powerIt(home);
  await home.until('21:00');
  shower();
  await home.until('17:59');
  expect(isHot()).toBe(true);
});

test("a boost that runs past the deadline does not replace tomorrow's heat", async () => {
  const { home, shower, isHot } = await tankHome();
  await home.until('17:30');
  shower(HOUR_MS);
  home.house.toggle('switch.heater', true);
  await home.until('21:00');
  shower();
  await home.until('17:59');
  expect(isHot()).toBe(true);
});

test('a tank that was heated in its planned hours is not heated again at a dearer time', async () => {
  const { home, heater, shower } = await tankHome({ readyBy: '07:00' }, { price: cheapBetween(9, 12) });
  await home.until('20:00');
  shower();
  await home.until('06:59');
  expect(heater.story()).toEqual(['08:00 off', '09:00 on', '11:05 off']);
});

test('a power sensor that reports late is not taken for a satisfied thermostat', async () => {
  const home = createApplianceHome({ start: '2026-06-01T08:00:00Z', tickMs: MINUTE_MS });
  const heater = home.addDevice('heater', (poweredMs) => (poweredMs < 7 * MINUTE_MS ? 0 : 3));
  await home.deploy('heater', { preset: 'water-heater', ...wired('heater') });
  await home.until('17:59');
  expect(heater.kwh).toBeCloseTo(9, 0);
});

test('a full heat-up that is broken off is tried again the next day', async () => {
  const { home, shower, isHot } = await tankHome({ runHours: 1, fullHeatUpDays: 3 });
  shower(100 * HOUR_MS);
  for (let steps = 0; steps < 200 && home.view('heater').reason.code !== 'full-heat-up'; steps++)
    await home.minutes(30);
  await home.send('heater', 'skip-today');
  await home.until('00:00');
  shower(4 * HOUR_MS);
  await home.until('23:00');
  expect(isHot()).toBe(true);
});

test("moving the deadline to an hour that has passed does not cancel tomorrow's run", async () => {
  const { home, shower, isHot } = await tankHome({ longestHoldHours: 0 });
  await home.until('17:30');
  await home.send('heater', 'deadline', '17:00');
  shower();
  await home.until('16:59');
  expect(isHot()).toBe(true);
});

test('without a plugged-in sensor, a car that was away in the sun is charged by the morning', async () => {
  let isHome = false;
  const sunnyDay = { price: () => 0.3, pvKw: sunnyBetween(10, 16, 4) };
  const { home, charger } = await carHome({}, sunnyDay, { takesKw: () => (isHome ? 11 : 0) });
  await home.until('23:30');
  isHome = true;
  await home.until('06:59');
  expect(charger.kwh).toBeGreaterThanOrEqual(7);
});

test('a car that stays away is looked for a few times, and raises no alarm', async () => {
  const { home, charger } = await carHome({}, { price: () => 0.3 }, { takesKw: () => 0 });
  await home.until('06:59');
  expect(charger.changes.filter(({ isOn }) => isOn).length).toBeLessThanOrEqual(4);
  expect(home.decisions.map(({ reason }) => reason.code)).not.toContain('late');
  expect(home.problems('car')).toEqual([]);
});

test('a new need of a car that has stayed plugged in waits for the next cheap hours', async () => {
  const { home, charger } = await carHome();
  await home.send('car', 'plugged-in', true);
  await home.minutes(25 * 60);
  await home.send('car', 'need', 3);
  expect([home.view('car').state, home.problems('car')]).toEqual(['waiting', []]);
  await home.until('17:00');
  expect(charger.kwh).toBeCloseTo(10, 0);
});

test('a car that is late can be given a later deadline', async () => {
  const { home } = await carHome({ readyBy: '08:30' });
  await home.send('car', 'plugged-in', true);
  await home.until('08:45');
  await home.send('car', 'deadline', '18:00');
  expect([home.view('car').state, home.problems('car')]).toEqual(['waiting', []]);
});

test("a car that is skipped past its deadline waits for tomorrow's cheap hours", async () => {
  const { home, charger } = await carHome({ readyBy: '18:00' });
  await home.send('car', 'plugged-in', true);
  await home.send('car', 'skip-today');
  await home.minutes(30 * 60);
  expect(charger.story()).toEqual(['08:00 off', '13:00 on']);
});

test('taking back a skip gives a programme its deadline back', async () => {
  const price = (timeMs) => Math.min(cheapBetween(8.5, 12)(timeMs) + 0.1, cheapBetween(13, 17)(timeMs));
  const home = createApplianceHome({ start: '2026-06-01T08:00:00Z', tickMs, price });
  const machine = home.addMachine('machine');
  await home.deploy('machine', { ...wired('machine'), readyBy: '12:00' });
  machine.start();
  await home.minutes(5);
  await home.send('machine', 'skip-today');
  expect(home.view('machine').deadlineMs).toBe(Date.parse('2026-06-02T12:00Z'));
  await home.send('machine', 'resume');
  await home.until('12:00');
  expect(machine.isBusy()).toBe(false);
});

test('a car that tapered off as it filled is not thought slow the next time', async () => {
  let takesKw = 11;
  const { home } = await carHome({ energyKwh: 15 }, {}, { takesKw: () => takesKw });
  await home.send('car', 'plugged-in', true);
  for (const [time, kw] of [
    ['15:30', 0.5],
    ['16:00', 0],
    ['18:00', 11],
  ] as const) {
    await home.until(time);
    takesKw = kw;
  }
  await home.send('car', 'plugged-in', false);
  await home.until('08:00');
  await home.send('car', 'plugged-in', true);
  expect([home.view('car').state, home.problems('car')]).toEqual(['waiting', []]);
});

test('a clock that was days ahead leaves no tank cold once it is set back', async () => {
  const { home, shower, isHot } = await tankHome();
  home.aheadMs = 72 * HOUR_MS;
  await home.until('17:00');
  home.aheadMs = 0;
  await home.until('21:00');
  shower();
  await home.until('17:59');
  expect(isHot()).toBe(true);
});

test('allowed hours hold from today on, once a clock that was days ahead is set back', async () => {
  const { home, shower, isHot } = await tankHome({ allowedFrom: '01:00', allowedUntil: '06:00' });
  home.aheadMs = 240 * HOUR_MS;
  await home.until('17:00');
  home.aheadMs = 0;
  await home.until('21:00');
  shower();
  await home.until('06:30');
  expect(isHot()).toBe(true);
});

test('a machine that was loaded while the clock was days ahead is ready in time', async () => {
  const home = createApplianceHome({
    start: '2026-06-01T08:00:00Z',
    tickMs: 30_000,
    price: (timeMs) => 0.5 - (timeMs % (24 * HOUR_MS)) / (60 * HOUR_MS),
  });
  const machine = home.addMachine('dishes');
  await home.deploy('dishes', { preset: 'dishwasher', withinHours: 6, ...wired('dishes') });
  home.aheadMs = 72 * HOUR_MS;
  await home.minutes(20);
  machine.start();
  await home.minutes(10);
  home.aheadMs = 0;
  await home.minutes(1);
  expect(home.view('dishes').deadlineMs).toBeLessThan(home.clock.nowMs() + 6 * HOUR_MS);
  await home.until('14:20');
  expect(machine.isBusy()).toBe(false);
});

test('a start with a clock that is days behind does not cost a second run', async () => {
  const home = createApplianceHome({ start: '2026-06-01T08:00:00Z', tickMs });
  const pump = home.addDevice('pump', () => 1);
  await home.deploy('pump', { preset: 'pool-pump', runHours: 4, ...wired('pump') });
  await home.until('20:00');
  await home.stop();
  home.aheadMs = -84 * HOUR_MS;
  await home.restart();
  await home.minutes(10);
  home.aheadMs = 0;
  await home.until('23:55');
  expect(home.problems('pump')).toEqual([]);
  expect(pump.kwh).toBeLessThan(5);
});
