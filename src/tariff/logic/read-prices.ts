// Finds the prices in a Home Assistant entity or in an action's response, whichever integration they come from.
import { IANAZone } from 'luxon';
import { InputError } from '../../common/explanation';
import { slotAt } from '../../common/time';
import { divisorOf, FORMATS, isPriceList, nameOf, unknownFormat } from './price-entity';
import type { PriceEntityState } from './price-format';
import { isFields, priceIn, type Rate, ratesOfRows, timeIn } from './price-rows';
import { findPrices, inScaleOfState, type PriceLayout, type ShownPrice, shownPrice } from './price-scale';
import { seriesIn } from './price-shapes';
import { priceDivisor, withoutDust } from './price-unit';
import { CURRENT_PRICE_MS } from './rate-series';
import { ratesOfResponse } from './read-response';

export type { PriceEntityState };

export interface PriceInput {
  state?: PriceEntityState | null;
  /** The response of a price action. With one, `state` only tells the unit and which area or home is meant. */
  actionResponse?: unknown;
  /** The moment that the state is from. */
  now: string | number | Date;
  /** For times without an offset. UTC when absent. */
  timeZone?: string;
}

export interface PriceRow {
  /** ISO text in UTC. */
  start: string;
  end: string;
  /** In whole currency units, never in cents. */
  pricePerKWh: number;
}

/** Energi Data Service's `forecast` is not among them: it holds predictions. */
const LIST_KEYS = [
  'raw_today',
  'raw_tomorrow',
  'rates',
  'prices_today',
  'prices_tomorrow',
  'prices',
  'data',
  'forecasts',
];

/** Undefined when the entity has no list of a known format, and empty when it has one with nothing published. */
export function listedRates(state: PriceEntityState, timeZone: string): Rate[] | undefined {
  const attributes = state.attributes ?? {};
  const own = FORMATS.map((format) => format.rowsOfState?.(attributes)).find(Boolean);
  if (own) return ratesOfRows(own, timeZone, () => 1);
  const lists = LIST_KEYS.map((key) => attributes[key]).filter((list) => list === null || isPriceList(list));
  const rows = lists.flatMap((list) => list ?? []);
  const hasStrangeList = LIST_KEYS.some((key) => Array.isArray(attributes[key]) && !isPriceList(attributes[key]));
  if (lists.length > 0 && (rows.length > 0 || !hasStrangeList))
    return ratesOfRows(rows, timeZone, () => divisorOf(state));
  // Octopus's events have no list until they first fire, and Amber's forecast sensor has none without a forecast.
  const isOctopus = /^event\..*_rates$/.test(state.entity_id ?? '') && !hasStrangeList;
  const isAmber = 'channel_type' in attributes && !('start_time' in attributes) && !/_price$/.test(nameOf(state));
  return isOctopus || isAmber ? [] : undefined;
}

function shownBy(state: PriceEntityState, nowMs: number): ShownPrice | undefined {
  const [price, unit] = [priceIn(state.state), state.attributes?.unit_of_measurement];
  if (price === undefined || !unit || priceDivisor(String(unit)) === undefined) return undefined;
  return shownPrice(price, divisorOf(state), nowMs);
}

/** An entity's prices, in a known format or by their shape. `known` is the layout that was last found in it. */
export function comingRates(
  state: PriceEntityState,
  nowMs: number,
  timeZone: string,
  known?: PriceLayout,
): { rates: Rate[]; layout?: PriceLayout } | undefined {
  const [listed, shown] = [listedRates(state, timeZone), shownBy(state, nowMs)];
  if (listed?.length) return { rates: shown ? inScaleOfState(listed, shown) : listed };
  const attributes = state.attributes ?? {};
  const series = attributes.unit_of_measurement
    ? seriesIn(attributes, Date.parse(state.last_updated ?? '') || nowMs, timeZone)
    : [];
  const found =
    series.length > 0 ? findPrices(series, { shown, known, divisor: divisorOf(state), timeZone }) : undefined;
  return found ?? (listed && { rates: listed });
}

/** The end of the span that the attributes name for the sensor's own value. */
export function validUntilMs({ attributes = {} }: PriceEntityState, timeZone: string): number | undefined {
  return timeIn(attributes.end ?? attributes.end_time ?? attributes.valid_until ?? attributes.valid_to, timeZone);
}

/** The sensor's own value, unless it has expired: for the span that its attributes name, or else for the running quarter of an hour. */
export function currentRate(state: PriceEntityState, nowMs: number, timeZone: string): Rate | undefined {
  const attributes = state.attributes ?? {};
  const price = priceIn(state.state);
  if (price === undefined || !attributes.unit_of_measurement) return undefined;
  const startMs = timeIn(attributes.start ?? attributes.start_time, timeZone) ?? Number.NaN;
  const endMs = validUntilMs(state, timeZone) ?? Number.NaN;
  if (endMs <= nowMs) return undefined;
  const span = startMs <= nowMs && nowMs < endMs ? { startMs, endMs } : slotAt(nowMs, CURRENT_PRICE_MS);
  return { ...span, price: withoutDust(price / divisorOf(state)) };
}

/** Why an entity without a known list is more, or less, than a sensor with a current price. */
export function formatFault(state: PriceEntityState, nowMs: number, timeZone: string): InputError | undefined {
  const attributes = state.attributes ?? {};
  const [series] = attributes.unit_of_measurement ? seriesIn(attributes, nowMs, timeZone) : [];
  if (series) {
    const { message } = unknownFormat(nameOf(state), attributes);
    return new InputError(
      `${message} It lists times with values, but its state ${String(state.state).slice(0, 40)} confirms none of them as the price for now.`,
    );
  }
  const hasOtherList = Object.values(attributes).some(
    (value) =>
      Array.isArray(value) && value.some((row) => typeof row === 'number' || (typeof row === 'object' && row !== null)),
  );
  const isSilent = state.state === 'unavailable' || state.state === 'unknown';
  if (hasOtherList || (!isSilent && priceIn(state.state) === undefined))
    return unknownFormat(nameOf(state), attributes);
  if (isSilent || attributes.unit_of_measurement) return undefined;
  return unknownFormat(`${nameOf(state)} has no unit such as EUR/kWh, and`, attributes);
}

export function readRates({ state, actionResponse, now, timeZone = 'UTC' }: PriceInput): Rate[] {
  if (!IANAZone.isValidZone(timeZone)) throw new InputError(`"${timeZone}" is not a time zone such as Europe/Berlin.`);
  if (actionResponse !== undefined && actionResponse !== null)
    return ratesOfResponse(actionResponse, state ?? {}, timeZone);
  if (!isFields(state))
    throw new InputError('There is neither an entity state nor an action response to read prices from.');
  const nowMs = new Date(now).getTime();
  // A known format needs no time.
  const listed = Number.isNaN(nowMs) ? listedRates(state, timeZone) : comingRates(state, nowMs, timeZone)?.rates;
  if (listed) return listed;
  if (Number.isNaN(nowMs)) throw new InputError(`"now" must be a time, and is ${JSON.stringify(now)}.`);
  const fault = formatFault(state, nowMs, timeZone);
  if (fault) throw fault;
  const current = currentRate(state, nowMs, timeZone);
  return current ? [current] : [];
}

/**
 * Every row that has a price, sorted and without duplicates. What is not published is left out, so the list may be
 * empty or have gaps. Throws for an unknown unit, and for an unknown format, whose keys the message lists.
 */
export function readPrices(input: PriceInput): PriceRow[] {
  return readRates(input).map(({ startMs, endMs, price }) => ({
    start: new Date(startMs).toISOString(),
    end: new Date(endMs).toISOString(),
    pricePerKWh: price,
  }));
}
