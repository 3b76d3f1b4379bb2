import { type Market, warmUp } from '../core/market/coordinator';
import type { MarketSettings } from '../core/market/terms';
import { DAY_MS, HOUR_MS, slotAt } from '../core/time';
import type { ServiceContext } from './service';
import { netLoadHistory, type StatisticSource } from './statistics';

const PAST_MS = 28 * DAY_MS;

/** Lets a new planner start from Home Assistant's statistics. It works without them, so a failure is no problem. */
export function createWarmUp(
  { homeAssistant, host }: ServiceContext,
  market: Market,
  isNew: boolean,
): (settings: MarketSettings, sources: () => StatisticSource[]) => void {
  let isDue = isNew;
  return (settings, sources) => {
    if (!isDue || !homeAssistant?.isReady()) return;
    const found = sources();
    if (found.length === 0) return;
    isDue = false;
    const endMs = slotAt(host.clock.nowMs(), HOUR_MS).startMs;
    netLoadHistory(homeAssistant, found, { startMs: endMs - PAST_MS, endMs })
      .then((history) => warmUp(market, settings, history))
      .catch(() => {});
  };
}
