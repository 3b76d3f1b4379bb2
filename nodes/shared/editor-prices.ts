// The prices that the tariff's form shows.
import { DateTime } from 'luxon';
import { InputError } from '../../src/common/explanation';
import { DAY_MS } from '../../src/common/time';
import type { EntityState, HomeAssistant } from '../../src/platform/home-assistant/home-assistant';
import type { Rate } from '../../src/tariff/logic/price-rows';
import { mergeRates } from '../../src/tariff/logic/rate-series';
import { listedRates, ratesOfResponse, readRates } from '../../src/tariff/logic/read-prices';
import { type Timetable, timetablePrices } from '../../src/tariff/logic/timetable';
import { originOf, PRICE_ACTIONS, siblingsOf } from '../../src/tariff/price-actions';
import type { PricePreview } from './editor-model';

type Moment = Pick<PricePreview, 'nowMs' | 'timeZone'>;

const midnightBefore = ({ nowMs, timeZone }: Moment): DateTime =>
  DateTime.fromMillis(nowMs, { zone: timeZone }).startOf('day');

/** Undefined unless the entity's integration hands its prices over by an action. */
async function fetchedLists(home: HomeAssistant, state: EntityState, moment: Moment): Promise<Rate[][] | undefined> {
  const origin = await originOf(home, state.entity_id);
  const calls = PRICE_ACTIONS.get(origin.platform)?.calls(origin, moment.nowMs, () => false);
  if (!calls) return undefined;
  const replies = await Promise.allSettled(calls.map((call) => home.callAction({ ...call, returnsResponse: true })));
  // Tomorrow's call may fail until its prices are out.
  if (replies[0]?.status === 'rejected') throw replies[0].reason;
  const named = { ...state, entity_id: `${state.entity_id} ${origin.unique_id ?? ''}` };
  return replies.map((reply) =>
    reply.status === 'fulfilled' ? ratesOfResponse(reply.value.response, named, moment.timeZone) : [],
  );
}

export async function previewEntity(home: HomeAssistant, entityId: string, moment: Moment): Promise<PricePreview> {
  const state = home.state(entityId);
  if (!state) throw new InputError(`Home Assistant has no ${entityId}.`);
  const unit = state.attributes.unit_of_measurement;
  const span = { startMs: midnightBefore(moment).toMillis(), endMs: moment.nowMs + 3 * DAY_MS };
  const preview = (format: string, lists: Rate[][]): PricePreview => ({
    ...moment,
    format: unit ? `${format}, in ${unit}` : format,
    rates: lists.reduce((all, list) => mergeRates(all, list, span), []),
  });

  const siblings = siblingsOf(entityId).flatMap((id) => home.state(id) ?? []);
  const lists = siblings.map((each) => listedRates(each, moment.timeZone)).filter((list) => list !== undefined);
  if (lists.length > 0) return preview('A list of prices in the attributes', lists);
  const fetched = await fetchedLists(home, state, moment);
  if (fetched) return preview('Prices fetched from the integration', fetched);
  return preview('Only a current price', [readRates({ state, now: moment.nowMs, timeZone: moment.timeZone })]);
}

/** The import prices of today and the six days after it. */
export function previewTimetable(timetable: Timetable, moment: Moment): PricePreview {
  const today = midnightBefore(moment);
  const span = { startMs: today.toMillis(), endMs: today.plus({ weeks: 1 }).toMillis() };
  const rows = timetablePrices(timetable, moment.timeZone, span);
  const rates = rows.map(({ startMs, endMs, importPrice }) => ({ startMs, endMs, price: importPrice }));
  return { ...moment, format: 'A timetable', rates };
}
