// Finds the prices in a Home Assistant entity or in an action's response, whichever integration they come from.
import { IANAZone } from 'luxon';
import { InputError } from '../../common/explanation';
import { MINUTE_MS, slotAt } from '../../common/time';
import { type Fields, isFields, isPriceRow, priceIn, type Rate, ratesOfRows, timeIn } from './price-rows';
import { priceDivisor, unknownPriceUnit, withoutDust } from './price-unit';

/** An entity's state, as Home Assistant gives it. */
export interface PriceEntityState {
  entity_id?: string;
  state?: string | number | null;
  attributes?: Record<string, unknown>;
}

export interface PriceInput {
  state?: PriceEntityState | null;
  /** The response of a price action. With one, `state` only tells the unit and which area or home is meant. */
  actionResponse?: unknown;
  /** Places the price of a sensor that has no list. */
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

/** How long a price without a time is taken to hold. */
export const CURRENT_PRICE_MS = 15 * MINUTE_MS;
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

const nameOf = (state: PriceEntityState): string => state.entity_id ?? 'The entity';
const isNotice = (row: unknown): boolean => row === null || (isFields(row) && ('message' in row || 'error' in row));
const isPriceList = (list: unknown): list is unknown[] =>
  Array.isArray(list) && (list.some(isPriceRow) || list.every(isNotice));

function unknownFormat(subject: string, fields: unknown): InputError {
  const keys = Object.entries(isFields(fields) ? fields : {}).map(([key, value]) => {
    const inner = Array.isArray(value) ? value.find(isFields) : value;
    return isFields(inner) ? `${key} (${Object.keys(inner).slice(0, 20).join(', ')})` : key;
  });
  const found = keys.slice(0, 40).join(', ').slice(0, 1000) || 'none';
  return new InputError(`${subject} holds no prices in a known format. Keys found: ${found}.`);
}

function divisorOf(state: PriceEntityState): number {
  const { unit_of_measurement, unit: energyUnit, price_in_cents, use_cent } = state.attributes ?? {};
  const unit = String(unit_of_measurement ?? `/${energyUnit ?? 'kWh'}`);
  const divisor = priceDivisor(unit, price_in_cents === true || use_cent === true);
  if (divisor === undefined) throw unknownPriceUnit(nameOf(state), unit);
  return divisor;
}

const wordsOf = (text: unknown): string =>
  ` ${String(text ?? '')
    .toLowerCase()
    .replace(/[^\p{L}\p{N}]+/gu, ' ')
    .trim()} `;

/** A response has a list for each area or home. The entity's name tells which is meant. */
function listFor(lists: Fields, state: PriceEntityState): unknown {
  const names = Object.keys(lists);
  if (new Set(names.map((name) => JSON.stringify(lists[name]))).size <= 1) return Object.values(lists)[0] ?? [];
  const { app_nickname, friendly_name } = state.attributes ?? {};
  const entityWords = [app_nickname, state.entity_id, friendly_name].map(wordsOf).join('|');
  const [name] = names.filter((each) => entityWords.includes(wordsOf(each))).sort((a, b) => b.length - a.length);
  if (name !== undefined) return lists[name];
  throw new InputError(
    `The response has prices for ${names.slice(0, 20).join(', ')}, and the entity names none of them.`,
  );
}

export function ratesOfResponse(response: unknown, state: PriceEntityState, timeZone: string): Rate[] {
  const refusal = (): InputError => unknownFormat('The response', response);
  if (!isFields(response)) throw refusal();
  const named = response.forecasts ?? response.prices;
  if (named === undefined && !Object.values(response).every(isPriceList)) throw refusal();
  const list = Array.isArray(named) ? named : listFor(isFields(named) ? named : response, state);
  if (!isPriceList(list)) throw refusal();
  // Nord Pool's lists stand under their areas' names, and are per MWh whatever its sensor says.
  return ratesOfRows(list, timeZone, () => (named === undefined ? 1000 : divisorOf(state)));
}

/** Undefined when the entity has no list of a known format, and empty when it has one with nothing published. */
export function listedRates(state: PriceEntityState, timeZone: string): Rate[] | undefined {
  const attributes = state.attributes ?? {};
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

/** The sensor's own value: for the span that its attributes name, or else for the running quarter of an hour. */
export function currentRate(state: PriceEntityState, nowMs: number, timeZone: string): Rate | undefined {
  const attributes = state.attributes ?? {};
  const price = priceIn(state.state);
  if (price === undefined || !attributes.unit_of_measurement) return undefined;
  const startMs = timeIn(attributes.start ?? attributes.start_time, timeZone) ?? Number.NaN;
  const endMs = timeIn(attributes.end ?? attributes.end_time, timeZone) ?? Number.NaN;
  const span = startMs <= nowMs && nowMs < endMs ? { startMs, endMs } : slotAt(nowMs, CURRENT_PRICE_MS);
  return { ...span, price: withoutDust(price / divisorOf(state)) };
}

/** Why an entity without a known list is more, or less, than a sensor with a current price. */
export function formatFault(state: PriceEntityState): InputError | undefined {
  const attributes = state.attributes ?? {};
  const hasOtherList = Object.values(attributes).some(
    (value) => Array.isArray(value) && value.some((row) => isFields(row) || typeof row === 'number'),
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
  const listed = listedRates(state, timeZone);
  if (listed) return listed;
  const fault = formatFault(state);
  if (fault) throw fault;
  const nowMs = new Date(now).getTime();
  if (Number.isNaN(nowMs)) throw new InputError(`"now" must be a time, and is ${JSON.stringify(now)}.`);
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
