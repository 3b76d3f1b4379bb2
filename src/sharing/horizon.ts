import { DAY_MS, type Slot } from '../common/time';
import type { PriceSlot } from '../tariff/logic/price-slot';

/** How far ahead homes are told the expected local prices. */
export const OUTLOOK_HOURS = 36;

/** The span whose published prices can matter to a slot. */
export function horizonOf({ startMs }: Slot): Slot {
  return { startMs, endMs: startMs + 2 * DAY_MS };
}

/** Changes when prices are published or rewritten, which is when a slot has to be planned again. */
export function pricesSignature(prices: readonly PriceSlot[]): string {
  let checksum = 0;
  for (const [index, row] of prices.entries()) checksum += (index + 1) * (row.importPrice + row.exportPrice / 3);
  return `${prices.length} ${checksum}`;
}
