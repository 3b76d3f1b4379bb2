// The prices that a home keeps from the coordinator's offers, for when it has to carry on alone.
import { DAY_MS } from '../../common/time';
import { firstIndexAfter, type PriceSlot } from './price-slot';

const MAX_REPEAT_DAYS = 7;

/** Keeps the day before the new rows, so that there is always a whole day to repeat. */
export function rememberPrices(known: readonly PriceSlot[], fresh: readonly PriceSlot[]): PriceSlot[] {
  const startMs = fresh[0]?.startMs;
  if (startMs === undefined) return [...known];
  const before = known.filter((row) => row.startMs < startMs && row.endMs > startMs - DAY_MS);
  return [...before.map((row) => (row.endMs > startMs ? { ...row, endMs: startMs } : row)), ...fresh];
}

/** The rows from now on. Once they have run out, the last known day is repeated as an estimate, for a week at most. */
export function recallPrices(known: readonly PriceSlot[], nowMs: number): PriceSlot[] {
  const endMs = known.at(-1)?.endMs ?? Number.NEGATIVE_INFINITY;
  if (nowMs < endMs) return known.slice(firstIndexAfter(known, nowMs));
  const days = Math.floor((nowMs - endMs) / DAY_MS) + 1;
  if (days > MAX_REPEAT_DAYS) return [];
  const shiftMs = days * DAY_MS;
  return known
    .slice(firstIndexAfter(known, nowMs - shiftMs))
    .map((row) => ({ ...row, startMs: row.startMs + shiftMs, endMs: row.endMs + shiftMs, isEstimated: true }));
}
