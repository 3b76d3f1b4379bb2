import type { BacktestResult, HomeResult, SizeResult } from '../../backtest/result';
import type { Scenario } from '../../backtest/scenario';
import { decimalsOf } from '../../billing/logic/currency';
import { sum } from '../../common/numbers';
import { DAY_MS } from '../../common/time';
import type { Strategy } from '../../planning/market/terms';
import { countOf, formatMoney, formatNumber, formatPercent, formatSize, formatTime } from '../format';
import type { Html } from '../html';
import { bulletList, keyFigures, note, paragraph, reportPage, section } from './page';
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

const STRATEGY_TEXTS: Record<Strategy, [name: string, explanation: string]> = {
  planned: ['Planned', 'From published prices and the site’s own past'],
  lyapunov: ['Lyapunov', 'From the state of charge alone'],
  'self-consumption': ['Self-consumption', 'What an inverter does by itself'],
};

function moneyIn({ currency }: Scenario): (amount: number) => string {
  const decimals = decimalsOf(currency);
  return (amount) => formatMoney(amount, currency, decimals);
}

/** A home that earns more than it spends has no bill to take a share of. */
function shareSaved(alone: number, bill: number): string | undefined {
  return alone > 0 ? formatPercent((alone - bill) / alone) : undefined;
}

function headline({ scenario, result: { cost, capturedPercent } }: BacktestReport): Html {
  const saved = cost.alone - cost.actual;
  const outcome = saved < 0 ? 'lost' : 'saved';
  const homeCount = scenario.homes.length;
  const money = (amount: number): string =>
    amount >= 100 ? formatMoney(amount, scenario.currency, 0) : moneyIn(scenario)(amount);
  const days = countOf(Math.max(1, Math.round((scenario.slotCount * scenario.slotMs) / DAY_MS)), 'day');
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

function homesSection({ scenario, result: { homes } }: BacktestReport): Html {
  const money = moneyIn(scenario);
  const cellsOf = ({ id, alone, bill }: HomeResult): Row['cells'] => [
    id,
    money(alone),
    money(bill),
    money(alone - bill),
    shareSaved(alone, bill) ?? '–',
  ];
  const worseOff = homes.filter(({ alone, bill }) => bill - alone >= 0.005).length;
  const all = { id: 'All', alone: sum(homes.map(({ alone }) => alone)), bill: sum(homes.map(({ bill }) => bill)) };
  return section(
    'What each home saves',
    paragraph(
      worseOff === 0
        ? 'No home pays more than it would alone.'
        : `${countOf(worseOff, 'home')} would pay more than alone.`,
    ),
    table({
      headings: ['Home', 'Alone', 'Together', 'Saved', '%'],
      rows: homes.map((home) => ({ cells: cellsOf(home), bar: home.alone - home.bill })),
      total: cellsOf(all),
    }),
    note(
      `${scenario.battery ? `A bill includes the home’s share of the battery’s earnings, divided ${scenario.shares ? 'by ownership' : 'equally'}. ` : ''}A negative bill is a credit.`,
    ),
  );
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
  const { battery, sharingFeePerKwh, currency, notices } = scenario;
  const { delays, overLimitKwh } = result;
  const kwh = (energyKwh: number): string => `${formatNumber(energyKwh)} kWh`;
  const perKwh = (price: number): string => `${formatMoney(price, currency, 3)} per kWh`;
  const facts = [
    `The readings were replayed through the controller that runs live, with the ${result.strategy} strategy and ${result.sharing} sharing. It saw only the past, the present and prices already published.`,
    battery &&
      `The battery holds ${formatSize(battery.capacityKwh)}, charges at up to ${formatNumber(battery.chargeKw, 1)} kW and returns ${formatPercent(battery.chargeEfficiency * battery.dischargeEfficiency)} of what goes in. It made ${countOf(Math.round(result.batteryCycles), 'full cycle')}. ${battery.wearPerKwh > 0 ? `Wear costs ${perKwh(battery.wearPerKwh)}.` : 'No cost is counted for its wear.'}`,
    delays &&
      `Of ${kwh(delays.flexibleKwh)} that could wait, ${kwh(delays.shiftedKwh)} did: ${formatNumber(delays.meanHours, 1)} hours on average, and ${formatNumber(delays.longestHours, 1)} at most.`,
    sharingFeePerKwh > 0 && `Shared energy bears a fee of ${perKwh(sharingFeePerKwh)}.`,
    overLimitKwh >= 0.5 && `${kwh(overLimitKwh)} could not be kept within the site’s import limit.`,
    'Costs leave out standing charges and the price of the equipment. Other years will have other weather and prices.',
    ...notices,
  ];
  return section('How this was worked out', bulletList(facts.filter((fact) => typeof fact === 'string')));
}

/** One self-contained page, for neighbours who have never heard of the product. */
export function backtestReport(report: BacktestReport): string {
  const { scenario, result, comparison = [], sizes = [], batteryPricePerKwh } = report;
  const { name, homes, startMs, slotCount, slotMs, timeZone } = scenario;
  const [from, to] = [startMs, startMs + slotCount * slotMs - 1].map((timeMs) => formatTime(timeMs, timeZone, 'date'));
  return reportPage({
    title: name,
    subtitle: `What ${homes.length > 1 ? `${countOf(homes.length, 'home')} would have saved together` : 'this home would have saved'}, from ${from} to ${to}`,
    body: [
      headline(report),
      stepsSection(report),
      homes.length > 1 && homesSection(report),
      comparison.length > 1 && strategiesSection(report, comparison),
      typicalWeekSection(scenario, result.series),
      sizes.length > 0 && sizingSection(scenario, sizes, batteryPricePerKwh),
      methodSection(report),
    ],
  });
}
