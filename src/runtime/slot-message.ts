import type { Terms } from '../core/market/terms';
import { roundTo } from '../core/numbers';
import { isoSeconds } from '../core/time';

/** What the household's and the coordinator's `slot` messages have in common. */
export function slotPayload({ slot, importPrice, exportPrice }: Terms, localPrice: number): Record<string, unknown> {
  return {
    start: isoSeconds(slot.startMs),
    end: isoSeconds(slot.endMs),
    importPrice,
    exportPrice,
    localPrice: roundTo(localPrice, 5),
  };
}

export function priceText(pricePerKwh: number): string {
  return pricePerKwh.toFixed(Math.abs(pricePerKwh) >= 100 ? 0 : 2);
}
