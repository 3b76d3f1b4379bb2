// Joins price series that have their own slot lengths and their own gaps.
import { HOUR_MS, MINUTE_MS, type Slot, slotAt } from '../../common/time';
import { MAX_ROWS, type Rate } from './price-rows';
import { firstIndexAfter } from './price-slot';
import { withoutDust } from './price-unit';

/** How long a price without a time is taken to hold. */
export const CURRENT_PRICE_MS = 15 * MINUTE_MS;
const LONGEST_FILLED_GAP_MS = 2 * HOUR_MS;

export function rowsTouching<Row extends Slot>(rows: readonly Row[], span: Slot): Row[] {
  const first = firstIndexAfter(rows, span.startMs);
  let end = first;
  while (end < rows.length && (rows[end] as Row).startMs < span.endMs) end++;
  return rows.slice(first, end);
}

/** The parts of `span` that no row covers. */
function uncovered(rows: readonly Slot[], span: Slot): Slot[] {
  const gaps: Slot[] = [];
  let startMs = span.startMs;
  for (const row of rowsTouching(rows, span)) {
    if (row.startMs > startMs) gaps.push({ startMs, endMs: row.startMs });
    startMs = row.endMs;
  }
  return startMs < span.endMs ? [...gaps, { startMs, endMs: span.endMs }] : gaps;
}

/** Newer prices replace older ones for the same time. Only rows that touch `kept` stay. */
export function mergeRates(older: readonly Rate[], newer: readonly Rate[], kept: Slot): Rate[] {
  const left = older.flatMap((rate) => uncovered(newer, rate).map((part) => ({ ...rate, ...part })));
  const merged = [...left, ...newer].sort((a, b) => a.startMs - b.startMs);
  return rowsTouching(merged, kept).slice(-MAX_ROWS);
}

/** A short gap gets the mean of its neighbours. So that a late update stops nothing, the last price runs on briefly. */
export function fillShortGaps(rates: readonly Rate[], nowMs: number, mayRunOn = true): readonly Rate[] {
  const isUnbroken = rates.every((rate, index) => rate.endMs === (rates[index + 1]?.startMs ?? rate.endMs));
  if (isUnbroken && nowMs < (rates.at(-1)?.endMs ?? Number.POSITIVE_INFINITY)) return rates;
  return rates.flatMap((rate, index) => {
    const next = rates[index + 1];
    const isBridged = next !== undefined && next.startMs - rate.endMs <= LONGEST_FILLED_GAP_MS;
    const isLate =
      mayRunOn && rate.endMs <= nowMs && nowMs < rate.endMs + LONGEST_FILLED_GAP_MS && !(next && next.startMs <= nowMs);
    if (next?.startMs === rate.endMs || !(isBridged || isLate)) return [rate];
    const endMs = Math.min(next?.startMs ?? Number.POSITIVE_INFINITY, slotAt(nowMs, CURRENT_PRICE_MS).endMs);
    const guess = isBridged ? { endMs: next.startMs, price: withoutDust((rate.price + next.price) / 2) } : { endMs };
    return [rate, { ...rate, startMs: rate.endMs, ...guess, isEstimated: true }];
  });
}

/** Cuts each row wherever `others` changes within it. `other` is undefined where that series has a gap. */
export function splitBy<Row extends Slot>(rows: readonly Row[], others: readonly Rate[]): { row: Row; other?: Rate }[] {
  return rows.flatMap((row) => {
    const covered = rowsTouching(others, row).map((other) => ({
      row: { ...row, startMs: Math.max(row.startMs, other.startMs), endMs: Math.min(row.endMs, other.endMs) },
      other,
    }));
    const bare = uncovered(others, row).map((part) => ({ row: { ...row, ...part } }));
    return [...covered, ...bare].sort((a, b) => a.row.startMs - b.row.startMs);
  });
}
