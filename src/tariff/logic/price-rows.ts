// Turns the rows of any integration into sorted slots. A format is known by its row keys, since list names are shared.
import { DateTime } from 'luxon';
import { InputError } from '../../common/explanation';
import { HOUR_MS, MINUTE_MS, type Slot } from '../../common/time';
import { withoutDust } from './price-unit';

/** One price series, in currency units per kWh. Lists of these are sorted and never overlap. */
export interface Rate extends Slot {
  price: number;
  isEstimated?: boolean;
}

export type Fields = Record<string, unknown>;

export const MAX_ROWS = 10_000;
const START_KEYS = ['start', 'start_time', 'time', 'hour', 'from', 'timestamp'];
const END_KEYS = ['end', 'end_time', 'till'];
/** Each price key with the divisor that its name implies. Without one, the row is in the entity's unit. */
const PRICE_KEYS: [key: string, divisor?: number][] = [
  ['value'],
  ['price'],
  ['value_inc_vat', 1],
  ['price_per_kwh', 1],
  ['per_kwh', 1],
  ['pricePerKWh', 1],
  ['price_eur_per_mwh', 1000],
  ['price_gbp_per_mwh', 1000],
  ['price_ct_per_kwh', 100],
  ['price_pence_per_kwh', 100],
];

export const isFields = (value: unknown): value is Fields =>
  typeof value === 'object' && value !== null && !Array.isArray(value);

export const isPriceRow = (row: unknown): row is Fields =>
  isFields(row) && START_KEYS.some((key) => key in row) && PRICE_KEYS.some(([key]) => key in row);

/** Null, empty text and infinity are unknown, never zero. */
export function priceIn(value: unknown): number | undefined {
  const number = typeof value === 'string' && value.trim() !== '' ? Number(value) : value;
  return typeof number === 'number' && Number.isFinite(number) ? number : undefined;
}

/** The usual form needs no time zone, and `Date` reads it far faster. It would take 30 February too, hence the 28. */
const PLAIN_TIME = /^\d{4}-\d\d-([01]\d|2[0-8])T\d\d:\d\d:\d\d(\.\d{3})?(Z|[+-][01]\d:[0-5]\d)$/;

function parseTime(text: string, timeZone: string): number {
  if (PLAIN_TIME.test(text)) return Date.parse(text);
  return DateTime.fromISO(text.trim().replace(' ', 'T'), { zone: timeZone, setZone: true }).toMillis();
}

/** Snapped to the minute, since Amber starts its slots a second late. A time without an offset is local. */
export function timeIn(value: unknown, timeZone: string): number | undefined {
  if (!(value instanceof Date) && typeof value !== 'string') return undefined;
  const timeMs = value instanceof Date ? value.getTime() : parseTime(value, timeZone);
  return Number.isFinite(timeMs) ? Math.round(timeMs / MINUTE_MS) * MINUTE_MS : undefined;
}

const commonDivisor = (a: number, b: number): number => (b === 0 ? a : commonDivisor(b, a % b));

/** The length of each row that names no end. A missing row leaves a gap, and never stretches its neighbour. */
function lengthsMs(startsMs: number[], timeZone: string): number[] {
  const gapsMs = startsMs.slice(1).map((startMs, index) => startMs - (startsMs[index] as number));
  const finestMs = (gapsMs.length > 0 ? gapsMs : startsMs.map(Math.abs)).reduce(commonDivisor, HOUR_MS);
  if (finestMs === HOUR_MS || gapsMs.every((gapMs) => gapMs < HOUR_MS)) return startsMs.map(() => finestMs);
  // A market that changes its slot length does so between two days, so one list may hold both lengths.
  const days = startsMs.map((startMs) => DateTime.fromMillis(startMs, { zone: timeZone }).toISODate());
  const fineDays = new Set(days.filter((_, index) => (gapsMs[index] ?? 0) % HOUR_MS !== 0));
  const lengths = gapsMs.map((gapMs, index) => {
    const isAmongHours = gapMs === HOUR_MS && [gapsMs[index - 1], gapsMs[index + 1]].includes(HOUR_MS);
    return isAmongHours || !fineDays.has(days[index] ?? null) ? HOUR_MS : finestMs;
  });
  // Nothing follows the last row, so it is as long as the one before it.
  return [...lengths, lengths.at(-1) ?? finestMs];
}

function priceOfRow(row: Fields, entityDivisor: () => number): number | undefined {
  for (const [key, ownDivisor] of PRICE_KEYS) {
    const price = priceIn(row[key]);
    if (price === undefined) continue;
    const divisor = ownDivisor ?? entityDivisor();
    return divisor === 1 ? price : withoutDust(price / divisor);
  }
  return undefined;
}

/** Rows without a price are left out. Of two rows for one instant, the first with a price counts. */
export function ratesOfRows(rows: unknown[], timeZone: string, entityDivisor: () => number): Rate[] {
  if (rows.length > MAX_ROWS) throw new InputError(`There are ${rows.length} price rows, and ${MAX_ROWS} is the most.`);
  const byStart = new Map<number, { endMs?: number; price?: number }>();
  const priceRows = rows.filter(isPriceRow);
  const timeUnder = (row: Fields, keys: string[]): number | undefined =>
    keys.map((key) => timeIn(row[key], timeZone)).find((timeMs) => timeMs !== undefined);
  for (const row of priceRows) {
    const startMs = timeUnder(row, START_KEYS);
    if (startMs === undefined || byStart.get(startMs)?.price !== undefined) continue;
    byStart.set(startMs, { endMs: timeUnder(row, END_KEYS), price: priceOfRow(row, entityDivisor) });
  }
  if (priceRows.length > 0 && byStart.size === 0) {
    const example = JSON.stringify(priceRows[0]).slice(0, 120);
    throw new InputError(`No price row has a start like 2026-06-01T10:00:00+02:00. The first is ${example}.`);
  }
  const startsMs = [...byStart.keys()].sort((a, b) => a - b);
  const lengths = lengthsMs(startsMs, timeZone);
  return startsMs.flatMap((startMs, index) => {
    const { endMs = startMs, price } = byStart.get(startMs) ?? {};
    const ownEndMs = endMs > startMs ? endMs : startMs + (lengths[index] as number);
    return price === undefined ? [] : [{ startMs, endMs: Math.min(ownEndMs, startsMs[index + 1] ?? ownEndMs), price }];
  });
}
