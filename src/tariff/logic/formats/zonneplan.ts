import { MINUTE_MS } from '../../../common/time';
import type { PriceFormat } from '../price-format';
import { isFields, priceIn } from '../price-rows';
import { withoutDust } from '../price-unit';

/** The custom integration lists its prices in ten-millionths of a euro. */
const PER_EURO = 1e7;

export default {
  fetch: {
    platform: 'zonneplan',
    everyMs: 15 * MINUTE_MS,
    calls: ({ configEntryId, uniqueId }) => [
      {
        action: 'zonneplan.get_electricity_prices',
        data: { config_entry: configEntryId, interval: uniqueId.includes('quarter_hour') ? 'quarter' : 'hour' },
      },
    ],
  },
  rowsOfState({ forecast }) {
    const rows = Array.isArray(forecast) ? forecast.filter(isFields) : [];
    if (!rows.some((row) => 'electricity_price' in row || isFields(row.price_tax_included))) return undefined;
    return rows.map((row) => ({
      start: row.start_date ?? row.datetime,
      end: row.end_date,
      pricePerKWh: withoutDust(
        (priceIn(row.electricity_price ?? Object(row.price_tax_included).amount) ?? Number.NaN) / PER_EURO,
      ),
    }));
  },
} satisfies PriceFormat;
