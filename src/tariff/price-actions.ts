// Some integrations keep coming prices out of their entities, and hand them over only when asked.
import { DateTime } from 'luxon';
import { z } from 'zod';
import { DAY_MS, HOUR_MS, isoSeconds, MINUTE_MS } from '../common/time';
import { type ActionCall, type HomeAssistant, HomeAssistantError } from '../platform/home-assistant/home-assistant';

const originSchema = z.object({
  platform: z.string(),
  config_entry_id: z.string().nullish(),
  unique_id: z.string().nullish(),
});
export type Origin = z.infer<typeof originSchema>;

/** The integration that made an entity. Empty for one that the registry does not list, such as a YAML sensor. */
export async function originOf(homeAssistant: HomeAssistant, entityId: string): Promise<Origin> {
  try {
    const entry = await homeAssistant.command({ type: 'config/entity_registry/get', entity_id: entityId });
    return originSchema.safeParse(entry).data ?? { platform: '' };
  } catch (error) {
    const isPassing = error instanceof HomeAssistantError && ['connection-lost', 'timeout'].includes(error.code);
    if (isPassing) throw error;
    return { platform: '' };
  }
}

export interface PriceAction {
  /** The calls worth making now. `isFetched` tells whether an earlier response covered a moment. */
  calls(origin: Origin, nowMs: number, isFetched: (timeMs: number) => boolean): ActionCall[];
  everyMs: number;
}

/** The auction's results are out a little before 13:00, Central European Time. */
const NORD_POOL_EARLIEST_HOUR = 12;

const nordPool: PriceAction = {
  everyMs: 15 * MINUTE_MS,
  // Each call reaches Nord Pool itself, so a day is fetched once. `areas` is left out: older releases refuse a list.
  calls({ config_entry_id }, nowMs, isFetched) {
    const today = DateTime.fromMillis(nowMs, { zone: 'Europe/Oslo' });
    const days = today.hour >= NORD_POOL_EARLIEST_HOUR ? [today, today.plus({ days: 1 })] : [today];
    return days
      .filter((day) => !isFetched(day.endOf('day').toMillis()))
      .map((day) => ({
        action: 'nordpool.get_prices_for_date',
        data: { config_entry: config_entry_id, date: day.toISODate() },
      }));
  },
};

const tibber: PriceAction = {
  everyMs: 15 * MINUTE_MS,
  // Without an end it answers for today only.
  calls: (_origin, nowMs) => [
    { action: 'tibber.get_prices', data: { start: isoSeconds(nowMs - HOUR_MS), end: isoSeconds(nowMs + 2 * DAY_MS) } },
  ],
};

const amber: PriceAction = {
  everyMs: 5 * MINUTE_MS,
  calls({ config_entry_id, unique_id }) {
    const channel = /(general|controlled_load|feed_in)$/.exec(unique_id ?? '')?.[0] ?? 'general';
    return [{ action: 'amberelectric.get_forecasts', data: { config_entry_id, channel_type: channel } }];
  },
};

export const PRICE_ACTIONS = new Map([
  ['nordpool', nordPool],
  ['tibber', tibber],
  ['amberelectric', amber],
]);

const OCTOPUS = /^\w+\.(octopus_energy_electricity_\w+?)_(?:(?:previous|current|next)_(?:day_rates|rate))$/;

/** Where the integration of the picked entity keeps the rest of its prices. The entity itself is among them. */
export function siblingsOf(entityId: string): string[] {
  const meter = OCTOPUS.exec(entityId)?.[1];
  const others = meter
    ? ['previous', 'current', 'next'].map((day) => `event.${meter}_${day}_day_rates`)
    : [
        entityId.replace(/_(general|controlled_load|feed_in)_price$/, '_$1_forecast'),
        entityId.replace(/_(general|controlled_load|feed_in)_forecast$/, '_$1_price'),
        entityId.replace(/current_electricity_market_price$/, 'average_electricity_price'),
      ];
  return [...new Set([entityId, ...others])];
}
