import { describe, expect, it } from 'vitest';
import { generateDemand, HOUSEHOLD_TYPES } from '../../src/backtest/demand/generator';
import { sum } from '../../src/common/numbers';
import { DAY_MS, HOUR_MS, MINUTE_MS } from '../../src/common/time';

const startMs = Date.parse('2026-03-20T00:00:00+01:00');
const usual = {
  ...HOUSEHOLD_TYPES.medium,
  seed: 1,
  timeZone: 'Europe/Berlin',
  startMs,
  slotMs: HOUR_MS,
  slotCount: 24 * 14,
};

describe('the demand generator', () => {
  it.each(Object.entries(HOUSEHOLD_TYPES))('gives the %s type its daily means over a year', (_name, type) => {
    const { loadKwh, pvKwh } = generateDemand({ ...usual, ...type, slotCount: 24 * 365 });
    expect(sum(loadKwh) / 365 / type.loadKwhPerDay).toBeCloseTo(1, 1);
    expect(sum(pvKwh) / 365 / type.pvKwhPerDay).toBeCloseTo(1, 1);
  });

  it.each([5, 15, 30])('gives the same hours from %i-minute slots, across a clock change', (minutes) => {
    const perHour = 60 / minutes;
    const hourly = generateDemand(usual);
    const fine = generateDemand({ ...usual, slotMs: minutes * MINUTE_MS, slotCount: usual.slotCount * perHour });
    for (const key of ['loadKwh', 'flexibleKwh', 'pvKwh'])
      for (const [hour, kwh] of hourly[key].entries())
        expect(sum(fine[key].subarray(hour * perHour, (hour + 1) * perHour))).toBeCloseTo(kwh, 6);
  });

  it('gives the same day whenever the span begins, and another for another seed', () => {
    const later = { ...usual, startMs: startMs + 3 * DAY_MS, slotCount: 24 };
    expect(generateDemand(later).loadKwh).toEqual(generateDemand(usual).loadKwh.slice(72, 96));
    expect(generateDemand({ ...later, seed: 2 }).loadKwh).not.toEqual(generateDemand(later).loadKwh);
  });

  it('has an evening peak, a dark night and always some load that cannot wait', () => {
    const { loadKwh, flexibleKwh, pvKwh } = generateDemand({ ...usual, slotCount: 24 * 7 });
    const atHour = (series, hour) => sum(series.filter((_, index) => index % 24 === hour));
    expect(atHour(loadKwh, 19)).toBeGreaterThan(4 * atHour(loadKwh, 3));
    expect(atHour(pvKwh, 3) + atHour(pvKwh, 19)).toBe(0);
    expect(atHour(pvKwh, 12)).toBeGreaterThan(atHour(pvKwh, 8));
    expect(loadKwh.every((kwh, index) => kwh > flexibleKwh[index])).toBe(true);
  });
});
