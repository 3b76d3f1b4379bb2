import { InputError } from '../../common/explanation';
import { finalPrices } from '../../import/prices/final-prices';
import { readPriceDownload, type SourcePrices } from '../../import/prices/price-download';
import { doubtAboutUnit, PRICE_UNITS } from '../../import/prices/price-units';
import { isPricesFile, readPriceRows } from '../../import/prices/prices-file';
import type { Reading } from '../../import/reading-options';
import type { PriceSlot } from '../../tariff/logic/price-slot';
import type { ImportRequest } from './flags';
import type { Origin } from './origin';

export interface ConvertedPrices extends Pick<SourcePrices, 'currency' | 'readAs'> {
  rows: PriceSlot[];
}

/**
 * The prices that the scenario needs a file of its own for. Undefined for a flat tariff, and for a file that is
 * already in the scenario's form. `currency` is undefined while nothing has settled it.
 */
export function convertedPrices(
  request: ImportRequest,
  { prices: history, found }: Origin,
  currency: string | undefined,
  reading: Reading,
): ConvertedPrices | undefined {
  const { pricesPath, exportPrice, importPrice } = request.chosen;
  const { column, unit, feePerKwh, vatPercent, exportFeePerKwh } = request.prices;
  const hasTerms = (column ?? unit ?? feePerKwh ?? vatPercent ?? exportFeePerKwh) !== undefined;
  if (pricesPath !== undefined && importPrice !== undefined)
    throw new InputError('Give either --prices or --import-price.');
  if (exportPrice !== undefined && exportFeePerKwh !== undefined)
    throw new InputError('Give either --export-price or --export-fee-per-kwh.');
  const refuseDoubt = (source: string, prices: number[]): void => {
    const doubt = unit === undefined && doubtAboutUnit(prices, currency ?? 'EUR');
    if (doubt)
      throw new InputError(
        `${source}: ${doubt} Give its unit with --price-unit, such as ${PRICE_UNITS}, or its --currency.`,
      );
  };
  if (pricesPath !== undefined && !hasTerms && exportPrice === undefined && isPricesFile(pricesPath, reading)) {
    refuseDoubt(
      pricesPath,
      readPriceRows(pricesPath, { ...reading, notices: [] }).map((row) => row.importPrice),
    );
    return undefined;
  }
  const source =
    pricesPath === undefined
      ? history
      : readPriceDownload(pricesPath, { column, unit, currency, addsVat: Boolean(vatPercent) }, reading);
  if (!source && hasTerms)
    throw new InputError(
      'Fees, VAT and the unit of prices apply to --prices or to a price entity. A flat --import-price is final.',
    );
  if (!source) return undefined;
  if (source === history)
    refuseDoubt(
      source.readAs,
      source.imports.map(({ price }) => price),
    );
  if (source.currency && currency && source.currency !== currency) {
    const cure = `Download them in ${currency}, or keep all amounts in theirs with --currency ${source.currency}.`;
    throw new InputError(`The prices are in ${source.currency}, and the scenario is in ${currency}. ${cure}`);
  }
  const foundExportPrice = source === history && exportFeePerKwh === undefined ? found.exportPrice : undefined;
  return {
    ...source,
    rows: finalPrices(source, { ...request.prices, exportPrice: exportPrice ?? foundExportPrice }, reading.notices),
  };
}
