// The prices that the tariff's form shows.
import { DateTime } from 'luxon';
import { InputError } from '../../src/common/explanation';
import { DAY_MS } from '../../src/common/time';
import type { HomeAssistant } from '../../src/platform/home-assistant/home-assistant';
import type { Rate } from '../../src/tariff/logic/price-rows';
import { mergeRates } from '../../src/tariff/logic/rate-series';
import { comingRates, readRates } from '../../src/tariff/logic/read-prices';
import { type Timetable, timetablePrices } from '../../src/tariff/logic/timetable';
import { priceActionOf, siblingsOf } from '../../src/tariff/price-actions';
import type { PricePreview } from './editor-model';

type Moment = Pick<PricePreview, 'nowMs' | 'timeZone'>;

const midnightBefore = ({ nowMs, timeZone }: Moment): DateTime =>
  DateTime.fromMillis(nowMs, { zone: timeZone }).startOf('day');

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
  const lists = siblings
    .map((each) => comingRates(each, moment.nowMs, moment.timeZone)?.rates)
    .filter((list) => list !== undefined);
  if (lists.length > 0) return preview('A list of prices in the attributes', lists);
  const fetched = await (await priceActionOf(home, entityId))?.fetch(state, moment, []);
  if (fetched?.lists.length) return preview('Prices fetched from the integration', fetched.lists);
  if (fetched?.errors.length) throw fetched.errors[0];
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
