import { expect, test } from 'vitest';
import { DAY_MS, HOUR_MS } from '../../src/common/time';
import { dailyLoadOf } from '../../src/planning/forecast/daily-load';
import { createSeries, record } from '../../src/planning/forecast/series';
import { cheapBetween, createApplianceHome, wired } from '../support/appliance-home';

const START = '2026-06-01T18:00:00Z';
const hourOf = (timeMs) => (timeMs / HOUR_MS) % 24;

function pastLoad(kwAt) {
  const history = createSeries();
  for (let startMs = Date.parse(START) - 7 * DAY_MS; startMs < Date.parse(START); startMs += HOUR_MS)
    record(history, { startMs, endMs: startMs + HOUR_MS }, kwAt(startMs));
  return dailyLoadOf(history);
}

async function homeWith({ price, loadKw = (_timeMs) => 0.5, heater = {} }) {
  const conditions = { powerLimitKw: 4.5, dailyLoad: pastLoad(loadKw) };
  const home = createApplianceHome({ start: START, tickMs: 60_000, price, conditions });
  home.baseKw = 0.5;
  const [car, tank] = [home.addCharger('car'), home.addDevice('tank', () => 3)];
  await home.deploy('tank', { preset: 'water-heater', ...wired('tank'), runHours: 2, ...heater });
  await home.deploy('car', { preset: 'car', ...wired('car'), setpointEntity: 'number.car', energyKwh: 10 });
  return { home, car, tank };
}

test('a car and a heater that cannot run together take turns within the cheap hours', async () => {
  const { home, car, tank } = await homeWith({ price: cheapBetween(0, 5.5), heater: { readyBy: '07:00' } });
  await home.until('23:59');
  expect(car.kwh + tank.kwh).toBeLessThan(0.3);
  await home.until('05:31');
  expect(car.kwh).toBeCloseTo(10, 0);
  expect(tank.kwh).toBeCloseTo(6, 0);
});

test('the heater leaves the cheapest hours to the car when it has nearly as good ones of its own', async () => {
  const price = (timeMs) => Math.min(cheapBetween(1, 4)(timeMs), cheapBetween(12, 15)(timeMs) + 0.02);
  const { home, car, tank } = await homeWith({ price });
  await home.until('00:59');
  expect(car.kwh).toBeLessThan(0.3);
  await home.until('04:01');
  expect(car.kwh).toBeCloseTo(10, 0);
  await home.until('15:01');
  expect(tank.kwh).toBeCloseTo(6, 0);
});

test('a car does not count on hours that the home filled on even one recent night', async () => {
  const wasBusy = (timeMs) => timeMs > Date.parse(START) - DAY_MS && hourOf(timeMs) >= 2 && hourOf(timeMs) < 7;
  const { home, car } = await homeWith({ price: cheapBetween(2, 7), loadKw: (timeMs) => (wasBusy(timeMs) ? 4 : 0.5) });
  await home.until('02:00');
  home.baseKw = 4;
  await home.until('07:00');
  expect(car.kwh).toBeCloseTo(10, 0);
});

test("with its meter lost, a charger leaves room for the home's usual load", async () => {
  const conditions = { powerLimitKw: 4.5, dailyLoad: pastLoad(() => 2), netKw: undefined };
  const home = createApplianceHome({ start: START, tickMs: 60_000, price: () => 0.3, conditions });
  const car = home.addCharger('car', { isOn: false });
  await home.deploy('car', { preset: 'car', ...wired('car'), setpointEntity: 'number.car' });
  await home.minutes(30);
  expect(car.kw()).toBeCloseTo(2.3);
});
