import { overlapMs, type Slot } from '../../common/time';

/** Currency units per kWh, with fees and tax. A positive export price is paid to the home. */
export interface Prices {
  importPrice: number;
  exportPrice: number;
}

/** Lists of these are sorted and never overlap. They may have gaps: an unknown price is absent, never zero. */
export interface PriceSlot extends Slot, Prices {
  isEstimated?: boolean;
}

/** The index of the first row that ends after the given time. */
export function firstIndexAfter(rows: readonly Slot[], timeMs: number): number {
  let low = 0;
  let high = rows.length;
  while (low < high) {
    const middle = (low + high) >>> 1;
    if ((rows[middle] as Slot).endMs > timeMs) high = middle;
    else low = middle + 1;
  }
  return low;
}

/** The mean over the known part of a slot, whatever the length of the price rows. */
export function pricesDuring(rows: readonly PriceSlot[], slot: Slot): Prices | undefined {
  let knownMs = 0;
  let importSum = 0;
  let exportSum = 0;
  for (let index = firstIndexAfter(rows, slot.startMs); index < rows.length; index++) {
    const row = rows[index] as PriceSlot;
    const sharedMs = overlapMs(row, slot);
    if (sharedMs === 0) break;
    if (sharedMs === slot.endMs - slot.startMs) return { importPrice: row.importPrice, exportPrice: row.exportPrice };
    knownMs += sharedMs;
    importSum += row.importPrice * sharedMs;
    exportSum += row.exportPrice * sharedMs;
  }
  return knownMs > 0 ? { importPrice: importSum / knownMs, exportPrice: exportSum / knownMs } : undefined;
}

/** Importing is positive. */
export function gridCost({ importPrice, exportPrice }: Prices, gridKwh: number): number {
  return gridKwh * (gridKwh > 0 ? importPrice : exportPrice);
}
