import type { PriceFormat } from '../price-format';

export default {
  siblings: (entityId) => [entityId.replace(/current_electricity_market_price$/, 'average_electricity_price')],
} satisfies PriceFormat;
