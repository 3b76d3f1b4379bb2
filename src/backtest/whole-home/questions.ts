import { STRATEGIES, type Strategy } from '../../planning/market/terms';
import type { Progress, Questions } from '../questions';
import type { Rules } from '../replay';
import type { SizeResult } from '../result';
import type { Scenario } from '../scenario';
import { batteryOfSize, sizeResultOf } from '../sizes';
import { playLive } from './live';
import type { LiveRun, Run } from './result';
import { playTimers, type Timing } from './timers';

export interface WholeHomeAnswers {
  rules: Rules;
  /** Everything at once, and no battery. */
  plain: Run;
  /** With the battery left to its inverter. */
  baselines: Record<Timing, Run>;
  live: LiveRun;
  comparison?: { strategy: Strategy; run: LiveRun }[] | undefined;
  sizes?: SizeResult[] | undefined;
}

export const aloneCostOf = ({ homes }: Run): number => homes.reduce((total, { alone }) => total + alone, 0);

/** Each home's bill, beside what it would pay alone with everything at once. */
export function billsOf({ plain, live }: WholeHomeAnswers): Run['homes'] {
  return live.homes.map(({ id, bill }, position) => ({ id, alone: plain.homes[position]?.alone ?? 0, bill }));
}

async function compareSizes(
  scenario: Scenario,
  questions: Questions,
  live: Run,
  progress: Progress,
): Promise<SizeResult[]> {
  const { rules, sizesKwh, batteryPricePerKwh: pricePerKwh } = questions;
  const playWith = async (battery: Scenario['battery'], name: string): Promise<Run> =>
    battery?.capacityKwh === scenario.battery?.capacityKwh
      ? live
      : playLive({ ...scenario, battery }, rules, { onProgress: progress(name) });
  const costWithout = (await playWith(undefined, 'no battery')).cost;
  const sizes: SizeResult[] = [];
  for (const capacityKwh of sizesKwh) {
    const battery = batteryOfSize(scenario, capacityKwh);
    const { cost, batteryCycles } = await playWith(battery, `${capacityKwh} kWh`);
    sizes.push(sizeResultOf(scenario, battery, { actual: cost, batteryCycles }, { costWithout, pricePerKwh }));
  }
  return sizes;
}

export async function answerWholeHome(
  scenario: Scenario,
  questions: Questions,
  progress: Progress,
): Promise<WholeHomeAnswers> {
  const { rules } = questions;
  const playBy = (strategy: Strategy): Promise<LiveRun> =>
    playLive(scenario, { ...rules, strategy }, { onProgress: progress(strategy) });
  const live = await playBy(rules.strategy);
  const baselines = {
    atOnce: playTimers(scenario, 'atOnce'),
    nightTimers: playTimers(scenario, 'nightTimers'),
    middayTimers: playTimers(scenario, 'middayTimers'),
  };
  const plain = scenario.battery ? playTimers({ ...scenario, battery: undefined }, 'atOnce') : baselines.atOnce;
  const answers: WholeHomeAnswers = { rules, plain, baselines, live };
  if (questions.comparesStrategies) {
    answers.comparison = [];
    for (const strategy of STRATEGIES)
      answers.comparison.push({ strategy, run: strategy === rules.strategy ? live : await playBy(strategy) });
  }
  if (questions.sizesKwh.length > 0) answers.sizes = await compareSizes(scenario, questions, live, progress);
  return answers;
}

export interface ComparedRun {
  name: string;
  /** The site's, but for homes that are each alone. */
  cost: number;
  run: Run;
}

/** The rows of the summary and of the report. Ours is the last. */
export function comparedRuns({ battery, homes, wholeHome }: Scenario, answers: WholeHomeAnswers): ComparedRun[] {
  const { plain, baselines, live } = answers;
  const row = (name: string, run: Run, cost = run.cost): ComparedRun => ({ name, cost, run });
  const hasAppliances = (wholeHome?.appliances.length ?? 0) > 0;
  const plainName = homes.length > 1 ? 'Each home alone' : 'No battery';
  return [
    (battery || homes.length > 1) && row(`${plainName}${hasAppliances ? ', at once' : ''}`, plain, aloneCostOf(plain)),
    row(hasAppliances ? 'At once' : 'Left to itself', baselines.atOnce),
    hasAppliances && row('Night timers', baselines.nightTimers),
    hasAppliances && row('Midday timers', baselines.middayTimers),
    row('Battery Commons', live),
  ].filter((each) => typeof each === 'object');
}

/** The trace's columns after those of every back-test. */
export function traceColumns({ live, baselines }: WholeHomeAnswers): Record<string, Float64Array> {
  const appliances = [...live.series.applianceKwh].map(([preset, kwh]) => [`${preset.replace('-', '_')}_kwh`, kwh]);
  return {
    ...Object.fromEntries(appliances),
    cost: live.series.cost,
    at_once_cost: baselines.atOnce.series.cost,
    night_timers_cost: baselines.nightTimers.series.cost,
    midday_timers_cost: baselines.middayTimers.series.cost,
  };
}
