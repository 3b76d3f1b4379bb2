// From a source's bare prices to what the home pays and is paid.
import type { Rate } from './price-rows';
import { firstIndexAfter, type PriceSlot } from './price-slot';
import { withoutDust } from './price-unit';
import { splitBy } from './rate-series';

export interface Surcharges {
  feePerKwh: number;
  vatPercent: number;
}

/** VAT is due on the fees too. */
export function withSurcharges(rates: Rate[], timedFees: Rate[], { feePerKwh, vatPercent }: Surcharges): Rate[] {
  return splitBy(rates, timedFees).map(({ row, other }) => ({
    ...row,
    price: withoutDust((row.price + feePerKwh + (other?.price ?? 0)) * (1 + vatPercent / 100)),
  }));
}

export function lessFee(rates: Rate[], feePerKwh: number): Rate[] {
  return rates.map((rate) => ({ ...rate, price: withoutDust(rate.price - feePerKwh) }));
}

/**
 * Where the export price is not known, the last one before it stands in, or else `fixedExportPrice`.
 * A stand-in never exceeds the import price, so that a guess cannot make trading with the grid look profitable.
 */
export function pairPrices(imports: Rate[], exports: Rate[] | undefined, fixedExportPrice: number): PriceSlot[] {
  return splitBy(imports, exports ?? []).map(({ row: { startMs, endMs, price, isEstimated }, other }) => {
    const isGuessed = exports !== undefined && other === undefined;
    const lastKnown = exports?.[firstIndexAfter(exports, startMs) - 1]?.price ?? fixedExportPrice;
    const exportPrice = other?.price ?? (isGuessed ? Math.min(lastKnown, price) : fixedExportPrice);
    const isUnsure = isEstimated || other?.isEstimated || isGuessed;
    return { startMs, endMs, importPrice: price, exportPrice, ...(isUnsure && { isEstimated: true }) };
  });
}
