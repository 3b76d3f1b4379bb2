import { describe, expect, it } from 'vitest';
import { HOUR_MS, MINUTE_MS } from '../../src/common/time';
import { choosePeakLimitKw } from '../../src/planning/peak/level';
import { likelyPeaksKw, pastPeaksKw } from '../../src/planning/peak/likely-peaks';
import { addImport, monthSoFar, recordFor } from '../../src/planning/peak/record';
import { billedPeakKw, countedTimes, peakCharge } from '../../src/tariff/logic/peak-tariff';
import { peakSettings, peakTariffOf } from '../../src/tariff/peak-settings';

const tariffOf = (settings) => peakTariffOf(peakSettings.parse({ peakPricePerKw: 4, ...settings }));
const STEPS = { peakPricePerKw: 0, peakSteps: '0: 13, 2: 21, 5: 35, 10: 60' };
const BIN_MS = 15 * MINUTE_MS;

describe('the charge', () => {
  it('has a free minimum, steps, and the mean of the highest days', () => {
    expect([2, 4].map((kw) => peakCharge(tariffOf({ peakFreeKw: 2.5 }), kw))).toEqual([0, 6]);
    expect([1, 4.99, 5, 30].map((kw) => peakCharge(tariffOf(STEPS), kw))).toEqual([13, 21, 35, 60]);
    expect(billedPeakKw(tariffOf({ peakDays: 3 }), [1, 6, 2, 4, 5])).toBe(5);
  });

  it.each([
    { peakSteps: '5: 1, 2: 3' },
    { peakSteps: '0: 13,5' },
    { peakMinutes: 20 },
    { peakDays: 1.5 },
    { peakFrom: '7' },
  ])('refuses %j', (settings) => expect(() => tariffOf(settings)).toThrow('must'));

  it('counts local hours on weekdays, across a change of the clocks', () => {
    const span = { startMs: Date.parse('2026-03-27'), endMs: Date.parse('2026-03-31') };
    const tariff = tariffOf({ peakFrom: '07:00', peakUntil: '20:00', isPeakWeekdaysOnly: true });
    const countsAt = countedTimes(tariff, span, 'Europe/Stockholm');
    const times = ['27T05:30', '27T06:00', '28T12:00', '30T05:00', '30T18:00'];
    expect(times.map((time) => countsAt(Date.parse(`2026-03-${time}Z`)))).toEqual([false, true, false, true, false]);
  });
});

it('measures local windows, and starts each local month afresh', () => {
  const tariff = tariffOf({ peakMinutes: 60 });
  const record = recordFor(tariff);
  const startMs = Date.parse('2026-01-31T22:30+05:30');
  addImport(record, tariff, { startMs, endMs: startMs + 2 * HOUR_MS }, 8, 'Asia/Kolkata');
  expect(record.window).toMatchObject({ date: '2026-02-01', kwh: 2 });
  expect(monthSoFar(record, '2026-01-31')).toEqual({ earlierDaysKw: [], todayKw: 4, daysLeft: 0 });
  expect(monthSoFar(record, '2026-02-01')).toEqual({ earlierDaysKw: [], todayKw: undefined, daysLeft: 27 });
  expect(recordFor(tariffOf({ peakMinutes: 15 }), record).daysKw).toEqual({});
});

it('expects the peaks of past days, less what a battery can take off', () => {
  const history = {
    firstBin: 0,
    values: Array.from({ length: 3 * 96 }, (_, bin) => (bin % 96 === 72 ? 4 + bin / 96 - 0.75 : 0.4)),
  };
  const rules = { windowMs: BIN_MS, countsAt: () => true };
  expect(pastPeaksKw(history, rules)).toEqual([6, 5, 4]);
  expect(pastPeaksKw(history, { ...rules, windowMs: HOUR_MS })[0]).toBeCloseTo(1.8);
  const battery = {
    capacityKwh: 10,
    reserveKwh: 1,
    chargeKw: 3,
    dischargeKw: 3,
    chargeEfficiency: 1,
    dischargeEfficiency: 1,
    mayChargeFromGrid: true,
  };
  expect(pastPeaksKw(history, { ...rules, battery })[0]).toBeCloseTo(3, 1);
  expect([25, 1, 0].map((days) => likelyPeaksKw([6, 5, 4], days, 1))).toEqual([[6], [5], []]);
});

describe('the limit for a car that needs 20 kWh in twelve hours, of which two are cheap', () => {
  function limitKw(settings, month = {}, hours = 12) {
    const bins = Array.from({ length: 96 }, (_, bin) => ({
      ...{ startMs: bin * BIN_MS, endMs: (bin + 1) * BIN_MS, baseKw: 0.3, counts: true },
      ...{ importPrice: bin < 8 ? 0.25 : 0.3, exportPrice: 0 },
    }));
    const works = [{ windows: [{ startMs: 0, endMs: hours * HOUR_MS }], kwh: 20, kw: 11, minKw: 1.4 }];
    const ahead = { tariff: tariffOf(settings), earlierDaysKw: [], likelyKw: [0], daysLeft: 20, ...month };
    return choosePeakLimitKw(ahead, { bins, works });
  }

  it('is low where the peak is dear, and high where it is cheap', () => {
    expect(limitKw({})).toBeCloseTo(2.4, 0);
    expect(limitKw({ peakPricePerKw: 1 })).toBeGreaterThan(11);
    expect(limitKw({ peakPricePerKw: 1 }, { daysLeft: 2 })).toBeLessThan(3);
  });

  it('uses what is free: the minimum, the step, and what the month has reached or will', () => {
    expect(limitKw({ peakFreeKw: 4 })).toBeCloseTo(3.88, 1);
    expect(limitKw(STEPS)).toBeCloseTo(4.85, 1);
    expect(limitKw({}, { earlierDaysKw: [6] })).toBeCloseTo(5.82, 1);
    expect(limitKw({}, { likelyKw: [7] })).toBeCloseTo(6.79, 1);
    expect(limitKw({ peakDays: 3, peakPricePerKw: 9 }, { earlierDaysKw: [8, 7, 4, 3] })).toBeCloseTo(3.88, 1);
  });

  it('rises as far as the deadline needs, whatever the price', () => {
    expect(limitKw({ peakPricePerKw: 1000 }, {}, 4)).toBeCloseTo(6, 0);
  });
});
