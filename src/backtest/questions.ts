import { STRATEGIES } from '../planning/market/terms';
import { backtest, type OnProgress, replayAndSettle } from './backtest';
import type { Rules } from './replay';
import type { BacktestResult, SizeResult } from './result';
import type { Scenario } from './scenario';
import { yardsticksOf } from './site-costs';
import { batteryOfSize, sizeResultOf } from './sizes';

/** Each of these takes further replays. */
export interface Questions {
  rules: Rules;
  /** How much of the saving comes from the battery, and how much from shifting? */
  separatesShifting: boolean;
  comparesStrategies: boolean;
  sizesKwh: number[];
  batteryPricePerKwh?: number | undefined;
}

export interface Answers {
  result: BacktestResult;
  comparison?: BacktestResult[] | undefined;
  sizes?: SizeResult[] | undefined;
}

/** Gives the progress callback of a replay, by its name. */
export type Progress = (name: string) => OnProgress;

function compareSizes(
  scenario: Scenario,
  questions: Questions,
  result: BacktestResult,
  progress: Progress,
): SizeResult[] {
  const { rules, sizesKwh, batteryPricePerKwh: pricePerKwh } = questions;
  const withoutBattery = (): number =>
    replayAndSettle({ ...scenario, battery: undefined }, rules, progress('no battery')).actual;
  const costWithout = !scenario.battery
    ? result.cost.actual
    : scenario.flexible
      ? withoutBattery()
      : result.cost.netted;
  return sizesKwh.map((capacityKwh) => {
    const battery = batteryOfSize(scenario, capacityKwh);
    const outcome =
      capacityKwh === scenario.battery?.capacityKwh
        ? { actual: result.cost.actual, batteryCycles: result.batteryCycles }
        : replayAndSettle({ ...scenario, battery }, rules, progress(`${capacityKwh} kWh`));
    return sizeResultOf(scenario, battery, outcome, { costWithout, pricePerKwh });
  });
}

export function answer(scenario: Scenario, questions: Questions, progress: Progress): Answers {
  const { rules } = questions;
  const yardsticks = yardsticksOf(scenario);
  const result = backtest(scenario, rules, yardsticks, progress(rules.strategy));
  if (questions.separatesShifting && scenario.flexible && scenario.battery) {
    result.unshiftedCost = replayAndSettle({ ...scenario, flexible: undefined }, rules, progress('no shifting')).actual;
  }
  const comparison = questions.comparesStrategies
    ? STRATEGIES.map((strategy) =>
        strategy === rules.strategy
          ? result
          : backtest(scenario, { ...rules, strategy }, yardsticks, progress(strategy)),
      )
    : undefined;
  const sizes = questions.sizesKwh.length > 0 ? compareSizes(scenario, questions, result, progress) : undefined;
  return { result, comparison, sizes };
}
