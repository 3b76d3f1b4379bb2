// From a source's prices to what the home pays and is paid, and into a prices file.
import { writeFileSync } from 'node:fs';
import { isoSeconds, MINUTE_MS } from '../../common/time';
import type { PriceSlot } from '../../tariff/logic/price-slot';
import { lessFee, pairPrices, withSurcharges } from '../../tariff/logic/tariff';
import type { SourcePrices } from './price-download';

export interface PriceTerms {
  feePerKwh?: number;
  vatPercent?: number;
  exportPrice?: number;
  /** Export is paid the source's price less this. */
  exportFeePerKwh?: number;
}

/** By the Tariff node's rules: VAT is due on the fee too, and export earns neither. */
export function finalPrices(source: SourcePrices, terms: PriceTerms, notices: string[]): PriceSlot[] {
  const { feePerKwh = 0, vatPercent = 0, exportPrice, exportFeePerKwh } = terms;
  const paid = source.exports ?? (exportFeePerKwh === undefined ? undefined : source.imports);
  if (terms.feePerKwh === undefined && terms.vatPercent === undefined) {
    notices.push('The prices are used as they are. If they are wholesale prices, add --fee-per-kwh and --vat-percent.');
  }
  if (!paid && exportPrice === undefined) {
    notices.push(
      'Export is paid zero. Set a price with --export-price, or the market price less a fee with --export-fee-per-kwh.',
    );
  }
  const exports = paid && exportPrice === undefined ? lessFee(paid, exportFeePerKwh ?? 0) : undefined;
  return pairPrices(withSurcharges(source.imports, [], { feePerKwh, vatPercent }), exports, exportPrice ?? 0);
}

/** A prices file has no ends, so a price that held for long is written in steps of the shortest. */
export function writePrices(path: string, prices: PriceSlot[]): void {
  const stepMs = [60, 30, 15, 5]
    .map((minutes) => minutes * MINUTE_MS)
    .find((lengthMs) => prices.every(({ startMs, endMs }) => (endMs - startMs) % lengthMs === 0));
  const lines = ['time,import_price,export_price'];
  for (const { startMs, endMs, importPrice, exportPrice } of prices) {
    for (let timeMs = startMs; timeMs < endMs; timeMs += stepMs ?? Infinity)
      lines.push(`${isoSeconds(timeMs)},${importPrice},${exportPrice}`);
  }
  writeFileSync(path, `${lines.join('\n')}\n`, { flush: true });
}
