import { DAY_MS, HOUR_MS, slotAt } from '../common/time';
import { type Market, warmUp } from '../planning/market/coordinator';
import type { MarketSettings } from '../planning/market/terms';
import type { ServiceContext } from '../platform/services/service';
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
