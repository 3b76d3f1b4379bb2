// What a whole home saves, and what it costs to run: npm run bench -- whole-home [year|ticks|DATE...] [--limit KW]
import { existsSync } from 'node:fs';
import { parseArgs } from 'node:util';
import { playLive, TICK_MS } from '../src/backtest/whole-home/live';
import type { LiveRun, Run } from '../src/backtest/whole-home/result';
import { playTimers } from '../src/backtest/whole-home/timers';
import { textTable } from '../src/cli/text-table';
import { sum } from '../src/common/numbers';
import { MINUTE_MS, SECOND_MS } from '../src/common/time';
import { costOf, DATA, daysIn, loadHome, PLANNED, type Trial, timed, trialFrom, withForecast } from './whole-home/home';
import { optimumOf } from './whole-home/optimum';

/** Mondays, a quarter of a year apart. */
const WEEKS = ['2016-02-08', '2016-05-09', '2016-08-08', '2016-11-07'];
const LEARNING_DAYS = 7;

type Controller = (scenario: Trial['scenario']) => Promise<Run & Partial<LiveRun>>;

const TIMERS: Record<string, Controller> = {
  'At once': async (scenario) => playTimers(scenario, 'atOnce'),
  'Night timers': async (scenario) => playTimers(scenario, 'nightTimers'),
  'Midday timers': async (scenario) => playTimers(scenario, 'middayTimers'),
};
const OURS: Record<string, Controller> = {
  'Us, no forecast': (scenario) => playLive(scenario, PLANNED),
  'Us, with a forecast': (scenario) => playLive(withForecast(scenario), PLANNED),
};
const BY_TICK: Record<string, Controller> = Object.fromEntries(
  [TICK_MS, MINUTE_MS, 10 * SECOND_MS].map((tickMs) => [
    `Us, a tick of ${tickMs / SECOND_MS} s`,
    (scenario) => playLive(withForecast(scenario), PLANNED, { tickMs }),
  ]),
);

async function compare(trials: Map<string, Trial>, controllers: Record<string, Controller>): Promise<void> {
  const all = [...trials.values()];
  const optima: number[] = [];
  for (const trial of all) optima.push(await optimumOf(trial));
  const money = (costs: number[]) => [...costs, ...(all.length > 1 ? [sum(costs)] : [])].map((cost) => cost.toFixed(2));
  const figures = ['Captured', 'Late', 'Minutes over', 'Writes a day', 'CPU s'];
  const rows = [['Cost, EUR', ...trials.keys(), ...(all.length > 1 ? ['All'] : []), ...figures]];
  let atOnce: number | undefined;
  for (const [name, play] of Object.entries(controllers)) {
    const { result: runs, cpuSeconds } = await timed(async () => {
      const played = [];
      for (const { scenario } of all) played.push(await play(scenario));
      return played;
    });
    const costs = all.map((trial, index) => costOf(trial, runs[index]));
    const total = (key: string) => sum(runs.map((run) => run[key] ?? 0));
    atOnce ??= sum(costs);
    rows.push([
      name,
      ...money(costs),
      `${((100 * (atOnce - sum(costs))) / (atOnce - sum(optima))).toFixed(1)}%`,
      `${total('lateJobs')}`,
      total('overLimitMinutes').toFixed(0),
      (total('inverterWritesPerDay') / runs.length).toFixed(1),
      cpuSeconds.toFixed(1),
    ]);
    for (const { code, count, cause } of runs.flatMap(({ problems = [] }) => problems))
      console.log(`${name}: ${code}, raised ${count} times. ${cause}`);
  }
  console.log(textTable([...rows, ['Hindsight', ...money(optima), '100.0%']]));
  console.log(
    `The last four columns cover all ${sum(all.map(({ scenario }) => daysIn(scenario))).toFixed(0)} days played.`,
  );
}

async function main() {
  if (!existsSync(DATA)) return console.log('Skipped: there is no ../shared/data folder.');
  const { values, positionals } = parseArgs({ options: { limit: { type: 'string' } }, allowPositionals: true });
  const year = await loadHome(values.limit === undefined ? undefined : Number(values.limit));
  const dates = positionals.filter((word) => word !== 'year' && word !== 'ticks');
  const trials = positionals.includes('year')
    ? new Map([['2016', { scenario: year, first: 0, count: year.slotCount }]])
    : new Map((dates.length > 0 ? dates : WEEKS).map((date) => [date, trialFrom(year, date, 7, LEARNING_DAYS)]));
  await compare(trials, { ...TIMERS, ...(positionals.includes('ticks') ? BY_TICK : OURS) });
}

main();
