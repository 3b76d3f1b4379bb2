// What the past of a sensor with only a current price says about that price.
import { DAY_MS, HOUR_MS } from '../../common/time';
import type { Rate } from './price-rows';
import { rowsTouching } from './rate-series';

/** No timetable has this many prices in a day. */
const MARKET_PRICES_A_DAY = 8;
/** Two or three hours in a row may have the same price by chance. */
const SHORTEST_FREEZE_MS = 3 * HOUR_MS;

/** Since when the latest price has stood. */
export function unchangedSinceMs(rates: readonly Rate[], price: number): number | undefined {
  return rates[rates.findLastIndex((rate) => rate.price !== price) + 1]?.startMs;
}

/** A market's price that has stopped moving. Home Assistant shows no difference between that and an unchanged one. */
export function isFrozen(rates: readonly Rate[], price: number, nowMs: number): boolean {
  const sinceMs = unchangedSinceMs(rates, price) ?? nowMs;
  if (nowMs - sinceMs < SHORTEST_FREEZE_MS) return false;
  const dayBefore = rowsTouching(rates, { startMs: sinceMs - DAY_MS, endMs: sinceMs });
  // Markets do stay at zero for hours.
  return price !== 0 && new Set(dayBefore.map((rate) => rate.price)).size >= MARKET_PRICES_A_DAY;
}
