import { InputError } from '../common/explanation';
import type { InputMessage } from '../platform/services/service';
import { isFields, priceIn, type Rate, ratesOfRows } from './logic/price-rows';
import { priceDivisor, unknownPriceUnit, withoutDust } from './logic/price-unit';
import { readRates } from './logic/read-prices';
import type { RateBook } from './rate-book';

const SHAPES = 'a price, a list of {start, end, importPrice, exportPrice}, an entity state or an action response';

/** A book is absent where those prices have another source. */
interface Recipient {
  imports?: RateBook;
  exports?: RateBook;
  nowMs: number;
  timeZone: string;
}

/** Throws an `InputError`, and then has changed nothing. */
export function takePriceMessage({ topic, payload, unit }: InputMessage, recipient: Recipient): void {
  if (topic !== 'prices' && topic !== 'export-prices')
    throw new InputError(`The topic ${JSON.stringify(topic)} is unknown. Use "prices" or "export-prices".`);
  const book = topic === 'prices' ? recipient.imports : recipient.exports;
  if (!book) throw new InputError(`The node has another source for ${topic}. Change that setting to use messages.`);
  const divisor = unit === undefined ? 1 : priceDivisor(String(unit));
  if (divisor === undefined) throw unknownPriceUnit('The message', unit);
  const { nowMs, timeZone } = recipient;
  const price = priceIn(payload);

  if (price !== undefined) book.stand(withoutDust(price / divisor));
  else if (Array.isArray(payload)) {
    const column = (key: string): Rate[] => {
      const rows = payload.map((row) => (isFields(row) && key in row ? { ...row, value: row[key] } : row));
      return ratesOfRows(rows, timeZone, () => divisor);
    };
    const rates = column(topic === 'prices' ? 'importPrice' : 'exportPrice');
    if (rates.length === 0 && payload.length > 0)
      throw new InputError(`No row has a start and a price. Send ${SHAPES}.`);
    const hasExports = topic === 'prices' && payload.some((row) => isFields(row) && 'exportPrice' in row);
    const exportRows = hasExports
      ? payload.filter(isFields).map((row) => ({ ...row, value: row.exportPrice, price: null }))
      : [];
    recipient.exports?.add(ratesOfRows(exportRows, timeZone, () => divisor));
    book.add(rates);
  } else if (isFields(payload)) {
    const attributes = { unit_of_measurement: unit };
    const input = 'attributes' in payload ? { state: payload } : { state: { attributes }, actionResponse: payload };
    book.add(readRates({ ...input, now: nowMs, timeZone }));
  } else throw new InputError(`The payload must be ${SHAPES}.`);
}
