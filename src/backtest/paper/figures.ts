import { sum } from '../../common/numbers';
import { HOME_TYPES, type HomeType } from './setting';
import type { HomeRecord, Run } from './simulate';

const MONTH_HOURS = 30 * 24;

/** Of a set of homes over one run. Money is in rand, and savings are against the same homes alone with no battery. */
export interface Figures {
  costPerMonth: number;
  savedPercent: number;
  costPerKwh: number;
  /** (3), which is part of the paper's objective but in nobody's bill. */
  discomfortPerMonth: number;
  /** Queued or shed, of all load. */
  deferredPercent: number;
  /** Over the energy that waited. */
  meanDelayHours: number;
  longestDelayHours: number;
  /** Of all solar energy. */
  curtailedPercent: number;
  chargedKwhPerMonth: number;
  dischargedKwhPerMonth: number;
}

type Amount = Exclude<keyof HomeRecord, 'home'>;

/** Load that still waits at the end is counted at the highest price, so waiting is never a saving by itself. */
export function energyCostOf({ records, rule }: Run): number {
  return sum(records.map(({ energyCost, stillWaitingKwh }) => energyCost + stillWaitingKwh * rule.highestPrice));
}

export function figuresOf(run: Run, baseline: Run): Figures {
  const { records, community } = run;
  const total = (amount: Amount): number => sum(records.map((record) => record[amount]));
  const slots = records.flatMap(({ home }) => home.slots);
  const months = community.slotCount / MONTH_HOURS;
  const cost = energyCostOf(run);
  return {
    costPerMonth: cost / months,
    savedPercent: 100 * (1 - cost / energyCostOf(baseline)),
    costPerKwh: cost / (total('servedKwh') + total('stillWaitingKwh')),
    discomfortPerMonth: total('discomfortCost') / months,
    deferredPercent: (100 * total('deferredKwh')) / sum(slots.map(({ firmKwh, flexibleKwh }) => firmKwh + flexibleKwh)),
    meanDelayHours: total('waitedKwh') > 0 ? total('waitedKwhHours') / total('waitedKwh') : 0,
    longestDelayHours: Math.max(...records.map(({ longestWaitHours }) => longestWaitHours)),
    curtailedPercent: (100 * total('curtailedKwh')) / sum(slots.map(({ pvKwh }) => pvKwh)),
    chargedKwhPerMonth: total('chargedKwh') / months,
    dischargedKwhPerMonth: total('dischargedKwh') / months,
  };
}

export function figuresByType(run: Run, baseline: Run): Record<HomeType, Figures> {
  const only = (whole: Run, type: HomeType): Run => ({
    ...whole,
    records: whole.records.filter(({ home }) => home.type === type),
  });
  const entries = HOME_TYPES.map((type) => [type, figuresOf(only(run, type), only(baseline, type))]);
  return Object.fromEntries(entries) as Record<HomeType, Figures>;
}

/** The mean over seeds, except that the longest delay is the longest of all. */
export interface Summary extends Figures {
  /** The lowest and highest of any seed. */
  savedPercentRange: [number, number];
}

export function summaryOver(seeds: readonly Figures[]): Summary {
  const valuesOf = (key: keyof Figures): number[] => seeds.map((figures) => figures[key]);
  const keys = Object.keys(seeds[0] as Figures) as (keyof Figures)[];
  const means = Object.fromEntries(keys.map((key) => [key, sum(valuesOf(key)) / seeds.length]));
  return {
    ...(means as Record<keyof Figures, number>),
    longestDelayHours: Math.max(...valuesOf('longestDelayHours')),
    savedPercentRange: [Math.min(...valuesOf('savedPercent')), Math.max(...valuesOf('savedPercent'))],
  };
}
