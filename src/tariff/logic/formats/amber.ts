import { MINUTE_MS } from '../../../common/time';
import type { PriceFormat } from '../price-format';

export default {
  fetch: {
    platform: 'amberelectric',
    everyMs: 5 * MINUTE_MS,
    isForecast: true,
    calls({ configEntryId, uniqueId }) {
      const channel = /(general|controlled_load|feed_in)$/.exec(uniqueId)?.[0] ?? 'general';
      return [
        { action: 'amberelectric.get_forecasts', data: { config_entry_id: configEntryId, channel_type: channel } },
      ];
    },
  },
  siblings: (entityId) => [
    entityId.replace(/_(general|controlled_load|feed_in)_price$/, '_$1_forecast'),
    entityId.replace(/_(general|controlled_load|feed_in)_forecast$/, '_$1_price'),
  ],
} satisfies PriceFormat;
