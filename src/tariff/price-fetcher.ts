import { messageOf, type Problem, warning } from '../common/explanation';
import { DAY_MS, HOUR_MS, MINUTE_MS } from '../common/time';
import type { EntityState, HomeAssistant } from '../platform/home-assistant/home-assistant';
import type { ServiceContext } from '../platform/services/service';
import { covers } from './logic/price-format';
import type { Rate } from './logic/price-rows';
import { mergeRates } from './logic/rate-series';
import { type PriceAction, priceActionOf } from './price-actions';

const RETRY_MS = 5 * MINUTE_MS;

/** Keeps asking an entity's integration for its coming prices. */
export interface PriceFetcher {
  fetchIfDue(state: EntityState): void;
  /** Undefined until the registry has answered. */
  hasAction(): boolean | undefined;
  /** Whether a published price, and no mere forecast, was fetched for that moment. */
  isPublished(timeMs: number): boolean;
  hasPrices(): boolean;
  problem(): Problem | undefined;
}

export function createPriceFetcher(
  { homeAssistant, host: { clock } }: ServiceContext,
  timeZone: () => string,
  onRates: (rates: Rate[]) => void,
): PriceFetcher {
  let found: { action?: PriceAction } | undefined;
  let fetched: Rate[] = [];
  let nextFetchMs = 0;
  let problem: Problem | undefined;

  async function fetch(connection: HomeAssistant, state: EntityState): Promise<void> {
    found ??= { action: await priceActionOf(connection, state.entity_id) };
    if (!found.action) return;
    const nowMs = clock.nowMs();
    const { lists, errors } = await found.action.fetch(state, { nowMs, timeZone: timeZone() }, fetched);
    for (const rates of lists) {
      fetched = mergeRates(fetched, rates, { startMs: nowMs - DAY_MS, endMs: Number.POSITIVE_INFINITY });
      onRates(rates);
    }
    if (errors.length > 0 && !covers(fetched, nowMs + HOUR_MS)) throw errors[0];
    nextFetchMs = nowMs + found.action.everyMs;
  }

  return {
    fetchIfDue(state) {
      if (!homeAssistant || clock.nowMs() < nextFetchMs) return;
      nextFetchMs = Number.POSITIVE_INFINITY;
      fetch(homeAssistant, state).then(
        () => {
          problem = undefined;
        },
        (error) => {
          problem = warning('tariff/prices-not-fetched', { entityId: state.entity_id, message: messageOf(error) });
          nextFetchMs = clock.nowMs() + RETRY_MS;
        },
      );
    },
    hasAction: () => found && found.action !== undefined,
    isPublished: (timeMs) => !found?.action?.isForecast && covers(fetched, timeMs),
    hasPrices: () => fetched.length > 0,
    problem: () => problem,
  };
}
