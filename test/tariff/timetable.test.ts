import { describe, expect, it } from 'vitest';
import { HOUR_MS } from '../../src/common/time';
import { parseSettings } from '../../src/platform/services/settings';
import { timetablePrices, timetableSchema } from '../../src/tariff/logic/timetable';

const zone = 'Europe/London';
const span = (from, to) => ({ startMs: Date.parse(from), endMs: Date.parse(to) });
const timetable = timetableSchema.parse({
  importPrice: 0.25,
  exportPrice: 0.05,
  seasons: [{ name: 'winter', from: '11-01', to: '02-28' }],
  holidays: ['12-25', '2026-04-03'],
  periods: [
    { days: ['holidays'], from: '12:00', to: '13:00', importPrice: 0 },
    { season: 'winter', days: ['weekdays'], from: '16:00', to: '19:00', importPrice: 0.5 },
    { from: '16:00', to: '19:00', exportPrice: 0.2 },
    { days: ['weekdays'], from: '23:00', to: '06:30', importPrice: 0.1 },
    { days: ['weekends'], importPrice: 0.15 },
  ],
});

describe('a timetable', () => {
  it.each([
    ['the base price', '2026-06-03T11:00Z', 0.25, 0.05],
    ['a season that runs over New Year', '2026-01-07T16:00Z', 0.5, 0.2],
    ['a period by the summer clock', '2026-06-03T15:00Z', 0.25, 0.2],
    ["Friday's night on Saturday morning", '2026-06-06T05:29Z', 0.1, 0.05],
    ["no night from Sunday's on Monday morning", '2026-06-08T02:00Z', 0.25, 0.05],
    ['a yearly holiday as a Sunday', '2026-12-25T17:00Z', 0.15, 0.2],
    ["a dated holiday's own period", '2026-04-03T11:30Z', 0, 0.05],
  ])('gives %s', (_, time, importPrice, exportPrice) => {
    const startMs = Date.parse(time);
    expect(timetablePrices(timetable, zone, { startMs, endMs: startMs + 1 })).toMatchObject([
      { importPrice, exportPrice },
    ]);
  });

  it('covers a year without a gap or an overlap', () => {
    const year = span('2026-01-01T00:07Z', '2027-01-01T00:07Z');
    const rows = timetablePrices(timetable, zone, year);
    expect(rows.map(({ startMs }) => startMs)).toEqual([year.startMs, ...rows.slice(0, -1).map(({ endMs }) => endMs)]);
    expect(rows.at(-1)?.endMs).toBe(year.endMs);
  });

  it.each([
    ['2026-03-29', 3.5],
    ['2026-06-01', 4],
    ['2026-10-25', 4.5],
  ])('follows the wall clock on %s', (date, hours) => {
    const night = timetableSchema.parse({ importPrice: 1, periods: [{ from: '01:30', to: '05:30', importPrice: 0 }] });
    const free = timetablePrices(night, zone, span(`${date}T00:00Z`, `${date}T12:00Z`)).filter(
      (row) => row.importPrice === 0,
    );
    // In March the half hour from 01:30 does not exist, and in October it comes twice.
    expect(free.reduce((total, row) => total + row.endMs - row.startMs, 0) / HOUR_MS).toBe(hours);
  });

  it('reports all its faults together', () => {
    const faulty = {
      importPrice: 1,
      holidays: ['02-30'],
      periods: [{ from: '25:00', days: ['someday'], importPrice: 1 }],
    };
    expect(() => parseSettings(timetableSchema, faulty)).toThrow(/periods.0.days.0.*periods.0.from.*holidays.0/);
    expect(() =>
      parseSettings(timetableSchema, { importPrice: 1, periods: [{ season: 'wet', importPrice: 1 }] }),
    ).toThrow('must name one of the seasons');
  });
});
