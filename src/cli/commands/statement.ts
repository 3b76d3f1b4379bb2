import { writeFile } from 'node:fs/promises';
import { extname } from 'node:path';
import { loadLedger } from '../../billing/ledger';
import type { Entry } from '../../billing/logic/entry';
import type { MoneyRules } from '../../billing/logic/facts';
import type { Statement } from '../../billing/logic/statement';
import { readStatement } from '../../billing/read-statement';
import { InputError, messageOf } from '../../common/explanation';
import type { Slot } from '../../common/time';
import type { RecordLog } from '../../platform/store/store';
import { idOf } from '../../sharing/protocol/topics';
import { entryCsv, LINES_HEADER, statementCsv } from '../../web/statement-csv';
import { cautionsOf, homesOf } from '../../web/statement-format';
import { statementHtml } from '../../web/statement-page';
import type { Command } from '../command';
import { DIRECTORY_HELP, findOneLedger } from '../ledger/find-ledgers';
import { periodOf } from '../ledger/period';
import { statementTable } from '../ledger/statement-table';
import { parseFlags } from '../parse-flags';

const FORMATS = ['table', 'csv', 'html', 'json', 'lines'] as const;
type Format = (typeof FORMATS)[number];

const text = { type: 'string' } as const;
const OPTIONS = { month: text, from: text, to: text, home: text, format: text, out: text, neighbourhood: text };

function formatOf(flag: string | undefined, file = ''): Format {
  const wanted = (flag ?? extname(file).slice(1)).toLowerCase().replace(/^htm$/, 'html');
  const format = FORMATS.find((each) => each === wanted);
  if (format || flag === undefined) return format ?? 'table';
  throw new InputError(`--format must be one of ${FORMATS.join(', ')} (found "${flag}").`);
}

function extentOf(log: RecordLog): { rules: MoneyRules; booked: Slot } {
  const { rules, accounts } = loadLedger(log).book;
  const [first, last] = [accounts[0], accounts.at(-1)];
  if (!rules || !first || !last) throw new InputError('The ledger is damaged. Run "battery-commons verify".');
  return { rules, booked: { startMs: first.startMs, endMs: last.endMs } };
}

function render(format: Format, statement: Statement, lines: string[], homeId?: string): string {
  const homes = homesOf(statement, homeId);
  if (format === 'json') return `${JSON.stringify({ ...statement, homes }, undefined, 2)}\n`;
  if (format === 'lines') return LINES_HEADER + lines.join('');
  return { table: statementTable, csv: statementCsv, html: statementHtml }[format](statement, homeId);
}

async function save(file: string, format: Format, output: string): Promise<void> {
  // Without a byte-order mark, Excel misreads names with accents.
  const mark = format === 'csv' || format === 'lines' ? '\ufeff' : '';
  await writeFile(file, mark + output).catch((error) => {
    throw new InputError(`Cannot write ${file}: ${messageOf(error)}.`);
  });
}

export const command: Command = {
  usage: `Usage: battery-commons statement [DIRECTORY] [OPTIONS]

Prints what each home pays, and what it would have paid alone.

${DIRECTORY_HELP}

  --month 2026-06         The period. The default is the latest month in the ledger
  --from DATE, --to DATE  Any period: its first and last day, or times such as 2026-06-01T18:00, in the site's zone
  --home NAME             Only this home
  --format FORMAT         table (default), csv, html (a printable page), json, or lines (a CSV row per slot and home)
  --out FILE              Write to a file. Its ending, such as .csv or .html, sets the format
  --neighbourhood NAME    Which ledger, where there are several

Exits with 1 when the ledger has a fault that may make the figures wrong.`,

  async run(args, terminal) {
    const { values, positionals } = parseFlags('statement', args, OPTIONS);
    const format = formatOf(values.format, values.out);
    const { log } = findOneLedger(positionals, values.neighbourhood);
    const { rules, booked } = extentOf(log);
    const homeId = values.home === undefined ? undefined : idOf(values.home);
    const lines: string[] = [];
    const onEntry = format === 'lines' ? (entry: Entry) => lines.push(entryCsv(entry, homeId)) : undefined;
    const statement = await readStatement(log, periodOf(values, booked, rules.timeZone), rules, onEntry);
    const output = render(format, statement, lines, homeId);
    if (values.out === undefined) terminal.out(output);
    else await save(values.out, format, output);
    for (const caution of cautionsOf(statement)) terminal.err(`${caution}\n`);
    if (values.out !== undefined) terminal.err(`Wrote ${values.out}\n`);
    return statement.warnings.length > 0 ? 1 : 0;
  },
};
