import { DAY_MS, HOUR_MS, slotAt } from '../common/time';
import { type Market, warmUp } from '../planning/market/coordinator';
import { forgetNetLoad } from '../planning/market/forgetting';
import type { MarketSettings } from '../planning/market/terms';
import type { ServiceContext } from '../platform/services/service';
import { netLoadHistory, type StatisticSource } from './statistics';

const PAST_MS = 28 * DAY_MS;

export interface WarmUp {
  (settings: MarketSettings, sources: () => StatisticSource[]): void;
  /** Drops the net load that was learned, and reads the statistics again. */
  restart(): void;
}

/** Lets a new planner start from Home Assistant's statistics. It works without them, so a failure is no problem. */
export function createWarmUp({ homeAssistant, host }: ServiceContext, market: Market, isNew: boolean): WarmUp {
  let isDue = isNew;
  // The other nodes, whose sensors count too, may start just after this one.
  const startedMs = host.clock.nowMs();
  function run(settings: MarketSettings, sources: () => StatisticSource[]): void {
    if (!isDue || host.clock.nowMs() === startedMs || !homeAssistant?.isReady()) return;
    const found = sources();
    if (found.length === 0) return;
    isDue = false;
    const endMs = slotAt(host.clock.nowMs(), HOUR_MS).startMs;
    netLoadHistory(homeAssistant, found, { startMs: endMs - PAST_MS, endMs })
      .then((history) => warmUp(market, settings, history))
      .catch(() => {});
  }
  function restart(): void {
    forgetNetLoad(market);
    isDue = true;
  }
  return Object.assign(run, { restart });
}
