// A home with a battery, a car, a water heater and a dishwasher: what each controller saves, and what a decision costs.
import { existsSync } from 'node:fs';
import { playLive } from '../../src/backtest/whole-home/live';
import { playTimers } from '../../src/backtest/whole-home/timers';
import { textTable } from '../../src/cli/text-table';
import { sum } from '../../src/common/numbers';
import { DAY_MS, HOUR_MS } from '../../src/common/time';
import { REAL_TIME_PACE } from '../../src/platform/services/service';
import { costOf, DATA, loadHome, PLANNED, sliceOf, type Trial, trialFrom, withForecast } from '../whole-home/home';
import { optimumOf } from '../whole-home/optimum';
import { type HomeOptions, MEAN_DAYS, playEmhass, STEP_MS } from './home-controller';
import { measurePlanning } from './planning-time';

const POWER_LIMIT_KW = 9.2;
const DATES = ['2016-02-08', '2016-05-09'];
const DAYS = 2;
const TARGET_RATIO = 250;
/** Its default gap of 1% is of the whole bill, and could cost it a good part of the saving. */
const FOR_SAVINGS = { optimalityGap: 0.001, planEveryMs: HOUR_MS };
const FOR_SPEED = { optimalityGap: 0.01, planEveryMs: 5 * HOUR_MS };

/** The scenario runs on for as far as EMHASS looks. */
function trialOf(year, date: string): Trial {
  const trial = trialFrom(year, date, DAYS + 1, MEAN_DAYS);
  return { ...trial, count: (DAYS * DAY_MS) / year.slotMs };
}

async function emhassCost(trial: Trial, options: HomeOptions) {
  const { run, cpuSeconds } = await playEmhass(trial, options);
  return {
    cost: costOf(
      { ...trial, scenario: sliceOf(trial.scenario, trial.first, trial.count), first: 0 },
      run,
      options.storedKwh,
    ),
    run,
    cpuSeconds,
  };
}

async function compareCosts(trials: Trial[]): Promise<void> {
  const columns: number[][] = [];
  for (const trial of trials) {
    const ours = await playLive(trial.scenario, PLANNED);
    const theirs = await emhassCost(trial, { ...FOR_SAVINGS, storedKwh: ours.series.storedKwh[trial.first - 1] });
    const faults = [ours, theirs.run].map(
      ({ lateJobs, overLimitMinutes }) => `${lateJobs} late, ${overLimitMinutes.toFixed(0)} minutes over`,
    );
    console.log(`We: ${faults[0]}. EMHASS: ${faults[1]}, ${sum(theirs.cpuSeconds).toFixed(0)} s of CPU.`);
    columns.push([
      costOf(trial, playTimers(trial.scenario, 'atOnce')),
      theirs.cost,
      costOf(trial, ours),
      await optimumOf(trial),
    ]);
  }
  const totals = columns[0].map((_, row) => sum(columns.map((costs) => costs[row])));
  const rows = ['At once', 'EMHASS', 'Us', 'Hindsight'].map((name, row) => [
    name,
    ...columns.map((costs) => costs[row].toFixed(2)),
    `${((100 * (totals[0] - totals[row])) / (totals[0] - totals[3])).toFixed(1)}%`,
  ]);
  console.log(`${textTable([[`Cost of ${DAYS} days, EUR`, ...DATES, 'Captured'], ...rows])}\n`);
}

/** At the pace of live nodes, and after three days in which they have learned and been compiled. */
async function ourLastDays({ scenario, first, count }: Trial) {
  const learningSlots = (3 * DAY_MS) / scenario.slotMs;
  let stop: ReturnType<typeof measurePlanning> | undefined;
  const onProgress = (doneShare: number) => {
    if (doneShare >= learningSlots / (learningSlots + count)) stop ??= measurePlanning();
  };
  const played = sliceOf(scenario, first - learningSlots, learningSlots + count);
  await playLive(played, PLANNED, { tickMs: REAL_TIME_PACE.tickMs, onProgress });
  return stop!();
}

async function compareDecisions(trials: Trial[]): Promise<void> {
  const peer: number[] = [];
  const ours = { planning: 0, all: 0 };
  let slots = 0;
  for (const trial of trials) {
    // Its first solve builds the model, and is left out.
    peer.push(...(await playEmhass(trial, { ...FOR_SPEED, storedKwh: 1 })).cpuSeconds.slice(1));
    const { planningSeconds, allSeconds } = await ourLastDays(trial);
    Object.assign(ours, { planning: ours.planning + planningSeconds, all: ours.all + allSeconds });
    slots += (DAYS * DAY_MS) / STEP_MS;
  }
  const peerSeconds = sum(peer) / peer.length;
  const row = (name: string, count: number, seconds: number) => [
    name,
    `${count}`,
    (1000 * seconds).toFixed(1),
    `${(peerSeconds / seconds).toFixed(0)}x`,
  ];
  const rows = [
    ['One quarter-hour of a whole home', 'Decisions', 'Mean CPU ms', 'Faster'],
    row('EMHASS, one solve', peer.length, peerSeconds),
    row('Us, all planning in its 90 ticks', slots, ours.planning / slots),
    row('Us, with all else and the simulated devices', slots, ours.all / slots),
  ];
  const verdict = peerSeconds >= (TARGET_RATIO * ours.planning) / slots ? 'met' : 'MISSED';
  console.log(`${textTable(rows)}\nThe target of ${TARGET_RATIO}x for planning is ${verdict}.\n`);
}

export async function compareWholeHome(_emhass: unknown, part?: string): Promise<void> {
  if (!existsSync(DATA)) return console.log('The whole home is skipped: there is no ../shared/data folder.');
  const year = withForecast(await loadHome(POWER_LIMIT_KW));
  const trials = DATES.map((date) => trialOf(year, date));
  if (part !== 'speed') await compareCosts(trials);
  if (part !== 'savings') await compareDecisions(trials);
}
