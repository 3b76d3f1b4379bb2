// The past of a price entity in Home Assistant: its hourly statistics or, without them, the states that are still kept.
import { z } from 'zod';
import { InputError } from '../../common/explanation';
import { DAY_MS, HOUR_MS, type Slot } from '../../common/time';
import { numberFrom } from '../../metering/logic/units';
import type { HomeAssistant } from '../../platform/home-assistant/home-assistant';
import type { Rate } from '../../tariff/logic/price-rows';
import { priceDivisor, unknownPriceUnit, withoutDust } from '../../tariff/logic/price-unit';
import { heldRates } from './held-rates';

const PAGE_MS = 90 * DAY_MS;
const amount = z.number().nullish();
const statisticsSchema = z.record(z.string(), z.array(z.object({ start: z.number(), mean: amount, state: amount })));
/** A state, and the Unix time at which it was written. */
const historySchema = z.record(z.string(), z.array(z.object({ s: z.string(), lu: z.number() })));

type Source = Pick<HomeAssistant, 'command' | 'state'>;

function pagesOf({ startMs, endMs }: Slot): { start_time: string; end_time: string }[] {
  return Array.from({ length: Math.ceil((endMs - startMs) / PAGE_MS) }, (_, page) => ({
    start_time: new Date(startMs + page * PAGE_MS).toISOString(),
    end_time: new Date(Math.min(endMs, startMs + (page + 1) * PAGE_MS)).toISOString(),
  }));
}

async function hourlyRates(source: Source, entityId: string, period: Slot): Promise<Rate[]> {
  const rates: Rate[] = [];
  for (const page of pagesOf(period)) {
    const request = {
      type: 'recorder/statistics_during_period',
      ...page,
      statistic_ids: [entityId],
      period: 'hour',
      types: ['mean', 'state'],
    };
    // An entity of the state class "total" has no mean, only its last state in each hour.
    for (const { start, mean, state } of statisticsSchema.parse(await source.command(request))[entityId] ?? []) {
      const price = mean ?? state;
      if (typeof price === 'number' && start >= (rates.at(-1)?.endMs ?? start))
        rates.push({ startMs: start, endMs: start + HOUR_MS, price });
    }
  }
  return rates;
}

async function recordedRates(source: Source, entityId: string, period: Slot): Promise<Rate[]> {
  const states: z.infer<typeof historySchema>[string] = [];
  for (const page of pagesOf(period)) {
    const request = {
      type: 'history/history_during_period',
      ...page,
      entity_ids: [entityId],
      minimal_response: true,
      no_attributes: true,
    };
    const reply = await source.command(request).catch((error) => {
      if (error?.code === 'unknown_command') return {};
      throw error;
    });
    for (const state of historySchema.parse(reply)[entityId] ?? []) states.push(state);
  }
  return heldRates(
    states.map(({ lu }) => lu * 1000),
    states.map(({ s }) => numberFrom(s) ?? Number.NaN),
    period.endMs,
  );
}

/** In currency units per kWh. Empty where Home Assistant has kept nothing. */
export async function readPriceHistory(
  source: Source,
  entityId: string,
  period: Slot,
  givenUnit?: string,
): Promise<Rate[]> {
  const attributes = source.state(entityId)?.attributes ?? {};
  const unit = givenUnit ?? attributes.unit_of_measurement ?? '/kWh';
  const divisor = priceDivisor(String(unit), givenUnit === undefined && attributes.price_in_cents === true);
  if (!divisor) throw unknownPriceUnit(entityId, unit);
  try {
    const hourly = await hourlyRates(source, entityId, period);
    const rates = hourly.length > 0 ? hourly : await recordedRates(source, entityId, period);
    return rates.map((rate) => ({ ...rate, price: withoutDust(rate.price / divisor) }));
  } catch (error) {
    throw error instanceof z.ZodError
      ? new InputError(`Home Assistant sent the past of ${entityId} in a form that is not known.`)
      : error;
  }
}
