import { HOUR_MS } from '../../../common/time';
import type { PriceFormat } from '../price-format';
import { isFields } from '../price-rows';

/** The tariff that was entered in the Tesla app is a calendar, with events such as "Off peak: 0.12/kWh". */
const PRICE = /: (-?\d+(?:\.\d+)?)\/kWh$/;

export default {
  fetch: {
    platform: 'teslemetry',
    everyMs: HOUR_MS,
    calls: ({ entityId }) =>
      entityId.startsWith('calendar.')
        ? [{ action: 'calendar.get_events', entityId, data: { duration: { hours: 72 } } }]
        : [],
  },
  rowsOfResponse(response) {
    const [name, calendar] = Object.entries(response)[0] ?? [];
    if (!name?.startsWith('calendar.') || !isFields(calendar) || !Array.isArray(calendar.events)) return undefined;
    return calendar.events
      .filter(isFields)
      .map(({ start, end, summary }) => ({ start, end, pricePerKWh: PRICE.exec(String(summary))?.[1] }));
  },
} satisfies PriceFormat;
