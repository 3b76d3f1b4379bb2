import { sum } from '../../../common/numbers';
import { DAY_MS } from '../../../common/time';
import { pricesDuring } from '../../../tariff/logic/price-slot';
import { localSpan } from '../calendar';
import { addEntry, type Entry } from '../entry';
import type { MoneyRules } from '../facts';

/** An entry is dated when its energy flowed, but never further back than this. So an older statement is final. */
export const LONGEST_BACKDATING_MS = 35 * DAY_MS;
/** Each entry has a row for every owner. */
const MOST_ROWS = 10_000;

export function backdated(entry: Entry, fromMs: number, nowMs: number): Entry {
  const lengthMs = Math.min(DAY_MS, entry.endMs - entry.startMs);
  entry.startMs = Math.max(entry.startMs, fromMs, nowMs - LONGEST_BACKDATING_MS);
  if (entry.endMs <= entry.startMs) entry.endMs = entry.startMs + lengthMs;
  return entry;
}

/** Joins a booking's entries for earlier slots into one a day, where they would be too many. They are of one kind, and in order. */
export function joinedIfCrowded(entries: Entry[], { members, timeZone }: MoneyRules): Entry[] {
  if (entries.length * members.length <= MOST_ROWS) return entries;
  const days: Entry[][] = [];
  let dayEndMs = Number.NEGATIVE_INFINITY;
  for (const entry of entries) {
    if (entry.startMs >= dayEndMs) {
      dayEndMs = localSpan('day', entry.startMs, timeZone).endMs;
      days.push([]);
    }
    days.at(-1)?.push(entry);
  }
  return days.map((day) => {
    const [first, ...rest] = day as [Entry, ...Entry[]];
    const span = { startMs: first.startMs, endMs: (rest.at(-1) ?? first).endMs };
    const localPrice = sum(day.map((entry) => entry.localPrice)) / day.length;
    const joined = { ...first, ...span, ...pricesDuring(day, span), localPrice };
    for (const entry of rest) addEntry(joined, entry);
    return joined;
  });
}
