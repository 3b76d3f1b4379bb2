import type { Answers } from '../../backtest/questions';
import type { Rules } from '../../backtest/replay';
import type { BacktestResult, HomeResult, SizeResult } from '../../backtest/result';
import type { Scenario } from '../../backtest/scenario';
import { decimalsOf } from '../../billing/logic/currency';
import { DAY_MS, MINUTE_MS } from '../../common/time';
import { countOf, formatNumber, isoDate } from '../../web/format';
import { textTable } from '../text-table';

export type Money = (amount: number) => string;

const NOTICEABLE_KWH = 0.05;
const SEASONS_DAYS = 330;

const percent = (value: number | undefined): string => (value === undefined ? '-' : `${formatNumber(value, 1)}%`);

export function moneyOf({ currency }: Scenario): Money {
  return (amount) => formatNumber(amount, decimalsOf(currency));
}

export function heading(scenario: Scenario, { strategy, sharing }: Rules): string {
  const { name, homes, startMs, slotMs, slotCount, timeZone, battery } = scenario;
  const period = `${isoDate(startMs, timeZone)} to ${isoDate(startMs + slotCount * slotMs - 1, timeZone)}`;
  const store = battery ? `a battery of ${battery.capacityKwh} kWh` : 'no battery';
  return [
    `${name}: ${countOf(homes.length, 'home')} and ${store}, ${period} in ${slotMs / MINUTE_MS}-minute slots`,
    `Strategy ${strategy}, sharing ${sharing}, money in ${scenario.currency}`,
  ].join('\n');
}

function costTable({ battery, flexible }: Scenario, { cost, unshiftedCost }: BacktestResult, money: Money): string {
  const rows: [string, number | undefined][] = [
    ['Each home alone', cost.alone],
    ['Neighbours netted', cost.netted],
    ['With the battery', battery && (flexible ? unshiftedCost : cost.actual)],
    [battery ? 'With the battery and shifting' : 'With shifting', flexible && cost.actual],
    ['The battery in hindsight', battery && cost.hindsight],
  ];
  const cells = rows.flatMap(([label, amount]) =>
    amount === undefined ? [] : [[label, money(amount), money(cost.alone - amount)]],
  );
  return textTable([['', 'Cost', 'Saved'], ...cells]);
}

function findings({ battery, importLimitKw }: Scenario, result: BacktestResult): string {
  const { capturedPercent, batteryCycles, delays, overLimitKwh } = result;
  const kwh = (value: number): string => `${formatNumber(value, value < 100 ? 1 : 0)} kWh`;
  return [
    capturedPercent !== undefined && `Captured: ${percent(capturedPercent)} of what the battery saves in hindsight`,
    battery && `Battery cycles: ${formatNumber(batteryCycles, batteryCycles < 100 ? 1 : 0)}`,
    delays &&
      `Delays: ${kwh(delays.shiftedKwh)} of ${kwh(delays.flexibleKwh)} waited, ${formatNumber(delays.meanHours, 1)} h on average and ${formatNumber(delays.longestHours, 1)} h at most`,
    delays &&
      delays.stillWaitingKwh > NOTICEABLE_KWH &&
      `Still waiting at the end, and in no bill: ${kwh(delays.stillWaitingKwh)}`,
    result.clippedKwh !== undefined && `Clipped or curtailed: ${kwh(result.clippedKwh)}`,
    overLimitKwh > NOTICEABLE_KWH &&
      `Over the import limit of ${importLimitKw} kW: ${kwh(overLimitKwh)} that could neither wait nor come from the battery`,
  ]
    .filter(Boolean)
    .join('\n');
}

export function homeTable(homes: HomeResult[], money: Money): string {
  const rows = homes.map(({ id, alone, bill }) => [id, money(alone), money(bill), money(alone - bill)]);
  return textTable([['Home', 'Alone', 'Bill', 'Saved'], ...rows]);
}

function strategyTable(comparison: BacktestResult[], money: Money): string {
  const rows = comparison.map(({ strategy, cost, capturedPercent, batteryCycles }) => [
    strategy,
    money(cost.actual),
    money(cost.alone - cost.actual),
    percent(capturedPercent),
    formatNumber(batteryCycles),
  ]);
  return textTable([['Strategy', 'Cost', 'Saved', 'Captured', 'Cycles'], ...rows]);
}

export function sizeTable(scenario: Scenario, sizes: SizeResult[], money: Money): string {
  const hasPayback = sizes.some(({ paybackYears }) => paybackYears !== undefined);
  const rows = sizes.map(({ battery, savedPerYear, cyclesPerYear, paybackYears }, index) => {
    const smaller = sizes[index - 1];
    const addedKwh = battery.capacityKwh - (smaller?.battery.capacityKwh ?? 0);
    return [
      `${battery.capacityKwh} kWh`,
      money(savedPerYear),
      money((savedPerYear - (smaller?.savedPerYear ?? 0)) / addedKwh),
      formatNumber(cyclesPerYear),
      ...(hasPayback ? [paybackYears === undefined ? 'never' : formatNumber(paybackYears, 1)] : []),
    ];
  });
  const header = [
    'Battery',
    'Saves a year',
    'Per added kWh',
    'Cycles a year',
    ...(hasPayback ? ['Years to pay back'] : []),
  ];
  const days = (scenario.slotCount * scenario.slotMs) / DAY_MS;
  const caution =
    days < SEASONS_DAYS ? `\nScaled up from ${countOf(Math.ceil(days), 'day')}: other seasons will differ.` : '';
  return textTable([header, ...rows]) + caution;
}

export function summaryOf(scenario: Scenario, { result, comparison, sizes }: Answers): string {
  const money = moneyOf(scenario);
  const parts = [
    heading(scenario, result),
    costTable(scenario, result, money),
    findings(scenario, result),
    homeTable(result.homes, money),
    comparison && strategyTable(comparison, money),
    sizes && sizeTable(scenario, sizes, money),
  ];
  return `${parts.filter(Boolean).join('\n\n')}\n`;
}

export function sizesJson(sizes: SizeResult[]): object[] {
  return sizes.map(({ battery, ...size }) => ({ capacityKwh: battery.capacityKwh, ...size }));
}

export function jsonOf({ result, comparison, sizes }: Answers): object {
  return {
    cost: result.cost,
    homes: result.homes,
    clippedKwh: result.clippedKwh,
    strategies: comparison?.map(({ strategy, cost, capturedPercent }) => ({
      strategy,
      cost: cost.actual,
      capturedPercent,
    })),
    sizes: sizes && sizesJson(sizes),
  };
}
