import { describe, expect, test } from 'vitest';
import { parseDepartures } from '../../src/appliances/kinds/car/departures';
import { applianceSettings } from '../../src/appliances/settings';
import { wordReason } from '../../src/common/explanation';
import { cheapBetween, sunnyBetween } from '../support/appliance-home';
import { carHome } from '../support/car-home';

const said = (home) => wordReason(home.view('car').reason).text;
function expectAt({ percent }, target) {
  expect(percent).toBeGreaterThanOrEqual(target);
  expect(percent).toBeLessThan(target + 3);
}

test.each([
  [55, 70, 1],
  [50, 80, 1],
  [12, 90, 3],
  [68, 70, 3],
  [40, 100, 3],
  [71, 70, 1],
])('from %i to %i percent on %i phases, all in the cheap hours', async (percent, targetPercent, phases) => {
  const { home, car } = await carHome({ car: { percent, phases }, settings: { targetPercent } });
  await home.until('07:00');
  expectAt(car, targetPercent);
  expect(car.dearKwh).toBeLessThan(0.2);
  expect(home.problems('car')).toEqual([]);
});

test('without a power sensor it counts what it has offered', async () => {
  const { home, car } = await carHome({ car: { phases: 3, periodMinutes: 60 }, settings: { powerEntity: '' } });
  await home.until('07:00');
  expectAt(car, 70);
});

test('its reason and its curve speak of percentages', async () => {
  const { home } = await carHome();
  await home.minutes(60);
  expect(said(home)).toMatch(/^Waiting until 00:00 for a lower price; at 55%, aiming for 70%; .*ready by 07:00\.$/);
  const { unit, past, planned, marks } = home.view('car').curve;
  expect([unit, marks, past.at(-1)[1]]).toEqual(['%', [70], 55]);
  expect(planned[1]).toEqual([Date.parse('2026-06-02T00:00Z'), 55]);
  expect(planned.at(-1)).toEqual([Date.parse('2026-06-02T07:00Z'), expect.closeTo(70.5, 0)]);
});

test('the minimum is charged at once, and the rest waits', async () => {
  const { home, car } = await carHome({ car: { percent: 10, phases: 3 }, settings: { minimumPercent: 25 } });
  await home.minutes(5);
  expect(said(home)).toMatch(/below its minimum; at 1\d%, aiming for 25%/);
  await home.until('23:55');
  expectAt(car, 25);
  await home.until('07:00');
  expectAt(car, 70);
});

test('losses that it has learned carry it through a night on which the sensor stops', async () => {
  const { home, car, drive } = await carHome({ car: { percent: 10, phases: 3, efficiency: 0.7 } });
  await home.until('07:00');
  await drive(11, 40);
  await home.minutes(30);
  await home.stop();
  await home.restart();
  car.report = () => undefined;
  await home.until('07:00');
  expect(car.percent).toBeGreaterThan(70);
  expect(car.percent).toBeLessThan(77);
  expect(home.problems('car')).toContain('level-doubted');
});

test('a sensor that reports the drive only after plugging in costs no dear energy', async () => {
  const { home, car, drive } = await carHome({ car: { percent: 70 } });
  car.report = (percent) => (car.isHome ? Math.floor(percent) : undefined);
  await home.minutes(1);
  await drive(3, 15);
  await home.minutes(5);
  expect(said(home)).toMatch(/^Waiting for the car to report its level/);
  await home.until('07:00');
  expectAt(car, 70);
  expect(car.dearKwh).toBeLessThan(0.2);
});

test('a car that sleeps through its start is charged when it wakes', async () => {
  const { home, car } = await carHome({ car: { limitPercent: 0 } });
  await home.until('02:00');
  expect(said(home)).toMatch(/^Left on, since the car takes nothing.*at 55%/);
  car.limitPercent = 100;
  await home.until('07:00');
  expectAt(car, 70);
});

test('each weekday has its departure, also for a car that stays plugged in', async () => {
  const { home, car } = await carHome({
    start: '2026-06-04T18:00:00Z',
    settings: { departures: 'Fri 03:00, Sat none, Sun 10:00' },
  });
  await home.until('03:00');
  expectAt(car, 70);
  await home.minutes(30);
  expect(home.view('car').deadlineMs).toBe(Date.parse('2026-06-07T10:00Z'));
  await home.send('car', 'deadline', '12:00');
  expect(home.view('car').deadlineMs).toBe(Date.parse('2026-06-05T12:00Z'));
});

test('departures are read as people write them, or refused', () => {
  expect(parseDepartures('mon - wed 7:15; Saturday, Sun none')).toEqual([
    435,
    435,
    435,
    undefined,
    undefined,
    null,
    null,
  ]);
  expect(parseDepartures('Sun-Mon 09:00')).toMatchObject({ 0: 540, 6: 540 });
  for (const text of ['07:00', 'Mon', 'Mon 25:00', 'Mon-Foo 07:00', 'S 07:00'])
    expect(parseDepartures(text), text).toBeUndefined();
});

test.each([
  [{ levelEntity: 'sensor.level' }, 'capacityKwh'],
  [{ capacityKwh: 60, minimumPercent: 90 }, 'minimumPercent'],
  [{ capacityKwh: 60, topUpPercent: 50 }, 'topUpPercent'],
  [{ capacityKwh: 60, departures: 'weekdays' }, 'departures'],
])('%o is refused for its %s', (settings, key) => {
  expect(applianceSettings.safeParse({ preset: 'car', ...settings }).error?.issues[0]?.path).toEqual([key]);
});

describe('modes', () => {
  test('"solar" takes only the surplus, and lets the departure pass', async () => {
    const { home, car, device } = await carHome({ pvKw: sunnyBetween(9, 16, 2.4), settings: { chargeMode: 'solar' } });
    await home.until('08:55');
    expect(device.kwh).toBeLessThan(0.1);
    expect(home.problems('car')).toEqual([]);
    await home.until('11:00');
    expect(device.kw()).toBeCloseTo(2.3);
    await home.until('17:00');
    expectAt(car, 70);
  });

  test('"now" by message charges to the target at once, also after a restart', async () => {
    const { home, car } = await carHome();
    await home.send('car', 'charge-mode', 'now');
    await home.minutes(20);
    home.kill();
    await home.restart();
    await home.until('22:00');
    expectAt(car, 70);
    expect(() => home.node('car').input({ topic: 'charge-mode', payload: 'fast' })).toThrow(/cheapest, solar, now/);
  });

  test('"run-now" fills a car that is at its target', async () => {
    const { home, car } = await carHome({ car: { percent: 85, phases: 3 } });
    await home.send('car', 'run-now');
    await home.minutes(90);
    expect(car.percent).toBeGreaterThan(99);
  });
});

describe('a top-up', () => {
  const settings = { topUpPercent: 90 };

  test('is taken on a night that is cheaper than the next', async () => {
    const isTonight = (timeMs) => timeMs < Date.parse('2026-06-02T12:00Z');
    const price = (timeMs) => Math.max(cheapBetween(0, 6)(timeMs), isTonight(timeMs) ? 0 : 0.19);
    const { home, car } = await carHome({ price, outlookHours: 48, car: { phases: 3 }, settings });
    await home.until('07:00');
    expectAt(car, 90);
    expect(car.dearKwh).toBeLessThan(0.2);
    expect(home.decisions.map(({ reason }) => reason.code)).toContain('topping-up');
  });

  test('takes a surplus that the coming days will not have', async () => {
    const pvKw = (timeMs) => (timeMs < Date.parse('2026-06-02T00:00Z') ? sunnyBetween(10, 16, 4)(timeMs) : 0);
    const { home, car } = await carHome({ start: '2026-06-01T08:00:00Z', pvKw, car: { percent: 70 }, settings });
    await home.until('09:55');
    expect(car.percent).toBeLessThan(70.2);
    await home.until('16:00');
    expectAt(car, 90);
  });

  test('is not taken when every night costs the same', async () => {
    const { home, car } = await carHome({ car: { phases: 3 }, settings });
    await home.until('07:00');
    expectAt(car, 70);
  });
});
