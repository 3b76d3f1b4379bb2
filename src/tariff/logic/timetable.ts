// A time-of-use tariff: a base price, and periods that replace it. `{ "importPrice": 0.3 }` is a flat tariff.
import { IANAZone } from 'luxon';
import { z } from 'zod';
import { DAY_MS, MINUTE_MS, type Slot } from '../../common/time';
import type { PriceSlot, Prices } from './price-slot';

const WEEK = ['sun', 'mon', 'tue', 'wed', 'thu', 'fri', 'sat'] as const;
export const DAY_NAMES = ['weekdays', 'weekends', 'holidays', ...WEEK.slice(1), 'sun'] as const;
const DAY_MINUTES = DAY_MS / MINUTE_MS;

function isRealDate(text: string): boolean {
  const date = text.length === 5 ? `2000-${text}` : text;
  const timeMs = Date.parse(date);
  return Number.isFinite(timeMs) && new Date(timeMs).toISOString().startsWith(date);
}

const dateLike = (pattern: RegExp, error: string): z.ZodString =>
  z.string({ error }).refine((text) => pattern.test(text) && isRealDate(text), { error });
const monthDay = dateLike(/^\d\d-\d\d$/, 'must be a month and day such as 06-01');
const holiday = dateLike(/^(\d{4}-)?\d\d-\d\d$/, 'must be a date such as 2027-03-26, or 12-25 for every year');
const timeOfDay = z.string().regex(/^(([01]?\d|2[0-3]):[0-5]\d|24:00)$/, { error: 'must be a time such as 17:30' });
const price = z.number({ error: 'must be a price per kWh' }).min(-1e6).max(1e6);

/** Both days belong to it, and it may run over New Year. Several entries may share a name. */
const seasonSchema = z.strictObject({ name: z.string().trim().min(1).max(60), from: monthDay, to: monthDay });

const periodSchema = z.strictObject({
  name: z.string().max(60).optional(),
  /** All year when absent. */
  season: z.string().trim().max(60).optional(),
  /** Every day when absent or empty. A period that runs over midnight belongs to the day on which it starts. */
  days: z
    .array(z.enum(DAY_NAMES, { error: `must be one of ${DAY_NAMES.join(', ')}` }))
    .max(10)
    .optional(),
  from: timeOfDay.default('00:00'),
  to: timeOfDay.default('24:00'),
  /** A price that is left out comes from the next period that fits, or else from the base price. */
  importPrice: price.optional(),
  exportPrice: price.optional(),
});

export const timetableSchema = z
  .strictObject({
    importPrice: price,
    exportPrice: price.optional(),
    /** The first one that fits wins. */
    periods: z.array(periodSchema).max(200).default([]),
    seasons: z.array(seasonSchema).max(24).default([]),
    /** A holiday counts as a Sunday, and also fits the periods for "holidays". */
    holidays: z.array(holiday).max(500).default([]),
  })
  .superRefine(({ periods, seasons }, context) => {
    periods.forEach(({ season, importPrice, exportPrice }, index) => {
      const refuse = (message: string, ...path: string[]): void =>
        context.addIssue({ code: 'custom', path: ['periods', index, ...path], message });
      if (season && !seasons.some(({ name }) => name === season)) refuse('must name one of the seasons', 'season');
      if (importPrice === undefined && exportPrice === undefined) refuse('must be given', 'importPrice');
    });
  });

export type Timetable = z.infer<typeof timetableSchema>;
type Period = Timetable['periods'][number];

function minuteOf(time: string): number {
  const [hours, minutes] = time.split(':');
  return Number(hours) * 60 + Number(minutes);
}

/** `day` counts local days since 1970. */
function startsOnDay({ seasons, holidays }: Timetable, { season, days = [] }: Period, day: number): boolean {
  const midnight = new Date(day * DAY_MS);
  const date = midnight.toISOString().slice(0, 10);
  const inYear = date.slice(5);
  const isInSeason = seasons.some(
    ({ name, from, to }) =>
      name === season && (from <= to ? inYear >= from && inYear <= to : inYear >= from || inYear <= to),
  );
  if (season && !isInSeason) return false;
  const isHoliday = holidays.includes(date) || holidays.includes(inYear);
  const weekday = isHoliday ? 'sun' : WEEK[midnight.getUTCDay()];
  const group = weekday === 'sat' || weekday === 'sun' ? 'weekends' : 'weekdays';
  return (
    days.length === 0 || days.some((name) => name === weekday || name === group || (isHoliday && name === 'holidays'))
  );
}

function pricesAt(timetable: Timetable, day: number, minute: number): Prices {
  const fitting = timetable.periods.filter((period) => {
    const [from, to] = [minuteOf(period.from), minuteOf(period.to)];
    if (from < to) return minute >= from && minute < to && startsOnDay(timetable, period, day);
    return minute >= from
      ? startsOnDay(timetable, period, day)
      : minute < to && startsOnDay(timetable, period, day - 1);
  });
  const first = (key: keyof Prices): number =>
    fitting.find((period) => period[key] !== undefined)?.[key] ?? timetable[key] ?? 0;
  return { importPrice: first('importPrice'), exportPrice: first('exportPrice') };
}

/** The span's end, or the moment within it at which the clocks change. */
function endOfOffset(zone: IANAZone, { startMs, endMs }: Slot): number {
  const offset = zone.offset(startMs);
  if (zone.offset(endMs - 1) === offset) return endMs;
  let [sameMs, changedMs] = [startMs, endMs - 1];
  while (changedMs - sameMs > 1) {
    const middleMs = Math.floor((sameMs + changedMs) / 2);
    if (zone.offset(middleMs) === offset) sameMs = middleMs;
    else changedMs = middleMs;
  }
  return changedMs;
}

/** Covers exactly the span, by the wall clock of the zone. A row ends at each period's edge and at local midnight. */
export function timetablePrices(timetable: Timetable, timeZone: string, span: Slot): PriceSlot[] {
  const zone = IANAZone.create(timeZone);
  const edges = timetable.periods.flatMap(({ from, to }) => [minuteOf(from), minuteOf(to)]).sort((a, b) => a - b);
  const rows: PriceSlot[] = [];
  for (let startMs = span.startMs; startMs < span.endMs; ) {
    const localMs = startMs + zone.offset(startMs) * MINUTE_MS;
    const day = Math.floor(localMs / DAY_MS);
    const sinceMidnightMs = localMs - day * DAY_MS;
    const minute = Math.floor(sinceMidnightMs / MINUTE_MS);
    const edgeMs = startMs + (edges.find((edge) => edge > minute) ?? DAY_MINUTES) * MINUTE_MS - sinceMidnightMs;
    const endMs = endOfOffset(zone, { startMs, endMs: Math.min(edgeMs, span.endMs) });
    rows.push({ startMs, endMs, ...pricesAt(timetable, day, minute) });
    startMs = endMs;
  }
  return rows;
}
