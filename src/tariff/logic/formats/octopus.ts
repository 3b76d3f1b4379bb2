import type { PriceFormat } from '../price-format';

const METER = /^\w+\.(octopus_energy_electricity_\w+?)_(?:previous|current|next)_(?:day_rates|rate)$/;

export default {
  siblings(entityId) {
    const meter = METER.exec(entityId)?.[1];
    return meter ? ['previous', 'current', 'next'].map((day) => `event.${meter}_${day}_day_rates`) : [];
  },
} satisfies PriceFormat;
