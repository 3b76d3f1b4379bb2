import { HOUR_MS, MINUTE_MS } from '../../../common/time';
import { type FetchContext, missingMarketDays, type PriceFormat } from '../price-format';

/** No entity tells whether the owner chose quarter-hourly prices. Then the current price is none of the hourly ones. */
function isQuarterHourly({ uniqueId, price, fetched }: FetchContext): boolean {
  if (fetched.some(({ startMs, endMs }) => endMs - startMs < HOUR_MS)) return true;
  if (price === undefined || fetched.length === 0 || !uniqueId.includes('current')) return false;
  return fetched.every((rate) => Math.abs(rate.price - price) > 1e-5);
}

export default {
  fetch: {
    platform: 'energyzero',
    everyMs: 15 * MINUTE_MS,
    calls(context) {
      const isFine = isQuarterHourly(context);
      const fetched = context.fetched.filter(({ startMs, endMs }) => !isFine || endMs - startMs < HOUR_MS);
      // Older releases know neither of these fields, and have no sensor that needs them.
      const choices = {
        ...(isFine && { interval: 'quarter' }),
        ...(context.uniqueId.includes('all_in') && { price_type: 'all_in' }),
      };
      return missingMarketDays({ ...context, fetched }).map((date) => ({
        action: 'energyzero.get_energy_prices',
        data: { config_entry: context.configEntryId, incl_vat: true, start: date, end: date, ...choices },
      }));
    },
  },
} satisfies PriceFormat;
