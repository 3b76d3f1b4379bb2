// Finds the header of a table whose columns have no known names: it is what stands above the rows of times and numbers.
import { isDateText, isTimeText } from '../time/time-text';
import { foldedWords, TIME_WORDS, withoutUnits } from '../words';
import type { Row } from './csv-rows';
import { type Head, isBlank } from './head';
import { isNumberText } from './number-cells';
import type { Header } from './table';

/** A table with this many times of day is no summary, and must not be passed over. */
const REAL_TABLE_ROWS = 20;
const LOOKED_AT_CELLS = 12;

interface Block {
  head: Head;
  /** The index of the first row of data. */
  first: number;
  rowCount: number;
  clockCount: number;
}

const trimmed = ({ cells }: Row): string[] => cells.map((cell) => cell.trim());
const filledCount = ({ cells }: Row): number => cells.filter((cell) => !isBlank(cell)).length;

/** A date that is not the value of a label, as in "From: 1 June", or a number that counts time. */
function isData(row: Row): boolean {
  const cells = trimmed(row).slice(0, LOOKED_AT_CELLS);
  const hasNumber = trimmed(row).some(isNumberText);
  if (cells.some(isDateText)) return hasNumber || isDateText(cells[0] ?? '') || filledCount(row) > 4;
  return cells.filter(isNumberText).length > 1 && cells.some((cell) => /^\d{5}/.test(cell) && isTimeText(cell));
}

/** A row of data with a mistyped date still has numbers where its neighbours have them. */
function isLikeData(row: Row, data: Row): boolean {
  const [cells, others] = [trimmed(row), trimmed(data)];
  const numbers = others.flatMap((cell, index) => (isNumberText(cell) ? [cells[index] ?? ''] : []));
  return numbers.length > 0 && numbers.length < REAL_TABLE_ROWS && numbers.every(isNumberText);
}

/** Runs of data. A header that comes again, as where days were joined, goes on with the same run. */
function blocksOf(head: Head): Block[] {
  const blocks = new Map<string, Block>();
  const areData = head.rows.map(isData);
  let block: Block | undefined;
  head.rows.forEach((row, index) => {
    if (!areData[index]) return;
    const above = head.rows[index - 1];
    if (
      !block ||
      (above &&
        !areData[index - 1] &&
        (filledCount(above) > 1 || isBlank(above.cells[0] ?? '')) &&
        !isLikeData(above, row))
    ) {
      let first = index;
      while (first > 1 && isLikeData(head.rows[first - 1] as Row, row) && !areData[first - 1]) first--;
      const key = head.rows[first - 1]?.cells.join() ?? '';
      block = blocks.get(key) ?? { head, first, rowCount: 0, clockCount: 0 };
      blocks.set(key, block);
    }
    // Cells that another delimiter would divide further are a sign of the wrong one.
    if (row.cells.length > 1 && !row.cells.some((cell) => /[;\t|]/.test(cell))) block.rowCount++;
    else block.rowCount += 0.1;
    if (row.cells.some((cell) => /\d:\d\d/.test(cell))) block.clockCount++;
  });
  return [...blocks.values()];
}

/** Adds rows from the bottom up, while columns lack a name of their own or the row above belongs to the header. */
function headerParts(above: Row[], data: Row): { parts: string[][]; rowCount: number } {
  // A workbook leaves out the empty cells at a row's end, so a row of units may be shorter than the names above it.
  const widths = above.length > 0 ? above.slice(-3).map(({ cells }) => cells.length) : [data.cells.length];
  const width = Math.max(widths.at(-1) as number, Math.min(Math.max(...widths), data.cells.length));
  const parts = Array.from({ length: width }, (): string[] => []);
  const used = parts.filter((_, index) => !isBlank(data.cells[index] ?? ''));
  let rowCount = 0;
  for (const row of above.toReversed()) {
    const counts = new Map<string, number>();
    for (const cells of parts) counts.set(cells.join(), (counts.get(cells.join()) ?? 0) + 1);
    const isShared = parts.map((cells) => rowCount > 0 && (counts.get(cells.join()) as number) > 1);
    const isUnnamed = (cells: string[]): boolean => withoutUnits(cells.join(' ')) === '';
    const isIncomplete = used.some((cells) => isUnnamed(cells) || (counts.get(cells.join()) as number) > 1);
    const cells = trimmed(row);
    const isAdjacent = row.line === (above.at(-1) as Row).line - rowCount;
    const isTitle = cells.slice(1).every(isBlank) || cells.some(isDateText) || cells[0]?.endsWith(':');
    if (rowCount > 0 && (!isAdjacent || isTitle || !(isIncomplete || cells[0] === ''))) break;
    // A row with the same text over every column, such as a device's name, tells none from another.
    const isUniform = rowCount > 0 && used.length > 2 && !isIncomplete && new Set(cells.slice(1)).size === 1;
    let last = '';
    parts.forEach((column, index) => {
      // A cell that spans several columns is saved in the first of them.
      last = cells[index] || (isShared[index] && column.length > 0 && index > 1 ? last : '');
      if (last !== '' && !isUniform) column.unshift(last);
    });
    rowCount++;
  }
  return { parts, rowCount };
}

/** Without rows of data, the likeliest row serves, so that the fault can be named where it is. */
function likeliestHeader(heads: Head[]): Header {
  const score = (row: Row): number =>
    filledCount(row) < 2 ? 0 : 1 + Number(row.cells.some((cell) => TIME_WORDS.test(foldedWords(cell))));
  const candidates = heads.flatMap(({ delimiter, rows }) => rows.map((row) => ({ delimiter, row })));
  const { delimiter, row } = candidates.reduce((best, next) => (score(next.row) > score(best.row) ? next : best));
  return { delimiter, line: row.line, parts: trimmed(row).map((cell) => [cell]), repeatable: [row], preamble: [] };
}

export function findHeader(heads: Head[]): Header {
  const blocks = heads.flatMap(blocksOf);
  if (blocks.length === 0) return likeliestHeader(heads);
  const longest = blocks.reduce((best, next) => (next.rowCount > best.rowCount ? next : best));
  const { head, first } =
    blocks.find((block) => block.head === longest.head && block.clockCount >= REAL_TABLE_ROWS) ?? longest;
  const data = head.rows[first] as Row;
  const above = head.rows.slice(0, first);
  const { parts, rowCount } = headerParts(above, data);
  const repeatable = above.filter((row) => !isData(row));
  // One dated row describes the download, and more are a table of totals.
  const notes = above.length - repeatable.length === 1 ? above : repeatable;
  return {
    delimiter: head.delimiter,
    line: above.at(-1)?.line ?? data.line - 1,
    parts: parts.map((cells, index) =>
      cells.length > 0 || isBlank(data.cells[index] ?? '') || rowCount > 0 ? cells : [`column ${index + 1}`],
    ),
    repeatable,
    preamble: notes.slice(0, notes.length - rowCount),
  };
}
