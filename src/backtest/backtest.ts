import { createTally } from '../billing/logic/bookkeeper/tally';
import { sum } from '../common/numbers';
import { HOUR_MS } from '../common/time';
import { isExportLimited } from './clipping';
import { createDelayMeter } from './delays';
import { type Rules, replay } from './replay';
import type { BacktestResult, SiteSeries } from './result';
import type { Scenario } from './scenario';
import { pricesOf, type Yardsticks } from './site-costs';

/** Less than this is rounding, and a share of it means nothing. */
const SMALLEST_SAVING = 0.005;

export type OnProgress = (doneShare: number) => void;

export interface Outcome extends Omit<BacktestResult, 'cost' | 'homes' | 'capturedPercent' | 'unshiftedCost'> {
  actual: number;
  bills: { id: string; bill: number }[];
}

export function cyclesOf({ battery }: Scenario, { batteryKwh }: SiteSeries): number {
  if (!battery || battery.capacityKwh <= battery.reserveKwh) return 0;
  const takenKwh = sum(batteryKwh.map((kwh) => Math.max(0, -kwh))) / battery.dischargeEfficiency;
  return takenKwh / (battery.capacityKwh - battery.reserveKwh);
}

/** One replay, settled as the coordinator's accounts would settle it. */
export function replayAndSettle(scenario: Scenario, rules: Rules, onProgress?: OnProgress): Outcome {
  const { homes, shares, currency, battery, slotCount, importLimitKw = Number.POSITIVE_INFINITY } = scenario;
  const tally = createTally({
    currency,
    feePerSharedKwh: scenario.sharingFeePerKwh,
    wearPerKwh: battery?.wearPerKwh ?? 0,
    members: homes.map(({ id }) => ({ id, name: id, share: shares?.[id] ?? 1 })),
  });
  const delayMeter = scenario.flexible && createDelayMeter(homes.length);
  let clippedKwh = 0;
  const series = replay(scenario, rules, (slot) => {
    const netKwh = slot.homes.map(({ servedKwh, demand }) => servedKwh - demand.pvKwh * (1 - slot.clippedShare));
    if (slot.clippedShare > 0) clippedKwh += slot.clippedShare * sum(slot.homes.map(({ demand }) => demand.pvKwh));
    tally.addSlot(slot.facts, netKwh);
    delayMeter?.addSlot(slot);
    onProgress?.((slot.index + 1) / slotCount);
  });
  const bills = tally.bills();
  const limitKwh = (importLimitKw * scenario.slotMs) / HOUR_MS;
  return {
    ...rules,
    actual: bills.site.total,
    bills: bills.homes,
    series,
    delays: delayMeter?.delays(),
    batteryCycles: cyclesOf(scenario, series),
    clippedKwh: isExportLimited(scenario) ? clippedKwh : undefined,
    overLimitKwh: sum(series.gridKwh.map((kwh) => Math.max(0, kwh - limitKwh))),
  };
}

/** Load that still waits at the end is counted at the last import price, so waiting is never a saving by itself. */
export function backtest(
  scenario: Scenario,
  rules: Rules,
  yardsticks: Yardsticks,
  onProgress?: OnProgress,
): BacktestResult {
  const { actual, bills, ...outcome } = replayAndSettle(scenario, rules, onProgress);
  const { alone, aloneByHome, netted, hindsight } = yardsticks;
  const homes = bills.map(({ id, bill }, index) => ({ id, alone: aloneByHome[index] as number, bill }));
  const stillOwed = (outcome.delays?.stillWaitingKwh ?? 0) * pricesOf(scenario, scenario.slotCount - 1).importPrice;
  const possible = netted - hindsight;
  const capturedPercent = possible > SMALLEST_SAVING ? (100 * (netted - actual - stillOwed)) / possible : undefined;
  return { ...outcome, cost: { alone, netted, actual, hindsight }, homes, capturedPercent };
}
