#!/usr/bin/env node
import { InputError, messageOf } from '../common/explanation';
import type { Command, Terminal } from './command';

/** Loaded on demand, so each command starts without the others' libraries. */
const COMMANDS: Record<string, { summary: string; load(): Promise<{ command: Command }> }> = {
  backtest: {
    summary: 'Replay measured homes and see what they would have saved',
    load: () => import('./commands/backtest.js'),
  },
  import: {
    summary: 'Make a scenario from Home Assistant or a meter export',
    load: () => import('./commands/import.js'),
  },
  paper: { summary: "Rerun the paper's study", load: () => import('./commands/paper.js') },
  statement: { summary: 'Print the bills for a period', load: () => import('./commands/statement.js') },
  correct: { summary: 'Add a correction to a ledger', load: () => import('./commands/correct.js') },
  verify: { summary: 'Check a ledger', load: () => import('./commands/verify.js') },
  invite: { summary: 'Give a neighbour a broker account and a join code', load: () => import('./commands/invite.js') },
};

const USAGE = [
  'Usage: battery-commons COMMAND [--help]',
  '',
  ...Object.entries(COMMANDS).map(([name, { summary }]) => `  ${name.padEnd(11)}${summary}`),
].join('\n');

const terminal: Terminal = {
  out: (text) => process.stdout.write(text),
  err: (text) => process.stderr.write(text),
  isInteractive: process.stderr.isTTY === true,
};

const isHelpFlag = (word: string): boolean => word === '--help' || word === '-h';

async function run([name = '--help', ...rest]: string[]): Promise<number> {
  if (isHelpFlag(name)) {
    terminal.out(`${USAGE}\n`);
    return 0;
  }
  const entry = Object.hasOwn(COMMANDS, name) ? COMMANDS[name] : undefined;
  if (!entry) throw new InputError(`There is no command "${name}".\n\n${USAGE}`);
  const { command } = await entry.load();
  if (!rest.some(isHelpFlag)) return command.run(rest, terminal);
  terminal.out(`${command.usage.trimEnd()}\n`);
  return 0;
}

// A reader such as `head` may close the pipe early.
process.stdout.on('error', () => process.exit());

run(process.argv.slice(2)).then(
  (exitCode) => {
    process.exitCode = exitCode;
  },
  (error: unknown) => {
    terminal.err(`battery-commons: ${messageOf(error)}\n`);
    process.exitCode = 1;
  },
);
