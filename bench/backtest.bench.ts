// What each strategy saves on measured homes, and what a replay costs in time and memory.
import { spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import { backtest, replayAndSettle } from '../src/backtest/backtest';
import { yardsticksOf } from '../src/backtest/site-costs';
import { batteryOfSize } from '../src/backtest/sizes';
import { textTable } from '../src/cli/text-table';
import { loadScenario } from '../src/import/scenario/load-scenario';
import { STRATEGIES } from '../src/planning/market/terms';

const DATA = resolve(__dirname, '../../shared/data');
const NAMES = ['fontana-tou', 'fontana-dynamic', 'fontana-flat', 'konstanz-flexible'];
const PLANNED = { strategy: 'planned', sharing: 'pooled' } as const;
const SCALING_SLOTS = 60 * 24;

const pathOf = (name) => resolve(DATA, `${name}.json`);
const print = (rows) => console.log(`${textTable(rows)}\n`);

function cpuSeconds(work) {
  const before = process.cpuUsage();
  work();
  const { user, system } = process.cpuUsage(before);
  return (user + system) / 1e6;
}

function captureRow(name, scenario) {
  const yardsticks = yardsticksOf(scenario);
  const captured = STRATEGIES.map(
    (strategy) => backtest(scenario, { ...PLANNED, strategy }, yardsticks).capturedPercent,
  );
  return [name, ...captured.map((percent) => `${percent?.toFixed(1)}%`)];
}

/** The built command in a process of its own, from reading the files to printing the bills. */
function wholeRun(name) {
  const report = `process.on('exit', () => console.error(JSON.stringify(process.resourceUsage())));`;
  const main = resolve(__dirname, '../dist/src/cli/main.js');
  const script = `${report} process.argv.splice(1, 0, 'main'); require(${JSON.stringify(main)})`;
  const { status, stderr } = spawnSync(process.execPath, ['-e', script, 'backtest', pathOf(name), '--json'], {
    encoding: 'utf8',
  });
  if (status !== 0) throw new Error(stderr);
  const { userCPUTime, systemCPUTime, maxRSS } = JSON.parse(stderr.trim().split('\n').at(-1)!);
  return [name, ((userCPUTime + systemCPUTime) / 1e6).toFixed(1), (maxRSS / 1024).toFixed(0)];
}

function withHomes(scenario, count) {
  const homes = Array.from({ length: count }, (_, index) => ({
    ...scenario.homes[index % scenario.homes.length],
    id: `home-${index}`,
  }));
  const battery = batteryOfSize(scenario, (scenario.battery.capacityKwh * count) / scenario.homes.length);
  return { ...scenario, homes, battery, slotCount: SCALING_SLOTS };
}

async function main() {
  if (!existsSync(DATA)) return console.log('Skipped: there is no ../shared/data folder.');
  print([['A whole year', 'CPU seconds', 'Peak MB'], ...NAMES.map(wholeRun)]);

  const scenarios = await Promise.all(NAMES.map((name) => loadScenario(pathOf(name))));
  const [, dynamic, , konstanz] = scenarios;
  const rows = NAMES.map((name, index) => captureRow(name, scenarios[index]));
  print([
    ['Share of hindsight', ...STRATEGIES],
    ...rows,
    captureRow('konstanz, nothing shifted', { ...konstanz, flexible: undefined }),
  ]);

  const counts = [12, 120];
  const seconds = counts.map((count) => cpuSeconds(() => replayAndSettle(withHomes(dynamic, count), PLANNED)));
  const scaling = counts.map((count, index) => [
    `${count}`,
    seconds[index].toFixed(2),
    `${(seconds[index] / seconds[0]).toFixed(1)}x`,
  ]);
  print([['Homes, 60 days', 'CPU seconds', 'Against 12'], ...scaling]);
}

main();
