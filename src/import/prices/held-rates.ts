import { MINUTE_MS } from '../../common/time';
import type { Rate } from '../../tariff/logic/price-rows';
import { withoutDust } from '../../tariff/logic/price-unit';

const SHORTEST_SLOT_MS = 5 * MINUTE_MS;

/** Each state of a price entity holds until the next. It is written moments after its slot begins. */
export function heldRates(timesMs: ArrayLike<number>, prices: ArrayLike<number>, lastEndMs: number): Rate[] {
  const edgeAt = (row: number): number => Math.floor((timesMs[row] ?? lastEndMs) / SHORTEST_SLOT_MS) * SHORTEST_SLOT_MS;
  return Array.from(prices, (price, row) => ({
    startMs: edgeAt(row),
    endMs: edgeAt(row + 1),
    price: withoutDust(price),
  })).filter(({ startMs, endMs, price }) => endMs > startMs && !Number.isNaN(price));
}
