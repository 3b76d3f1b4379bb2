import { MINUTE_MS } from '../../../common/time';
import { missingMarketDays, type PriceFormat } from '../price-format';

export default {
  fetch: {
    platform: 'easyenergy',
    everyMs: 15 * MINUTE_MS,
    calls: (context) =>
      missingMarketDays(context).map((date) => {
        const data = { config_entry: context.configEntryId, start: date, end: date };
        return context.uniqueId.includes('energy_return')
          ? { action: 'easyenergy.get_energy_return_prices', data }
          : { action: 'easyenergy.get_energy_usage_prices', data: { ...data, incl_vat: true } };
      }),
  },
} satisfies PriceFormat;
