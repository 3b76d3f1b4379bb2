import { DAY_MS, HOUR_MS, isoSeconds, MINUTE_MS } from '../../../common/time';
import type { PriceFormat } from '../price-format';

export default {
  fetch: {
    platform: 'tibber',
    everyMs: 15 * MINUTE_MS,
    // Without an end it answers for today only.
    calls: ({ nowMs }) => [
      {
        action: 'tibber.get_prices',
        data: { start: isoSeconds(nowMs - HOUR_MS), end: isoSeconds(nowMs + 2 * DAY_MS) },
      },
    ],
  },
} satisfies PriceFormat;
