import { accessSync, constants, writeFileSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { answer, type Progress, type Questions } from '../../backtest/questions';
import type { Scenario } from '../../backtest/scenario';
import { traceCsv } from '../../backtest/trace';
import { answerWholeHome, traceColumns } from '../../backtest/whole-home/questions';
import { InputError } from '../../common/explanation';
import { loadScenario } from '../../import/scenario/load-scenario';
import { fileFault } from '../../import/table/text-file';
import { backtestReport } from '../../web/report/backtest-report';
import { wholeHomeReport } from '../../web/report/whole-home-report';
import { type Flags, readFlags, USAGE } from '../backtest/flags';
import { progressOn } from '../backtest/progress';
import { jsonOf, summaryOf } from '../backtest/summary';
import { wholeHomeJson, wholeHomeSummary } from '../backtest/whole-home';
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

/** The forms in which a back-test's answers can be had. */
interface Outputs {
  summary(): string;
  json(): object;
  trace(): string;
  report(): string;
}

function replayAgents(scenario: Scenario, flags: Flags, progress: Progress): Outputs {
  const answers = answer(scenario, questionsOf(flags, scenario), progress);
  const shown = { ...answers, comparison: flags.compare ? answers.comparison : undefined };
  return {
    summary: () => summaryOf(scenario, shown),
    json: () => jsonOf(shown),
    trace: () => traceCsv(scenario, answers.result.series),
    report: () => backtestReport({ scenario, ...answers, batteryPricePerKwh: flags.batteryPricePerKwh }),
  };
}

async function replayServices(scenario: Scenario, flags: Flags, progress: Progress): Promise<Outputs> {
  // Each replay takes minutes, so a report compares strategies only when asked to.
  const questions = { ...questionsOf(flags, scenario), comparesStrategies: flags.compare };
  const answers = await answerWholeHome(scenario, questions, progress);
  return {
    summary: () => wholeHomeSummary(scenario, answers),
    json: () => wholeHomeJson(answers),
    trace: () => traceCsv(scenario, answers.live.series, traceColumns(answers)),
    report: () => wholeHomeReport(scenario, answers, flags.batteryPricePerKwh),
  };
}

async function run(commandArguments: string[], terminal: Terminal): Promise<number> {
  const flags = readFlags(commandArguments);
  const scenario = await loadScenario(flags.scenarioPath, flags.reading);
  checkOutputs(flags, scenario.sourcePaths ?? []);
  for (const notice of scenario.notices) terminal.err(`Notice: ${notice}\n`);
  const outputs = await (scenario.wholeHome ? replayServices : replayAgents)(scenario, flags, progressOn(terminal));
  if (flags.tracePath !== undefined) write(flags.tracePath, outputs.trace());
  if (flags.reportPath !== undefined) write(flags.reportPath, outputs.report());
  terminal.out(flags.json ? `${JSON.stringify(outputs.json(), undefined, 2)}\n` : outputs.summary());
  return 0;
}

export const command: Command = { usage: USAGE, run };
