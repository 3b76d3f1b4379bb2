import { runStudy } from '../../backtest/paper/study';
import { InputError } from '../../common/explanation';
import { paperReport } from '../../web/report/paper-report';
import { progressOn } from '../backtest/progress';
import type { Command, Terminal } from '../command';
import { checkWritable, writeOutput } from '../output-file';
import { summaryOf } from '../paper/summary';
import { parseFlags } from '../parse-flags';

const MAX_SEEDS = 20;
const MAX_DAYS = 365;

const OPTIONS = {
  json: { type: 'boolean', default: false },
  report: { type: 'string' },
  seeds: { type: 'string', default: '3' },
  days: { type: 'string', default: '90' },
} as const;

const USAGE = `Usage: battery-commons paper [options]

Reruns the study of the paper behind the lyapunov strategy on generated homes, and prints our figures beside its own.

  --json               Print the figures as JSON
  --report FILE.html   Write them as a page with charts
  --seeds N            Sets of homes to try, 1 to ${MAX_SEEDS} (default ${OPTIONS.seeds.default})
  --days N             Length of each run, 1 to ${MAX_DAYS} (default ${OPTIONS.days.default}, as in the paper)`;

function countFrom(flag: string, text: string, most: number): number {
  const count = /^\d+$/.test(text) ? Number(text) : 0;
  if (count < 1 || count > most)
    throw new InputError(`${flag} is "${text}", but must be a whole number from 1 to ${most}.`);
  return count;
}

async function run(commandArguments: string[], terminal: Terminal): Promise<number> {
  const { values, positionals } = parseFlags('paper', commandArguments, OPTIONS);
  if (positionals.length > 0) {
    throw new InputError(
      `"${positionals[0]}" is not an option. The study makes its own homes: to replay yours, use "battery-commons backtest".`,
    );
  }
  const size = {
    seeds: countFrom('--seeds', values.seeds, MAX_SEEDS),
    days: countFrom('--days', values.days, MAX_DAYS),
  };
  if (values.report === '') throw new InputError('--report needs a file name.');
  if (values.report !== undefined) checkWritable(values.report);
  const study = runStudy(size, progressOn(terminal)('the study'));
  terminal.out(values.json ? `${JSON.stringify(study, undefined, 2)}\n` : summaryOf(study));
  if (values.report !== undefined) writeOutput(values.report, paperReport(study));
  return 0;
}

export const command: Command = { usage: USAGE, run };
