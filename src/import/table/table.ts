import { InputError } from '../../common/explanation';
import { faultAt, listed, quoted, quotedName } from '../messages';
import type { Reading } from '../reading-options';
import { keyOf } from '../words';
import { type Row, rowsOf } from './csv-rows';
import { type Head, headsOf, isBlank } from './head';
import { openFile } from './open-file';
import type { TextFile } from './text-file';

export interface Column {
  index: number;
  /** As the file spells it. */
  name: string;
  key: string;
  /** Its cells in a header of several rows. A flag may name any of them. */
  parts?: string[];
}

export interface Table {
  path: string;
  delimiter: string;
  headerLine: number;
  columns: Column[];
  /** Titles and notes above the header. */
  preamble: Row[];
  /** Reads the file anew, leaving out empty rows, comments and repeats of the header. */
  rows(): Iterable<Row>;
}

export interface Header {
  delimiter: string;
  /** The last line above the data. */
  line: number;
  /** For each column, its cells in the rows of the header. */
  parts: string[][];
  /** Rows that may come again among the data, where files or days were joined. */
  repeatable: Row[];
  preamble: Row[];
}

export function cellOf({ cells }: Row, { index }: Column): string {
  return cells[index]?.trim() ?? '';
}

/** The first row that has most of these names. */
function headerNamed(heads: Head[], names: readonly string[]): Header & { nameCount: number } {
  const wanted = names.map(keyOf);
  const candidates = heads.flatMap(({ delimiter, rows }) =>
    rows.map((row) => {
      const keys = row.cells.filter((cell) => /\p{L}{2}/u.test(cell)).map(keyOf);
      return { delimiter, row, nameCount: wanted.filter((key) => keys.includes(key)).length };
    }),
  );
  const [best] = candidates.sort(
    (a, b) => b.nameCount - a.nameCount || a.row.line - b.row.line || b.row.cells.length - a.row.cells.length,
  );
  const { delimiter, row, nameCount } = best as (typeof candidates)[number];
  const parts = row.cells.map((cell) => [cell.trim()]);
  return { delimiter, line: row.line, parts, repeatable: [row], preamble: [], nameCount };
}

const withoutDigits = (text: string): string => text.replace(/\d/g, '');
const wordsOf = (cells: string[]): string => withoutDigits(keyOf(cells.join()));

function* dataRows(file: TextFile, { delimiter, line, parts, repeatable }: Header): Generator<Row> {
  const width = parts.length;
  const firstCells = new Set(repeatable.map(({ cells }) => withoutDigits(cells[0]?.trim() ?? '')));
  const repeats = new Set(repeatable.map(({ cells }) => wordsOf(cells)));
  for (const row of rowsOf(file, delimiter, line + 1)) {
    const { cells } = row;
    const first = cells[0]?.trim() ?? '';
    if (first === '' && cells.every(isBlank)) continue;
    if (!/^\d/.test(first) && firstCells.has(withoutDigits(first)) && repeats.has(wordsOf(cells))) continue;
    // Old Windows tools end a file with Ctrl-Z.
    if ((first.startsWith('#') || first === '\x1a') && cells.slice(1).every(isBlank)) continue;
    if (cells.length > width && !cells.slice(width).every(isBlank)) {
      const fault = `this row has ${cells.length} cells, and the header has ${width}.`;
      throw faultAt(
        file.path,
        row.line,
        undefined,
        `${fault} Put quotes around a cell with ${quoted(delimiter)} in it.`,
      );
    }
    yield row;
  }
}

export function tableOf(file: TextFile, header: Header): Table {
  const { delimiter, line, preamble } = header;
  const columns = header.parts.map((cells, index) => {
    const parts = cells.filter((cell) => cell !== '');
    return { index, name: parts.join(' '), key: keyOf(parts.join()), parts };
  });
  return { path: file.path, delimiter, headerLine: line, columns, preamble, rows: () => dataRows(file, header) };
}

/** For a file whose columns have known names. It settles the format, the encoding, the delimiter and the header. */
export function openTable(path: string, reading: Reading, names: readonly string[]): Table {
  const file = openFile(path, reading);
  return tableOf(file, headerNamed(headsOf(file), names));
}

/** Undefined unless a row has all these names. */
export function tableNamed(file: TextFile, heads: Head[], names: readonly string[]): Table | undefined {
  const header = headerNamed(heads, names);
  return header.nameCount === names.length ? tableOf(file, header) : undefined;
}

export function firstRows(table: Table, count: number): Row[] {
  const rows: Row[] = [];
  for (const row of table.rows()) if (rows.push(row) === count) break;
  if (rows.length === 0) throw new InputError(`${table.path} has a header but no rows.`);
  return rows;
}

export function headerFault(table: Table, fault: string, cure = ''): InputError {
  const found = `The header has ${listed(table.columns.map(({ name }) => name))}.`;
  return faultAt(table.path, table.headerLine, undefined, `${fault} ${found} ${cure}`.trim());
}

export function findColumn(table: Table, name: string): Column | undefined {
  const key = keyOf(name);
  const whole = table.columns.filter((column) => column.key === key);
  const alike = whole.length > 0 ? whole : table.columns.filter(({ parts }) => parts?.includes(name.trim()));
  // Meters tell "A+" from "A-", which share a key.
  const exact = alike.filter((column) => column.name === name.trim());
  const matches = exact.length > 0 ? exact : alike;
  if (matches.length > 1) throw headerFault(table, `there is more than one column ${quotedName(name)}.`, 'Rename one.');
  return matches[0];
}

export function requireColumn(table: Table, name: string, cure?: string): Column {
  const column = findColumn(table, name);
  if (!column) throw headerFault(table, `there is no column ${quotedName(name)}.`, cure);
  return column;
}

/** Refuses a near miss, since reading a misspelt column as absent would count it as zero. */
export function optionalColumn(table: Table, name: string, nearMiss: RegExp): Column | undefined {
  const column = findColumn(table, name);
  const similar = table.columns.find(({ key }) => nearMiss.test(key));
  if (column || !similar) return column;
  throw faultAt(table.path, table.headerLine, similar.name, `name this column ${name}, in that unit, or remove it.`);
}
