import { describe, expect, test } from 'vitest';
import { sum } from '../../src/common/numbers';
import { DAY_MS, HOUR_MS } from '../../src/common/time';
import { createSeries, record } from '../../src/planning/forecast/series';
import { isAbsurd, solarProfile } from '../../src/planning/forecast/solar';
import { solarRowsOf, sumSolarRows } from '../../src/planning/forecast/solar-rows';
import { START_MS, sunKw } from '../support/scenarios';

const QUARTER_MS = HOUR_MS / 4;
const PEAKS_KW = [4, 1, 5, 2, 3, 5, 1, 4, 2, 3];
const NOW_MS = START_MS + PEAKS_KW.length * DAY_MS;
const TOMORROW = { startMs: NOW_MS, endMs: NOW_MS + DAY_MS };
/** A clear day's energy for each kW of its peak. */
const KWH_PER_PEAK_KW = 24 / Math.PI;

function pastWith({ forecastFactor = 1 as number | null, roofFactor = 1 }) {
  const past = { netKw: createSeries(), forecastKw: createSeries() };
  for (let startMs = START_MS; startMs < NOW_MS; startMs += QUARTER_MS) {
    const hour = (startMs - START_MS) / HOUR_MS;
    const kw = sunKw(PEAKS_KW[Math.floor(hour / 24)])(hour);
    const slot = { startMs, endMs: startMs + QUARTER_MS };
    record(past.netKw, slot, 0.5 - roofFactor * kw);
    if (forecastFactor !== null) record(past.forecastKw, slot, forecastFactor * kw);
  }
  return past;
}
const forecastOf = (peakKw) => ({
  startMs: NOW_MS,
  kw: Array.from({ length: 96 }, (_, bin) => sunKw(peakKw)(bin / 4)),
});
const shiftKwh = (peakKw, past) => sum(solarProfile(forecastOf(peakKw), past, TOMORROW)!.shiftKw) / 4;

describe('calibration', () => {
  test.each([0.6, 1, 1.5, 10])(
    'a forecast that reads %f times the roof moves the net load by the true sun',
    (factor) => {
      const past = pastWith({ forecastFactor: factor });
      const gainKwh = shiftKwh(1 * factor, past) - shiftKwh(5 * factor, past);
      expect(gainKwh / (4 * KWH_PER_PEAK_KW)).toBeCloseTo(1, 0.5);
    },
  );

  test('a good forecast accounts for most of the spread at noon, and none at night', () => {
    const { knownKw } = solarProfile(forecastOf(3), pastWith({}), TOMORROW)!;
    expect(knownKw[48]).toBeGreaterThan(1);
    expect(knownKw[4]).toBe(0);
  });

  test("a forecast for a neighbour's roof changes nothing", () => {
    expect(Math.abs(shiftKwh(5, pastWith({ roofFactor: 0 })))).toBeLessThan(0.1);
  });

  test('a forecast that has just been linked already tells a dull day from a bright one', () => {
    const past = pastWith({ forecastFactor: null });
    expect(shiftKwh(0.5, past)).toBeGreaterThan(10);
    expect(shiftKwh(6, past)).toBeLessThan(-10);
  });

  test('a forecast of nothing, or of far more than ever before, is absurd', () => {
    const past = pastWith({});
    expect([7, 5000].map((kw) => isAbsurd(forecastOf(kw), pastWith({ forecastFactor: null })))).toEqual([false, true]);
    expect([0, 0.2, 7, 5000].map((peakKw) => isAbsurd(forecastOf(peakKw), past))).toEqual([true, false, false, true]);
  });
});

describe("providers' rows", () => {
  const at = (time) => `2026-06-01T${time}:00+00:00`;
  const read = (maps, nowMs = START_MS) => sumSolarRows(maps.map(solarRowsOf), nowMs);
  const kwAt = ({ startMs, kw }, time) => kw[(Date.parse(at(time)) - startMs) / QUARTER_MS];

  test('half-hours and hours of several roofs add up as power', () => {
    const halves = { [at('10:00')]: 500, [at('10:30')]: 1000, [at('11:00')]: 1000, [at('11:30')]: 0 };
    const forecast = read([halves, { [at('10:00')]: 2000, [at('11:00')]: 1000 }]);
    expect(['09:45', '10:15', '10:30', '11:45'].map((time) => kwAt(forecast, time))).toEqual([0, 3, 4, 1]);
  });

  test('a row is never stretched across the night, and a short one at sunrise keeps its energy', () => {
    const rows = { [at('04:40')]: 50, [at('05:00')]: 400, [at('06:00')]: 800, '2026-06-02T05:00:00Z': 400 };
    const forecast = read([rows]);
    expect(kwAt(forecast, '07:00')).toBe(0);
    expect(sum(forecast.kw) / 4).toBeCloseTo(1.65);
  });

  test('a stale forecast is none', () => {
    expect(read([{ [at('10:00')]: 500, [at('11:00')]: 500 }], START_MS + DAY_MS)).toBeUndefined();
  });

  test.each([{ noon: 5 }, { '2026-06-01T10:00:00': 5 }, { [at('10:00')]: -5 }, { [at('10:00')]: '5' }, null])(
    '%j is no forecast',
    (rows) => expect(solarRowsOf(rows)).toBeUndefined(),
  );
});
