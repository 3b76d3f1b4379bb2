import { InputError } from '../../../common/explanation';
import { MINUTE_MS } from '../../../common/time';
import { missingMarketDays, type PriceFormat } from '../price-format';
import { isFields } from '../price-rows';

const COUNTRIES = { es: / (es|spain|españa) /, pt: / (pt|portugal) / };

export default {
  fetch: {
    platform: 'omie',
    everyMs: 15 * MINUTE_MS,
    calls: (context) =>
      missingMarketDays(context).map((date) => ({
        action: 'omie.get_prices_for_date',
        data: { date, countries: [context.uniqueId.startsWith('pt') ? 'pt' : 'es'] },
      })),
  },
  // It looks like Nord Pool's response, but is per kWh.
  rowsOfResponse(response, entityWords) {
    const given = Object.entries(COUNTRIES).filter(([country]) => Array.isArray(response[country]));
    if (given.length === 0) return undefined;
    const isSame = JSON.stringify(response.es) === JSON.stringify(response.pt);
    const [country] = given.find(([, name]) => given.length === 1 || isSame || name.test(entityWords)) ?? [];
    if (!country) throw new InputError('The response has prices for es, pt, and the entity names none of them.');
    return (response[country] as unknown[])
      .filter(isFields)
      .map(({ start, end, price }) => ({ start, end, pricePerKWh: price }));
  },
} satisfies PriceFormat;
