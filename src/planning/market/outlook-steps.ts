// The part of an outlook for homes that announce a profile: prices below what was announced, and room.
import { roundTo } from '../../common/numbers';
import { type Future, marginalPrices } from '../battery/local-prices';
import type { PlannedStep } from '../battery/plan';
import type { Announced } from '../forecast/announced';
import { atTimeOfDay, dailyLoadOf } from '../forecast/daily-load';
import type { Series } from '../forecast/series';
import { type Crowd, decimalsFor } from './outlook';
import type { Outlook, OutlookStep } from './terms';

interface Basis {
  announced: readonly Announced[];
  crowd: Crowd;
  /** How many homes have announced any load. */
  planners: number;
  history: Series;
  limitKw: number | undefined;
}

function lowerPrices(planned: PlannedStep, futures: readonly Future[], edgesKw: number[], crowd: Crowd): number[] {
  const { importPrice, exportPrice, limitKwh } = planned.stage;
  const ceiling = Math.max(importPrice, exportPrice) + (Number.isFinite(limitKwh) ? crowd.priceLevel : 0);
  return marginalPrices(planned, futures, edgesKw).map((price) =>
    roundTo(Math.min(price, ceiling), decimalsFor(crowd.priceLevel)),
  );
}

export function outlookSteps(
  { startMs, slotMs, bandsKw, prices }: Outlook,
  shown: readonly PlannedStep[],
  futures: readonly Future[][],
  { announced, crowd, planners, history, limitKw }: Basis,
): OutlookStep[] {
  const daily = limitKw === undefined ? undefined : dailyLoadOf(history);
  const sharers = Math.max(1, planners);
  return shown.map((planned, index) => {
    const { step } = planned;
    const { takerCount, shiftKw } = announced[index] as Announced;
    // The other homes that planned here see the same prices, and would leave too.
    const multiple = Math.max(1, Math.min(crowd.multiple, takerCount));
    const edgesKw = bandsKw.map((kw) => -kw * multiple);
    const endSlot = Math.min(prices.length, (step.endMs - startMs) / slotMs);
    const row: OutlookStep = {
      slotCount: endSlot - (step.startMs - startMs) / slotMs,
      importPrice: roundTo(step.importPrice, decimalsFor(crowd.priceLevel)),
      lowerPrices: shiftKw === 0 ? [] : lowerPrices(planned, futures[index] as Future[], edgesKw, crowd),
    };
    if (limitKw === undefined) return row;
    const middleMs = (step.startMs + step.endMs) / 2;
    const usualKw = atTimeOfDay(daily?.usualKw, middleMs) ?? 0;
    // A bad day has no sun.
    const highKw = Math.max(0, atTimeOfDay(daily?.highKw, middleMs) ?? 0);
    const freeKw = limitKw - usualKw - shiftKw;
    row.freeKw = roundTo(freeKw / (freeKw > 0 ? sharers : Math.max(1, takerCount)), 2);
    row.sureKw = roundTo(Math.max(0, limitKw - highKw) / sharers, 2);
    return row;
  });
}
