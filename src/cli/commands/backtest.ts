import { accessSync, constants, writeFileSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { type Answers, answer, type Questions } from '../../backtest/questions';
import type { Scenario } from '../../backtest/scenario';
import { traceCsv } from '../../backtest/trace';
import { InputError } from '../../common/explanation';
import { loadScenario } from '../../import/scenario/load-scenario';
import { fileFault } from '../../import/table/text-file';
import { backtestReport } from '../../web/report/backtest-report';
import { type Flags, readFlags, USAGE } from '../backtest/flags';
import { progressOn } from '../backtest/progress';
import { summaryOf } from '../backtest/summary';
import type { Command, Terminal } from '../command';

/** Tried when a battery price is given without sizes. */
const SIZE_MULTIPLES = [0.25, 0.5, 1, 2];

/** Before the replay, so that a slip of the hand costs neither the wait nor the user's data. */
function checkOutputs({ tracePath, reportPath }: Flags, inputPaths: readonly string[]): void {
  const taken = inputPaths.map((path) => resolve(path));
  for (const path of [tracePath, reportPath]) {
    if (path === undefined) continue;
    if (taken.includes(resolve(path)))
      throw new InputError(`${path} is already used by this back-test. Choose another name.`);
    taken.push(resolve(path));
    try {
      accessSync(dirname(path), constants.W_OK);
    } catch (error) {
      throw fileFault(path, 'written', error);
    }
  }
}

function write(path: string, text: string): void {
  try {
    writeFileSync(path, text);
  } catch (error) {
    throw fileFault(path, 'written', error);
  }
}

function sizesOf({ sizesKwh, batteryPricePerKwh }: Flags, { battery }: Scenario): number[] {
  if (sizesKwh || batteryPricePerKwh === undefined) return sizesKwh ?? [];
  if (!battery)
    throw new InputError('The scenario has no battery, so --battery-price needs --sizes, like --sizes 5,10,20.');
  return SIZE_MULTIPLES.map((multiple) => multiple * battery.capacityKwh);
}

function questionsOf(flags: Flags, scenario: Scenario): Questions {
  const hasReport = flags.reportPath !== undefined;
  return {
    rules: flags.rules,
    separatesShifting: hasReport || !flags.json,
    comparesStrategies: hasReport || flags.compare,
    sizesKwh: sizesOf(flags, scenario),
    batteryPricePerKwh: flags.batteryPricePerKwh,
  };
}

function jsonOf({ result, comparison, sizes }: Answers): string {
  const json = {
    cost: result.cost,
    homes: result.homes,
    strategies: comparison?.map(({ strategy, cost, capturedPercent }) => ({
      strategy,
      cost: cost.actual,
      capturedPercent,
    })),
    sizes: sizes?.map(({ battery, ...size }) => ({ capacityKwh: battery.capacityKwh, ...size })),
  };
  return `${JSON.stringify(json, undefined, 2)}\n`;
}

async function run(commandArguments: string[], terminal: Terminal): Promise<number> {
  const flags = readFlags(commandArguments);
  const scenario = await loadScenario(flags.scenarioPath, flags.reading);
  checkOutputs(flags, scenario.sourcePaths ?? []);
  for (const notice of scenario.notices) terminal.err(`Notice: ${notice}\n`);
  const answers = answer(scenario, questionsOf(flags, scenario), progressOn(terminal));
  if (flags.tracePath !== undefined) write(flags.tracePath, traceCsv(scenario, answers.result.series));
  if (flags.reportPath !== undefined) {
    write(flags.reportPath, backtestReport({ scenario, ...answers, batteryPricePerKwh: flags.batteryPricePerKwh }));
  }
  const shown = { ...answers, comparison: flags.compare ? answers.comparison : undefined };
  terminal.out(flags.json ? jsonOf(shown) : summaryOf(scenario, shown));
  return 0;
}

export const command: Command = { usage: USAGE, run };
