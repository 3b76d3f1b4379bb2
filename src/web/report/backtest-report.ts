import type { BacktestResult, SizeResult } from '../../backtest/result';
import type { Scenario } from '../../backtest/scenario';
import { formatNumber, formatPercent, formatSize } from '../format';
import type { Html } from '../html';
import {
  batteryFact,
  daysOf,
  homesSection,
  moneyIn,
  perKwh,
  roundMoneyIn,
  STRATEGY_TEXTS,
  scenarioPage,
  WHAT_COSTS_LEAVE_OUT,
} from './backtest-parts';
import { bulletList, keyFigures, note, section } from './page';
import { sizingSection } from './sizing';
import { explained, type Row, table } from './table';
import { typicalWeekSection } from './typical-week';

export interface BacktestReport {
  scenario: Scenario;
  result: BacktestResult;
  /** Every strategy's result, that of `result` too. */
  comparison?: BacktestResult[] | undefined;
  sizes?: SizeResult[] | undefined;
  batteryPricePerKwh?: number | undefined;
}

function headline({ scenario, result: { cost, capturedPercent } }: BacktestReport): Html {
  const saved = cost.alone - cost.actual;
  const outcome = saved < 0 ? 'lost' : 'saved';
  const homeCount = scenario.homes.length;
  const money = roundMoneyIn(scenario);
  const days = daysOf(scenario);
  const share =
    cost.alone > 0 ? `, ${formatPercent(Math.abs(saved) / cost.alone)} of the ${homeCount > 1 ? 'bills' : 'bill'}` : '';
  const figures = [
    { value: money(Math.abs(saved)), label: `${outcome} in ${days}${share}` },
    homeCount > 1 && { value: money(Math.abs(saved) / homeCount), label: `${outcome} per home, on average` },
    capturedPercent !== undefined && {
      value: formatPercent(capturedPercent / 100, 1),
      label: `of what the battery could save with the future known${capturedPercent > 100 ? '; waiting adds to it' : ''}`,
    },
  ];
  return keyFigures(figures.filter((figure) => figure !== false));
}

function stepsSection({ scenario, result: { cost, unshiftedCost, delays } }: BacktestReport): Html {
  const { battery, homes } = scenario;
  const money = moneyIn(scenario);
  const isShared = homes.length > 1;
  const storing = battery && `a battery of ${formatSize(battery.capacityKwh)}`;
  const waiting = delays && 'loads that wait';
  const steps: [name: string, cost: number][] = [[isShared ? 'Each home alone' : 'As it is', cost.alone]];
  if (isShared) steps.push(['Sharing spare sun', cost.netted]);
  if (storing && waiting && unshiftedCost !== undefined)
    steps.push([`With ${storing}`, unshiftedCost], [`With ${waiting}`, cost.actual]);
  else if (storing || waiting) steps.push([`With ${[storing, waiting].filter(Boolean).join(' and ')}`, cost.actual]);
  const rows = steps.map(([name, amount], index): Row => {
    const before = steps[index - 1];
    return {
      cells: [name, money(amount), before && money(before[1] - amount)],
      bar: amount,
      isMarked: index === steps.length - 1,
    };
  });
  return section('Where the saving comes from', table({ headings: ['Step by step', 'Cost', 'Step saves'], rows }));
}

function strategiesSection({ scenario, result }: BacktestReport, comparison: BacktestResult[]): Html {
  const money = moneyIn(scenario);
  const row = (name: Html, cost: number, percent: number | undefined): Row => {
    const saved = result.cost.netted - cost;
    return {
      cells: [name, money(cost), money(saved), percent === undefined ? '–' : formatPercent(percent / 100, 1)],
      bar: saved,
    };
  };
  const rows = comparison.map(({ strategy, cost, capturedPercent }) => ({
    ...row(explained(...STRATEGY_TEXTS[strategy]), cost.actual, capturedPercent),
    isMarked: strategy === result.strategy,
  }));
  const hindsight = explained('Hindsight', 'The future known, and nothing waiting');
  if (result.capturedPercent !== undefined)
    rows.push({ ...row(hindsight, result.cost.hindsight, 100), isMarked: false });
  return section(
    'Strategies compared',
    table({ headings: ['Strategy', 'Cost', 'Saved', 'Of hindsight'], rows }),
    note(
      `Saved against no battery and no waiting. The rest of this page uses the strategy in bold.${result.delays ? ' Loads that wait can lift a strategy above hindsight.' : ''}`,
    ),
  );
}

function methodSection({ scenario, result }: BacktestReport): Html {
  const { sharingFeePerKwh, currency, notices } = scenario;
  const { delays, overLimitKwh } = result;
  const kwh = (energyKwh: number): string => `${formatNumber(energyKwh)} kWh`;
  const facts = [
    `The readings were replayed through the controller that runs live, with the ${result.strategy} strategy and ${result.sharing} sharing. It saw only the past, the present and prices already published.`,
    batteryFact(scenario, result.batteryCycles),
    delays &&
      `Of ${kwh(delays.flexibleKwh)} that could wait, ${kwh(delays.shiftedKwh)} did: ${formatNumber(delays.meanHours, 1)} hours on average, and ${formatNumber(delays.longestHours, 1)} at most.`,
    sharingFeePerKwh > 0 && `Shared energy bears a fee of ${perKwh(sharingFeePerKwh, currency)}.`,
    overLimitKwh >= 0.5 && `${kwh(overLimitKwh)} could not be kept within the site’s import limit.`,
    WHAT_COSTS_LEAVE_OUT,
    ...notices,
  ];
  return section('How this was worked out', bulletList(facts.filter((fact) => typeof fact === 'string')));
}

/** One self-contained page, for neighbours who have never heard of the product. */
export function backtestReport(report: BacktestReport): string {
  const { scenario, result, comparison = [], sizes = [], batteryPricePerKwh } = report;
  return scenarioPage(scenario, [
    headline(report),
    stepsSection(report),
    scenario.homes.length > 1 && homesSection(scenario, result.homes),
    comparison.length > 1 && strategiesSection(report, comparison),
    typicalWeekSection(scenario, result.series),
    sizes.length > 0 && sizingSection(scenario, sizes, batteryPricePerKwh),
    methodSection(report),
  ]);
}
