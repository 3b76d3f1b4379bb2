// The study in words and cells, for both the terminal and the report.
import type { CostBound, DelayBound, LevelBound } from '../../backtest/paper/bounds';
import type { Figures } from '../../backtest/paper/figures';
import { METHOD_NAMES, type MethodName } from '../../backtest/paper/methods';
import { HOME_TYPES, type HomeType, type Tuning } from '../../backtest/paper/setting';
import { PLANNED_WAIT } from '../../backtest/paper/simulate';
import type { SeasonResult, Study } from '../../backtest/paper/study';
import { countOf, formatNumber } from '../format';

export interface TextTable {
  headings: string[];
  rows: string[][];
}

const METHOD_LABELS: Record<MethodName, string> = {
  noBattery: 'No battery',
  distributed: 'Distributed LOBSC',
  centralised: 'Centralised',
  loadShedding: 'Load shedding',
  nettedNoBattery: 'One meter, no battery',
  plannedUnshifted: 'Planned, nothing waits',
  planned: 'Planned',
};

const TYPE_LABELS: Record<HomeType, string> = { low: 'I (low)', medium: 'II (medium)', high: 'III (high)' };

export const SWEEP_WORDS: Record<keyof Tuning, { label: string; others: string; paperSays: string }> = {
  capacityKwh: {
    label: 'Capacity, kWh',
    others: "ε is each home's mean elastic load, and R(0) = 0",
    paperSays: 'the cost per kWh falls from 40 to 70 kWh, and rises once no solar is curtailed',
  },
  impatiencePerSlotKwh: {
    label: 'ε',
    others: '70 kWh, and R(0) = 0',
    paperSays: 'a larger ε shortens delays and raises the cost, with little change above 0.25',
  },
  initialImpatienceKwh: {
    label: 'R(0)',
    others: '70 kWh, and ε = 0.25',
    paperSays: 'delays at R(0) = 0 are 2.67 h on average and 54 h at most; a larger R(0) shortens them, at a cost',
  },
};

export const SWEPT = Object.keys(SWEEP_WORDS) as (keyof Tuning)[];

export const METHOD_NOTES = [
  "LOBSC is the paper's Lyapunov-based online battery sharing control. Savings are against no battery.",
  "Discomfort is the paper's (3), in rand a month. It is part of what LOBSC minimises, but in nobody's bill.",
  'Load shedding drops what it defers, so its saving is for less energy.',
  'In the paper each home has its own meter. The last three rows put all behind one, as the nodes do.',
  `The planned strategy lets elastic load wait up to ${PLANNED_WAIT.maxDelayHours} hours and knows nothing of α or β: hence its discomfort.`,
];

const optional = (value: number | undefined, decimals: number, unit = ''): string =>
  value === undefined ? '' : `${formatNumber(value, decimals)}${unit}`;
export const percent = (value: number | undefined): string => optional(value, 1, '%');

export function settingText({ seeds, days, tuning }: Study): string {
  const { capacityKwh, impatiencePerSlotKwh, initialImpatienceKwh } = tuning;
  return (
    `10 generated homes share ${capacityKwh} kWh for ${countOf(days, 'day')}, with ε = ${impatiencePerSlotKwh} and ` +
    `R(0) = ${initialImpatienceKwh}. Means over ${countOf(seeds, 'seed')}; the sweeps use the first.`
  );
}

export function tariffText({ assumedTariff, costWeight }: SeasonResult): string {
  const prices = Object.values(assumedTariff).map((price) => formatNumber(price, 2));
  return `Assumed tariff: ${prices.join(' / ')} rand off-peak / standard / peak. V = ${formatNumber(costWeight, 1)}.`;
}

function methodCells(label: string, figures: Partial<Figures>, { range = '', isDelayLimit = false }): string[] {
  const longest = optional(figures.longestDelayHours, 0, ' h');
  return [
    label,
    optional(figures.costPerMonth, 0),
    percent(figures.savedPercent),
    range,
    optional(figures.costPerKwh, 2),
    percent(figures.deferredPercent),
    optional(figures.meanDelayHours, 1, ' h'),
    longest && isDelayLimit ? `< ${longest}` : longest,
    optional(figures.discomfortPerMonth, 0),
  ];
}

/** Each method that the paper reports on is followed by the paper's row. */
export function methodTable({ paper }: Study, { methods }: SeasonResult): TextTable {
  const rows = METHOD_NAMES.flatMap((name) => {
    const range = methods[name].savedPercentRange.map((value) => formatNumber(value, 1)).join(' to ');
    const ours = methodCells(METHOD_LABELS[name], methods[name], name === 'noBattery' ? {} : { range });
    const published = paper.methods[name];
    return published ? [ours, methodCells('  in the paper', published, { isDelayLimit: true })] : [ours];
  });
  const headings = ['', 'Rand/month', 'Saved', 'Seeds', 'Rand/kWh', 'Deferred', 'Mean wait', 'Longest', 'Discomfort'];
  return { headings, rows };
}

export function typeTable({ paper }: Study, { types }: SeasonResult): TextTable {
  const drawn = ({ chargedKwhPerMonth, dischargedKwhPerMonth }: Figures): string =>
    `${formatNumber(chargedKwhPerMonth)} / ${formatNumber(dischargedKwhPerMonth)}`;
  return {
    headings: ['Type', 'Paper saved', 'LOBSC saved', 'kWh in / out', 'Centralised saved', 'kWh in / out'],
    rows: HOME_TYPES.map((type) => [
      TYPE_LABELS[type],
      percent(paper.savedPercentByType[type]),
      ...[types.distributed[type], types.centralised[type]].flatMap((each) => [
        percent(each.savedPercent),
        drawn(each),
      ]),
    ]),
  };
}

export function sweepTable({ sweeps }: SeasonResult, setting: keyof Tuning): TextTable {
  return {
    headings: [SWEEP_WORDS[setting].label, 'Saved', 'Rand/kWh', 'Curtailed', 'Mean wait', 'Longest'],
    rows: sweeps[setting].map((point) => [
      String(point.value),
      percent(point.savedPercent),
      formatNumber(point.costPerKwh, 3),
      percent(point.curtailedPercent),
      optional(point.meanDelayHours, 1, ' h'),
      optional(point.longestDelayHours, 0, ' h'),
    ]),
  };
}

function delayText({ holds, homeCount, tooShortCount, tooLongCount, tightest }: DelayBound): string {
  if (!tightest) return '(29) delay: not tried, as nothing waited.';
  const verdict = holds
    ? `holds in all ${countOf(homeCount, 'run')} of a home`
    : `FAILS. Of ${countOf(homeCount, 'run')} of a home, ${tooLongCount} reach the upper limit and ${tooShortCount} do not pass the lower`;
  const [waited, limit] = [tightest.longestDelayHours, tightest.limitHours].map((hours) => formatNumber(hours));
  return `(29) delay: ${verdict}. At its tightest, a load waited ${waited} h against a limit of ${limit} h.`;
}

function levelText({ holds, reserveKwh, capacityKwh, lowestKwh, highestKwh }: LevelBound): string {
  const range = (from: number, to: number): string => `${formatNumber(from, 1)} to ${formatNumber(to, 1)} kWh`;
  return (
    `(30) level, ${capacityKwh} kWh: ${holds ? 'holds' : 'FAILS'}. Without our limit on grants it ranges from ` +
    `${range(lowestKwh, highestKwh)}; allowed is ${range(reserveKwh, capacityKwh)}.`
  );
}

function costText(byRun: readonly CostBound[]): string {
  const slack = ({ cost, floor, allowedGap }: CostBound): number => allowedGap - (cost - floor);
  const tightest = byRun.reduce((a, b) => (slack(b) < slack(a) ? b : a));
  const [cost, floor, gap] = [tightest.cost, tightest.floor, tightest.allowedGap].map((rand) => formatNumber(rand, 1));
  return (
    `(31) cost: ${tightest.isShown ? 'holds' : 'neither shown nor disproved'}. A slot costs ${cost} rand with ` +
    `discomfort, the optimum is at least ${floor}, and B/V allows a gap of ${gap}.`
  );
}

export function boundTexts({ bounds }: SeasonResult): string[] {
  return [delayText(bounds.delay), ...bounds.level.map(levelText), costText(bounds.cost)];
}
