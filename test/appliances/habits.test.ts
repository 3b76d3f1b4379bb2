import { expect, test } from 'vitest';
import { expectedWork, noteDraw } from '../../src/appliances/logic/plan/habits';
import { DAY_MS, HOUR_MS } from '../../src/common/time';
import { START_MS } from '../support/scenarios';

const at = (day, hour) => START_MS + day * DAY_MS + hour * HOUR_MS;
const evenings = (days) => days.map((day) => ({ openedAtMs: at(day, 18), deadlineMs: at(day + 1, 7), kwh: 10 }));
const TWO_WEEKS = Array.from({ length: 14 }, (_, day) => day);
function expectedAt(past, nowMs, openAtMs = undefined) {
  const works = expectedWork(past, openAtMs, { startMs: nowMs, endMs: nowMs + 36 * HOUR_MS });
  return works.map(({ startMs, kwh }) => [(startMs - START_MS) / HOUR_MS - 14 * 24, +kwh.toFixed(1)]);
}

test('a car that comes home every evening is expected on each evening ahead', () => {
  expect(expectedAt(evenings(TWO_WEEKS), at(14, 12))).toEqual([
    [18, 10],
    [42, 10],
  ]);
});

test('one that comes on two nights a week counts by its chance, most of all on those nights', () => {
  const [[, monday], [, tuesday]] = expectedAt(evenings([0, 3, 7, 10]), at(14, 12));
  expect(monday).toBeGreaterThan(1.5 * tuesday);
  expect(monday).toBeLessThan(5);
});

test('a car that has come home early is not expected again that evening', () => {
  expect(expectedAt(evenings(TWO_WEEKS), at(14, 17), at(14, 16))).toEqual([[42, 10]]);
});

test('a late car is expected for two more hours, and then no longer', () => {
  expect(expectedAt(evenings(TWO_WEEKS), at(14, 19))[0]).toEqual([19, 10]);
  expect(expectedAt(evenings(TWO_WEEKS), at(14, 21))[0]).toEqual([42, 10]);
});

test('a habit that ended two weeks ago is forgotten', () => {
  expect(expectedAt(evenings(TWO_WEEKS), at(29, 12))).toEqual([]);
});

test('draws add up by request, and the record stays bounded', () => {
  const past = [];
  for (let hour = 0; hour < 1000; hour++) {
    const request = { openedAtMs: at(0, hour - (hour % 2)), deadlineMs: at(0, hour + 5) } as any;
    noteDraw(past, request, { startMs: at(0, hour), endMs: at(0, hour + 1) }, 1);
  }
  expect(past.map(({ kwh }) => kwh)).toEqual(Array(60).fill(2));
});
