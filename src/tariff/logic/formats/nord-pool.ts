import { MINUTE_MS } from '../../../common/time';
import { missingMarketDays, type PriceFormat } from '../price-format';

export default {
  fetch: {
    platform: 'nordpool',
    everyMs: 15 * MINUTE_MS,
    // A call may reach Nord Pool itself, so a day is fetched once. `areas` is left out: older releases refuse a list.
    calls: (context) =>
      missingMarketDays(context).map((date) => ({
        action: 'nordpool.get_prices_for_date',
        data: { config_entry: context.configEntryId, date },
      })),
  },
} satisfies PriceFormat;
