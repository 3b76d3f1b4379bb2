import { MINUTE_MS } from '../../../common/time';
import type { PriceFormat } from '../price-format';

export default {
  fetch: {
    platform: 'ecosmart',
    // Each call counts against the account's rate limit.
    everyMs: 30 * MINUTE_MS,
    isForecast: true,
    calls: ({ deviceId }) => [{ action: 'ecosmart.get_forecasts', data: { device_id: deviceId } }],
  },
} satisfies PriceFormat;
