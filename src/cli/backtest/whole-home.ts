// A whole home's back-test, as text and as JSON.
import type { Scenario } from '../../backtest/scenario';
import { MODELS } from '../../backtest/whole-home/appliances';
import { aloneCostOf, billsOf, comparedRuns, type WholeHomeAnswers } from '../../backtest/whole-home/questions';
import type { Run } from '../../backtest/whole-home/result';
import { countOf, formatNumber, listOf } from '../../web/format';
import { textTable } from '../text-table';
import { heading, homeTable, type Money, moneyOf, sizesJson, sizeTable } from './summary';

function equipment({ wholeHome }: Scenario): string {
  const { appliances = [], powerLimitKw, capacityTariff, solarForecast } = wholeHome ?? {};
  const parts = [
    ...new Set(appliances.map(({ preset }) => `a ${MODELS[preset].label.toLowerCase()}`)),
    powerLimitKw !== undefined && `a power limit of ${powerLimitKw} kW`,
    capacityTariff && 'a capacity tariff',
    solarForecast && `${'kwhByHome' in solarForecast ? 'a' : 'a synthetic'} solar forecast`,
  ].filter((part) => typeof part === 'string');
  return parts.length > 0 ? `\nWith ${listOf(parts)}` : '';
}

function runTable(scenario: Scenario, answers: WholeHomeAnswers, money: Money): string {
  const hasLimit = (scenario.importLimitKw ?? scenario.wholeHome?.powerLimitKw) !== undefined;
  const rows = comparedRuns(scenario, answers).map(({ name, cost, run }) => [
    name,
    money(cost),
    money(answers.baselines.atOnce.cost - cost),
    `${run.lateJobs} of ${run.jobs}`,
    formatNumber(run.peakKw, 1),
    ...(run.peakCharge === undefined ? [] : [money(run.peakCharge)]),
    ...(hasLimit ? [formatNumber(run.overLimitMinutes)] : []),
  ]);
  return textTable([
    [
      '',
      'Cost',
      'Saved',
      'Late jobs',
      'Peak kW',
      ...(scenario.wholeHome?.capacityTariff ? ['Peak charge'] : []),
      ...(hasLimit ? ['Minutes over'] : []),
    ],
    ...rows,
  ]);
}

function findings(scenario: Scenario, answers: WholeHomeAnswers): string {
  const { batteryCycles, inverterWritesPerDay, problems } = answers.live;
  const short = comparedRuns(scenario, answers).filter(({ run }) => run.lateJobs > 0);
  return [
    scenario.battery &&
      `Battery: ${formatNumber(batteryCycles, batteryCycles < 100 ? 1 : 0)} cycles, ${formatNumber(inverterWritesPerDay, 1)} writes to the inverter a day`,
    ...short.map(
      ({ name, run }) => `${name}: late jobs lacked ${formatNumber(run.unmetKwh, 1)} kWh, which is in no bill`,
    ),
    ...problems.map(({ code, count, cause }) => `Problem ${code}, ${countOf(count, 'time')}: ${cause}`),
  ]
    .filter(Boolean)
    .join('\n');
}

export function wholeHomeSummary(scenario: Scenario, answers: WholeHomeAnswers): string {
  const { rules, baselines, comparison, sizes } = answers;
  const money = moneyOf(scenario);
  const strategies = comparison?.map(({ strategy, run: { cost, batteryCycles } }) => [
    strategy,
    money(cost),
    money(baselines.atOnce.cost - cost),
    formatNumber(batteryCycles),
  ]);
  const parts = [
    heading(scenario, rules) + equipment(scenario),
    runTable(scenario, answers, money),
    findings(scenario, answers),
    scenario.homes.length > 1 && homeTable(billsOf(answers), money),
    strategies && textTable([['Strategy', 'Cost', 'Saved', 'Cycles'], ...strategies]),
    sizes && sizeTable(scenario, sizes, money),
  ];
  return `${parts.filter(Boolean).join('\n\n')}\n`;
}

export function wholeHomeJson(answers: WholeHomeAnswers): object {
  const { plain, baselines, live, comparison, sizes } = answers;
  const each = (figure: keyof Run): object =>
    Object.fromEntries(Object.entries({ ...baselines, actual: live }).map(([name, run]) => [name, run[figure]]));
  return {
    cost: { alone: aloneCostOf(plain), ...each('cost') },
    homes: billsOf(answers),
    jobs: live.jobs,
    lateJobs: each('lateJobs'),
    unmetKwh: each('unmetKwh'),
    peakKw: each('peakKw'),
    peakCharge: live.peakCharge === undefined ? undefined : each('peakCharge'),
    overLimitMinutes: each('overLimitMinutes'),
    inverterWritesPerDay: live.inverterWritesPerDay,
    problems: live.problems.map(({ code, count }) => ({ code, count })),
    strategies: comparison?.map(({ strategy, run }) => ({ strategy, cost: run.cost })),
    sizes: sizes && sizesJson(sizes),
  };
}
