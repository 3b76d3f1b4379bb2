import { roundTo } from '../common/numbers';
import { isoSeconds } from '../common/time';
import type { Terms } from '../planning/market/terms';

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
