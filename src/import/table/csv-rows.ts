import { CsvError, parse } from 'csv-parse/sync';
import { LIMITS } from '../limits';
import { counted, faultAt } from '../messages';
import type { TextFile } from './text-file';

export interface Row {
  /** Where the row starts, counted from 1. */
  line: number;
  cells: string[];
}

/** Undefined when the text ends inside quotes. */
export function parseCells(text: string, delimiter: string): string[][] | undefined {
  // Without quotes CSV is a plain split, which is several times quicker.
  if (!text.includes('"')) return text.split('\n').map((line) => line.split(delimiter));
  const options = { delimiter, record_delimiter: '\n', relax_column_count: true, relax_quotes: true };
  try {
    return parse(`${text}\n`, { ...options, ltrim: delimiter !== '\t' });
  } catch (error) {
    if (error instanceof CsvError) return undefined;
    throw error;
  }
}

function linesIn(cells: string[]): number {
  return cells.reduce((lines, cell) => lines + (cell.includes('\n') ? cell.split('\n').length - 1 : 0), 1);
}

/** Lines, in pieces that end at a line's end. */
export function* lineBlocks(file: TextFile): Generator<string> {
  let rest = '';
  for (const block of file.blocks()) {
    const end = block.lastIndexOf('\n');
    if (end >= 0) yield rest + block.slice(0, end);
    rest = end >= 0 ? block.slice(end + 1) : rest + block;
    // The caller knows the line's number, and refuses it.
    if (rest.length > LIMITS.lineCharacters) break;
  }
  if (rest !== '') yield rest;
}

export function checkLineLength(file: TextFile, line: number, text: string): void {
  if (text.length <= LIMITS.lineCharacters) return;
  const limit = counted(LIMITS.lineCharacters, 'character');
  throw faultAt(file.path, line, undefined, `this line is longer than the limit of ${limit}.`);
}

export function checkColumnCount(path: string, line: number, count: number): void {
  if (count <= LIMITS.columns) return;
  throw faultAt(path, line, undefined, `this line is over the limit of ${counted(LIMITS.columns, 'column')}.`);
}

/** Every row from a line on, with only one block of the file in memory. */
export function* rowsOf(file: TextFile, delimiter: string, firstLine: number): Generator<Row> {
  let line = 1;
  let unclosed = '';
  for (const block of lineBlocks(file)) {
    checkLineLength(file, line, block);
    let text = unclosed + block;
    if (line < firstLine) {
      const lines = text.split('\n');
      const skipped = lines.splice(0, firstLine - line);
      line += skipped.length;
      if (lines.length === 0) continue;
      text = lines.join('\n');
    }
    const records = parseCells(text, delimiter);
    const isSecondTry = unclosed !== '';
    unclosed = records ? '' : `${text}\n`;
    if (!records && isSecondTry && text.length > LIMITS.lineCharacters / 10) break;
    const hasQuotes = text.includes('"');
    for (const cells of records ?? []) {
      checkColumnCount(file.path, line, cells.length);
      yield { line, cells };
      line += hasQuotes ? linesIn(cells) : 1;
    }
  }
  if (unclosed === '') return;
  const opening = unclosed.split('\n').findIndex((text) => parseCells(text, delimiter) === undefined);
  throw faultAt(file.path, line + Math.max(0, opening), undefined, 'a quotation mark opens here and never closes.');
}
