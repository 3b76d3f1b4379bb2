import { MINUTE_MS } from '../../../common/time';
import type { PriceFormat } from '../price-format';

export default {
  fetch: {
    platform: 'green_planet_energy',
    everyMs: 15 * MINUTE_MS,
    // It gives 24 hours at most, from now.
    calls: ({ configEntryId }) => [
      { action: 'green_planet_energy.get_prices', data: { config_entry_id: configEntryId, hours: 24 } },
    ],
  },
} satisfies PriceFormat;
