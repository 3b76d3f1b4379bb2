import { InputError } from '../../common/explanation';
import { LIMITS } from '../limits';
import { checkColumnCount, checkLineLength, lineBlocks, parseCells, type Row } from './csv-rows';
import type { TextFile } from './text-file';

const DELIMITERS = [',', ';', '\t', '|'];
const HEAD_LINES = 200;
const MOST_BROKEN_LINES = 5;

export interface Head {
  delimiter: string;
  rows: Row[];
}

export const isBlank = (cell: string): boolean => cell.trim() === '';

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

/** A cell in quotes may run over a few lines, and its row then has the number of the last. A title may leave a quote open. */
function rowsIn(path: string, lines: string[], delimiter: string): Row[] {
  const rows: Row[] = [];
  for (let index = 0; index < lines.length; index++) {
    const text = lines[index] as string;
    if (text.length >= LIMITS.columns) {
      checkColumnCount(path, index + 1, text.replace(/"[^"]*"/g, '').split(delimiter, LIMITS.columns + 1).length);
    }
    let cells = text.includes(delimiter) ? parseCells(text, delimiter)?.[0] : [text];
    const isOpen = !cells && text.split('"').length % 2 === 0;
    for (let more = 1; isOpen && !cells && more <= MOST_BROKEN_LINES; more++) {
      const joined = lines.slice(index, index + more + 1).join(' ');
      if (joined.split('"').length % 2 === 1) cells = parseCells(joined, delimiter)?.[0];
      if (cells) index += more;
    }
    rows.push({ line: index + 1, cells: cells ?? [] });
  }
  return rows;
}

/** The first rows that are not empty, as each delimiter that occurs would divide them. */
export function headsOf(file: TextFile): Head[] {
  const lines = headOf(file);
  const declared = /^"?sep=(.)/i.exec(lines[0] ?? '')?.[1];
  const known = declared ?? file.delimiter;
  const present = DELIMITERS.filter((delimiter) => lines.some((text) => text.includes(delimiter)));
  const heads = (known ? [known] : present.length > 0 ? present : [',']).map((delimiter) => {
    const rows = rowsIn(file.path, lines, delimiter);
    return { delimiter, rows: rows.filter(({ line, cells }) => !cells.every(isBlank) && !(declared && line === 1)) };
  });
  if (heads.some(({ rows }) => rows.length > 0)) return heads;
  throw new InputError(`${file.path} has no header in its first ${HEAD_LINES} lines.`);
}
