import type { Scenario } from '../../backtest/scenario';
import { MODELS } from '../../backtest/whole-home/appliances';
import { billsOf, comparedRuns, type WholeHomeAnswers } from '../../backtest/whole-home/questions';
import { sum } from '../../common/numbers';
import { countOf, formatNumber, formatPercent, formatPower, formatSize } from '../format';
import type { Html } from '../html';
import {
  batteryFact,
  daysOf,
  homesSection,
  moneyIn,
  roundMoneyIn,
  STRATEGY_TEXTS,
  scenarioPage,
  WHAT_COSTS_LEAVE_OUT,
} from './backtest-parts';
import { bulletList, keyFigures, note, section } from './page';
import { sizingSection } from './sizing';
import { explained, table } from './table';
import { typicalWeekSection } from './typical-week';

function headline(scenario: Scenario, { baselines, live }: WholeHomeAnswers): Html {
  const money = roundMoneyIn(scenario);
  const against = (cost: number, what: string): { value: string; label: string } => ({
    value: money(Math.abs(cost - live.cost)),
    label: `${cost < live.cost ? 'lost' : 'saved'} ${what}`,
  });
  const { atOnce, nightTimers, middayTimers } = baselines;
  const share = atOnce.cost > 0 ? `, ${formatPercent(Math.abs(1 - live.cost / atOnce.cost))} of the bill` : '';
  const baseline = live.jobs > 0 ? 'running all at once' : 'the inverter alone';
  const figures = [against(atOnce.cost, `in ${daysOf(scenario)} against ${baseline}${share}`)];
  if (live.jobs === 0) return keyFigures(figures);
  return keyFigures([
    ...figures,
    against(Math.min(nightTimers.cost, middayTimers.cost), 'against the better timers'),
    { value: `${formatNumber(live.jobs - live.lateJobs)} of ${formatNumber(live.jobs)}`, label: 'jobs done in time' },
  ]);
}

function comparisonSection(scenario: Scenario, answers: WholeHomeAnswers): Html {
  const money = moneyIn(scenario);
  const hasLimit = (scenario.importLimitKw ?? scenario.wholeHome?.powerLimitKw) !== undefined;
  const rows = comparedRuns(scenario, answers).map(({ name, cost, run }) => ({
    cells: [
      name,
      money(cost),
      money(answers.baselines.atOnce.cost - cost),
      formatNumber(run.lateJobs),
      hasLimit ? formatNumber(run.overLimitMinutes) : formatPower(run.peakKw),
    ],
    bar: cost,
    isMarked: run === answers.live,
  }));
  const notes = [
    scenario.battery && 'Without us, the battery stores spare sun and covers the load, as an inverter does by itself.',
    answers.live.jobs > 0 &&
      'At once, each appliance runs as soon as it has work. Night timers start it between midnight and 04:00, and midday timers at 11:00, where its deadline allows.',
    hasLimit && 'Ideal load management keeps them within the limit.',
  ];
  return section(
    'Compared with doing without',
    table({ headings: ['', 'Cost', 'Saved', 'Late jobs', hasLimit ? 'Minutes over the limit' : 'Peak'], rows }),
    note(notes.filter(Boolean).join(' ')),
  );
}

function appliancesSection({ wholeHome, homes }: Scenario): Html {
  const rows = (wholeHome?.appliances ?? []).map(({ preset, home, from, readyBy, energyKwh, powerKw }) => ({
    cells: [
      homes.length > 1 ? explained(MODELS[preset].label, home ?? 'In each home') : MODELS[preset].label,
      formatSize(energyKwh),
      formatPower(powerKw),
      from,
      readyBy,
    ],
  }));
  return section('The appliances', table({ headings: ['Each day', 'Energy', 'At most', 'From', 'Ready by'], rows }));
}

function strategiesSection(scenario: Scenario, { comparison = [], baselines, live }: WholeHomeAnswers): Html {
  const money = moneyIn(scenario);
  const rows = comparison.map(({ strategy, run }) => ({
    cells: [explained(...STRATEGY_TEXTS[strategy]), money(run.cost), money(baselines.atOnce.cost - run.cost)],
    bar: baselines.atOnce.cost - run.cost,
    isMarked: run === live,
  }));
  return section('Strategies compared', table({ headings: ['Strategy', 'Cost', 'Saved'], rows }));
}

function methodSection(scenario: Scenario, { rules, live }: WholeHomeAnswers): Html {
  const { battery, wholeHome, notices } = scenario;
  const { solarForecast: forecast, powerLimitKw } = wholeHome ?? {};
  const facts = [
    `The readings were played through the services that run live, with the ${rules.strategy} strategy, against simulated devices. They saw only the past, the present${forecast ? ', the solar forecast' : ''} and prices already published.`,
    forecast &&
      'errorPercent' in forecast &&
      `The forecast is synthetic: the measured sun, blurred, off by about ${forecast.errorPercent}% each day, and with a bias of ${forecast.biasPercent}%.`,
    powerLimitKw !== undefined && `A home may draw ${formatPower(powerLimitKw)} at most.`,
    live.peakCharge !== undefined &&
      `Every cost includes the capacity tariff, which charged us ${moneyIn(scenario)(live.peakCharge)}.`,
    batteryFact(scenario, live.batteryCycles),
    battery && `Its inverter was steered by modes, with ${formatNumber(live.inverterWritesPerDay, 1)} writes a day.`,
    live.lateJobs > 0 && `Late jobs lacked ${formatSize(live.unmetKwh)}, which is in no bill.`,
    ...live.problems.map(({ count, cause }) => `A problem was raised ${countOf(count, 'time')}: ${cause}`),
    WHAT_COSTS_LEAVE_OUT,
    ...notices,
  ];
  return section('How this was worked out', bulletList(facts.filter((fact) => typeof fact === 'string')));
}

export function wholeHomeReport(scenario: Scenario, answers: WholeHomeAnswers, batteryPricePerKwh?: number): string {
  const { live, comparison, sizes } = answers;
  const columns = [...live.series.applianceKwh.values()];
  const applianceKwh = columns[0]?.map((_, index) => sum(columns.map((kwh) => kwh[index] as number)));
  return scenarioPage(scenario, [
    headline(scenario, answers),
    comparisonSection(scenario, answers),
    applianceKwh && appliancesSection(scenario),
    scenario.homes.length > 1 && homesSection(scenario, billsOf(answers)),
    comparison && strategiesSection(scenario, answers),
    typicalWeekSection(scenario, live.series, applianceKwh),
    sizes && sizingSection(scenario, sizes, batteryPricePerKwh),
    methodSection(scenario, answers),
  ]);
}
