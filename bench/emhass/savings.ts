// What each controller saves on measured homes, in four weeks a quarter of a year apart.
import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import { textTable } from '../../src/cli/text-table';
import { sum } from '../../src/common/numbers';
import { DAY_MS, MINUTE_MS } from '../../src/common/time';
import { loadScenario } from '../../src/import/scenario/load-scenario';
import type { Emhass, Job, View } from './peer';
import { playHindsight, playPlanned, type Stretch, savingOf, viewsFromPastDays, viewsOfTheFuture } from './stretch';

const DATA = resolve(__dirname, '../../../shared/data');
const NAMES = ['fontana-tou', 'fontana-dynamic', 'konstanz-flexible'];
const CONTROL_NAME = 'fontana-dynamic';
const FIRST_DAYS = [35, 126, 217, 308];
const FINAL_SHARE = 0.5;

const FORECASTS: Record<string, (week: Stretch) => View[]> = {
  'EMHASS, 14-day mean': (week) => viewsFromPastDays(week, 14),
  'EMHASS, our forecast': (week) => playPlanned(week).views,
};

async function weeksOf(name: string): Promise<Stretch[]> {
  const scenario = await loadScenario(resolve(DATA, `${name}.json`));
  const perDay = DAY_MS / scenario.slotMs;
  return FIRST_DAYS.map((day) => ({ scenario, first: day * perDay, count: 7 * perDay }));
}

function jobFor({ scenario }: Stretch, views: View[]): Job {
  const slotMinutes = scenario.slotMs / MINUTE_MS;
  // Its default gap of 1% is of the whole bill, and could cost it a good part of the saving.
  return { battery: scenario.battery!, slotMinutes, finalShare: FINAL_SHARE, optimalityGap: 0, views };
}

async function compareOn(name: string, emhass: Emhass): Promise<string[][]> {
  const weeks = await weeksOf(name);
  const [{ scenario }] = weeks;
  const scored = (flows: ArrayLike<number>[]) => weeks.map((week, index) => savingOf(week, flows[index]));
  const columns = [scored(weeks.map((week) => playPlanned(week).flowsKwh))];
  for (const viewsOf of Object.values(FORECASTS)) {
    const answers = await emhass(weeks.map((week) => jobFor(week, viewsOf(week))));
    columns.push(scored(answers.map(({ flowsKwh }) => flowsKwh)));
  }
  const possible = scored(weeks.map(playHindsight));
  const row = (label: string, of: (savings: number[]) => number) => [
    label,
    of(possible).toFixed(2),
    ...columns.map((savings) => `${((100 * of(savings)) / of(possible)).toFixed(1)}%`),
  ];
  const dateOf = (day: number) => new Date(scenario.startMs + day * DAY_MS).toISOString().slice(0, 10);
  return [
    [name, `Hindsight, ${scenario.currency}`, 'planned', ...Object.keys(FORECASTS)],
    ...FIRST_DAYS.map((day, index) => row(`Week from ${dateOf(day)}`, (savings) => savings[index])),
    row('All four', sum),
  ];
}

/** Far under 100% would mean that we have set EMHASS up for another problem than the one that is scored. */
async function controlText(emhass: Emhass): Promise<string> {
  const [week] = await weeksOf(CONTROL_NAME);
  const [{ flowsKwh }] = await emhass([jobFor(week, viewsOfTheFuture(week))]);
  const percent = (100 * savingOf(week, flowsKwh)) / savingOf(week, playHindsight(week));
  return `Control: told the true future, EMHASS captures ${percent.toFixed(1)}% in the first week of ${CONTROL_NAME}.`;
}

export async function compareSavings(emhass: Emhass): Promise<void> {
  if (!existsSync(DATA)) return console.log('The savings are skipped: there is no ../shared/data folder.');
  console.log("Share of hindsight's saving. Each scenario takes a few minutes.");
  console.log(`${await controlText(emhass)}\n`);
  for (const name of NAMES) console.log(`${textTable(await compareOn(name, emhass))}\n`);
}
