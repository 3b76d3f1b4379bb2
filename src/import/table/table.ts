import { InputError } from '../../common/explanation';
import { LIMITS } from '../limits';
import { counted, faultAt, listed, quoted } from '../messages';
import type { Reading } from '../reading-options';
import { checkLineLength, lineBlocks, parseCells, type Row, rowsOf } from './csv-rows';
import { openTextFile, type TextFile } from './text-file';

const DELIMITERS = [',', ';', '\t', '|'];
const HEAD_LINES = 100;

export interface Column {
  index: number;
  /** As the file spells it. */
  name: string;
  key: string;
}

export interface Table {
  path: string;
  delimiter: string;
  headerLine: number;
  columns: Column[];
  /** Reads the file anew, leaving out empty rows, comments and repeats of the header. */
  rows(): Iterable<Row>;
}

/** How well a line serves as the header, given the cells of the next line. The first best line is taken. */
export type HeaderScore = (keys: string[], nextCells: string[]) => number;

/** "Load (kWh)" and "load_kwh" have the same key. */
export function keyOf(name: string): string {
  return name
    .normalize('NFKC')
    .toLowerCase()
    .replace(/[^\p{L}\p{N}]/gu, '');
}

export function cellOf({ cells }: Row, { index }: Column): string {
  return cells[index]?.trim() ?? '';
}

const isBlank = (cell: string): boolean => cell.trim() === '';

function headOf(file: TextFile): string[] {
  let lines: string[] = [];
  let characters = 0;
  for (const block of lineBlocks(file)) {
    checkLineLength(file, lines.length + 1, block);
    lines = lines.concat(block.split('\n', HEAD_LINES));
    characters += block.length;
    if (lines.length >= HEAD_LINES || characters > LIMITS.lineCharacters) break;
  }
  return lines.slice(0, HEAD_LINES);
}

function findHeader(file: TextFile, score: HeaderScore): Row & { delimiter: string } {
  const head = headOf(file);
  const crowded = head.findIndex((text) => text.split(/[,;\t|]/, 2 * LIMITS.columns).length === 2 * LIMITS.columns);
  if (crowded >= 0) {
    throw faultAt(
      file.path,
      crowded + 1,
      undefined,
      `this line is over the limit of ${counted(LIMITS.columns, 'column')}.`,
    );
  }
  const declared = /^"?sep=(.)/i.exec(head[0] ?? '')?.[1];
  const candidates = (declared ? [declared] : DELIMITERS).flatMap((delimiter) => {
    const rows = head
      .map((text, index) => ({ line: index + 1, cells: parseCells(text, delimiter)?.[0] ?? [], delimiter }))
      .filter(({ line, cells }) => !cells.every(isBlank) && !(declared && line === 1));
    return rows.map((row, index) => ({ ...row, score: score(row.cells.map(keyOf), rows[index + 1]?.cells ?? []) }));
  });
  const [best] = candidates.sort((a, b) => b.score - a.score || a.line - b.line || b.cells.length - a.cells.length);
  if (!best) throw new InputError(`${file.path} has no header in its first ${HEAD_LINES} lines.`);
  return best;
}

function* dataRows(file: TextFile, header: Row, delimiter: string): Generator<Row> {
  const width = header.cells.length;
  const firstName = header.cells[0]?.trim();
  const headerKey = keyOf(header.cells.join());
  for (const row of rowsOf(file, delimiter, header.line + 1)) {
    const { cells } = row;
    const first = cells[0]?.trim() ?? '';
    if (first === '' && cells.every(isBlank)) continue;
    if (first === firstName && keyOf(cells.join()) === headerKey) continue;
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

/** The one way in for every table: it settles the encoding, the delimiter and where the header is. */
export function openTable(path: string, reading: Reading, score: HeaderScore): Table {
  const file = openTextFile(path, LIMITS.tableBytes, reading);
  const { delimiter, ...header } = findHeader(file, score);
  const columns = header.cells.map((cell, index) => ({ index, name: cell.trim(), key: keyOf(cell) }));
  return { path, delimiter, headerLine: header.line, columns, rows: () => dataRows(file, header, delimiter) };
}

export function headerWith(names: readonly string[]): HeaderScore {
  const wanted = names.map(keyOf);
  return (keys) => wanted.filter((key) => keys.includes(key)).length;
}

export function headerFault(table: Table, fault: string, cure = ''): InputError {
  const found = `The header has ${listed(table.columns.map(({ name }) => name))}.`;
  return faultAt(table.path, table.headerLine, undefined, `${fault} ${found} ${cure}`.trim());
}

export function findColumn(table: Table, name: string): Column | undefined {
  const key = keyOf(name);
  const alike = table.columns.filter((column) => column.key === key);
  // Meters tell "A+" from "A-", which share a key.
  const exact = alike.filter((column) => column.name === name.trim());
  const matches = exact.length > 0 ? exact : alike;
  if (matches.length > 1) throw headerFault(table, `there is more than one column ${quoted(name)}.`, 'Rename one.');
  return matches[0];
}

export function requireColumn(table: Table, name: string, cure?: string): Column {
  const column = findColumn(table, name);
  if (!column) throw headerFault(table, `there is no column ${quoted(name)}.`, cure);
  return column;
}

/** Refuses a near miss, since reading a misspelt column as absent would count it as zero. */
export function optionalColumn(table: Table, name: string, nearMiss: RegExp): Column | undefined {
  const column = findColumn(table, name);
  const similar = table.columns.find(({ key }) => nearMiss.test(key));
  if (column || !similar) return column;
  throw faultAt(table.path, table.headerLine, similar.name, `name this column ${name}, in that unit, or remove it.`);
}
