import { describe, expect, test } from 'vitest';
import { applianceOf } from '../../src/backtest/whole-home/appliances';
import { playLive } from '../../src/backtest/whole-home/live';
import { jobWindows } from '../../src/backtest/whole-home/load';
import { solarForecastKwh } from '../../src/backtest/whole-home/solar-forecast';
import { playTimers } from '../../src/backtest/whole-home/timers';
import { sum } from '../../src/common/numbers';
import { DAY_MS, HOUR_MS } from '../../src/common/time';
import { createManualClock } from '../../src/platform/clock/manual-clock';
import { addPriceSensors } from '../../src/simulation/devices/price-sensors';
import { linkSolarForecast } from '../../src/simulation/devices/solar-forecast';
import { createHouse } from '../../src/simulation/stand-in/house';
import { battery, PLANNED, priceRows, START_MS, scenarioOf, sunKw, timeOfUse } from '../support/scenarios';

const presets = (...names) => names.map((preset) => applianceOf({ preset }));
const homeWith = (wholeHome, rest = {}) => scenarioOf({ days: 3, battery: undefined, wholeHome, ...rest });
const usual = presets('car', 'water-heater', 'dishwasher');

describe('timers', () => {
  const car = applianceOf({ preset: 'car', energyKwh: 5 });
  const idle = { days: 2, loadKw: () => 0 };

  test('at once the car pays the peak price, and on a timer the night price', () => {
    const scenario = homeWith({ appliances: [car] }, idle);
    expect(playTimers(scenario, 'atOnce')).toMatchObject({ cost: 2.5, jobs: 1, lateJobs: 0 });
    expect(playTimers(scenario, 'nightTimers').cost).toBe(0.5);
  });

  test('a midday timer is used only where the deadline allows', () => {
    const { applianceKwh } = playTimers(homeWith({ appliances: usual }, idle), 'middayTimers').series;
    const firstHour = (preset) => applianceKwh.get(preset)!.findIndex((kwh) => kwh > 0);
    expect(['car', 'water-heater', 'dishwasher'].map(firstHour)).toEqual([24, 24 + 11, 24 + 3]);
  });

  test('load management keeps a limit, and a job that then cannot finish counts as late', () => {
    const run = playTimers(homeWith({ appliances: presets('car'), powerLimitKw: 1.5 }, idle), 'nightTimers');
    expect(run).toMatchObject({ overLimitMinutes: 0, lateJobs: 1 });
    expect(run.unmetKwh).toBeCloseTo(15 - 7 * 1.38);
  });

  test('a base load over the limit is counted', () => {
    expect(playTimers(homeWith({ appliances: [], powerLimitKw: 1 }), 'atOnce').overLimitMinutes).toBe(3 * 4 * 60);
  });

  test('listed appliances take the place of the flexible load', () => {
    const servedKwh = (appliances) =>
      sum(playTimers(homeWith({ appliances }, { ...idle, flexibleKw: () => 1 }), 'atOnce').series.servedKwh);
    expect(servedKwh([])).toBeCloseTo(48);
    expect(servedKwh([car])).toBeCloseTo(5);
  });
});

test('jobs keep their local times across a clock change', () => {
  const startMs = Date.parse('2026-03-28T00:00:00+01:00');
  const windows = jobWindows(usual[0], { startMs, endMs: startMs + 3 * DAY_MS }, 'Europe/Berlin');
  expect(windows.map((window) => (window.endMs - window.startMs) / HOUR_MS)).toEqual([12, 13]);
});

describe('through the services', () => {
  const wholeHome = { appliances: usual, powerLimitKw: 11, solarForecast: { errorPercent: 25, biasPercent: 0 } };
  const equipped = { pvKw: sunKw(2), battery: battery({ mayExport: false }), noise: 0.2 };

  test('a whole home does every job within its limit, for less than at once, and its energy adds up', async () => {
    const scenario = homeWith(wholeHome, equipped);
    const run = await playLive(scenario, PLANNED);
    const { servedKwh, batteryKwh, gridKwh, applianceKwh, cost } = run.series;
    expect(run).toMatchObject({ jobs: 6, lateJobs: 0, overLimitMinutes: 0 });
    expect(run.cost).toBeLessThan(0.7 * playTimers(scenario, 'atOnce').cost);
    expect(run.inverterWritesPerDay).toBeGreaterThan(0);
    expect(sum(applianceKwh.get('car')!)).toBeCloseTo(30, 1);
    expect(sum(servedKwh) - sum(scenario.homes[0].pvKwh) + sum(batteryKwh)).toBeCloseTo(sum(gridKwh));
    expect(sum(cost)).toBeCloseTo(run.cost, 1);
  });

  test('no decision depends on later load or sun, or on prices not yet published', async () => {
    const HOUR = 36;
    const known = homeWith({ ...wholeHome, solarForecast: undefined }, equipped);
    const later = (kwh, factor) => kwh.map((value, index) => (index < HOUR ? value : value * factor));
    const [home] = known.homes;
    const other = {
      ...known,
      homes: [{ ...home, loadKwh: later(home.loadKwh, 2), pvKwh: later(home.pvKwh, 0) }],
      prices: priceRows((hour) => (hour < 48 ? timeOfUse(hour) : [0.9, 0.8]), 5),
    };
    const [a, b] = [(await playLive(known, PLANNED)).series, (await playLive(other, PLANNED)).series];
    expect(b.gridKwh.slice(0, HOUR)).toEqual(a.gridKwh.slice(0, HOUR));
    expect(b.batteryKwh.slice(HOUR)).not.toEqual(a.batteryKwh.slice(HOUR));
  });

  test('neighbours have their own appliances, of any preset, and their bills sum to the cost', async () => {
    const appliances = [
      ...presets('pool-pump', 'washing-machine', 'dryer'),
      applianceOf({ preset: 'car', home: 'home-2', powerKw: 11 }),
      applianceOf({ preset: 'water-heater', home: 'home-1', from: '22:00', readyBy: '06:00' }),
    ];
    const run = await playLive(homeWith({ appliances }, { days: 2, homeCount: 2, battery: battery() }), PLANNED);
    expect(run).toMatchObject({ jobs: 2 * 3 * 2 + 2, lateJobs: 0 });
    expect(sum(run.homes.map(({ bill }) => bill))).toBeCloseTo(run.cost, 2);
  });

  test('a battery that the node would refuse is refused, not left idle', async () => {
    const scenario = homeWith({ appliances: [] }, { battery: battery({ chargeEfficiency: 0.2 }) });
    await expect(playLive(scenario, PLANNED)).rejects.toThrow(/chargeEfficiencyPercent must be/);
  });
});

describe('what Home Assistant shows', () => {
  test('a synthetic forecast has its bias, and another error each day', () => {
    const solarForecast = { errorPercent: 25, biasPercent: 15 };
    const scenario = homeWith({ appliances: [], solarForecast }, { days: 400, pvKw: sunKw(3) });
    const kwh = solarForecastKwh(scenario, scenario.homes[0])!;
    const dayKwh = sum(scenario.homes[0].pvKwh) / 400;
    const ratios = Array.from({ length: 400 }, (_, day) => sum(kwh.subarray(24 * day, 24 * day + 24)) / dayKwh);
    expect(sum(ratios) / 400).toBeCloseTo(1.15, 1);
    expect(Math.sqrt(sum(ratios.map((ratio) => (ratio / 1.15 - 1) ** 2)) / 400)).toBeCloseTo(0.25, 1);
  });

  test('the forecast is linked in the Energy settings, and tells of today and tomorrow only', async () => {
    const house = createHouse({ clock: createManualClock(START_MS + 30 * HOUR_MS) });
    const kwh = Float64Array.from({ length: 120 }, (_, hour) => (hour === 25 ? Number.NaN : hour));
    linkSolarForecast(house, 'sensor.solar_power', { startMs: START_MS, slotMs: HOUR_MS, kwh });
    const settings: any = await house.runCommand({ type: 'energy/get_prefs' });
    const forecasts: any = await house.runCommand({ type: 'energy/solar_forecast' });
    const rows = Object.entries(forecasts[settings.energy_sources[0].config_entry_solar_forecast[0]].wh_hours);
    expect(rows).toHaveLength(47);
    expect([rows[0], rows.at(-1)]).toEqual([
      ['2026-06-02T00:00:00Z', 24_000],
      ['2026-06-03T23:00:00Z', 71_000],
    ]);
  });

  test('tomorrow’s prices come no earlier on the day that the clocks go back', () => {
    const noonMs = Date.parse('2026-10-25T12:30:00+01:00');
    const house = createHouse({ clock: createManualClock(noonMs), timeZone: 'Europe/Berlin' });
    const during = (span) => [{ ...span, importPrice: 1, exportPrice: 0 }];
    const show = addPriceSensors(house, { during, publishedAtMinute: 13 * 60 });
    const rowsAt = (timeMs) => {
      show(timeMs);
      return house.state('sensor.electricity_price')!.attributes.raw_tomorrow;
    };
    expect(rowsAt(noonMs)).toHaveLength(0);
    expect(rowsAt(noonMs + HOUR_MS / 2)).toHaveLength(1);
  });
});
