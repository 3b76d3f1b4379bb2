import { InputError } from '../../common/explanation';
import { LIMITS } from '../limits';
import { checkColumnCount, checkLineLength, lineBlocks, parseCells, type Row } from './csv-rows';
import type { TextFile } from './text-file';

const DELIMITERS = [',', ';', '\t', '|'];
const HEAD_LINES = 200;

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

/** The first rows that are not empty, as each delimiter that occurs would divide them. */
export function headsOf(file: TextFile): Head[] {
  const lines = headOf(file);
  const declared = /^"?sep=(.)/i.exec(lines[0] ?? '')?.[1];
  const known = declared ?? file.delimiter;
  const present = DELIMITERS.filter((delimiter) => lines.some((text) => text.includes(delimiter)));
  const heads = (known ? [known] : present.length > 0 ? present : [',']).map((delimiter) => {
    const rows = lines.map((text, index) => {
      if (text.length >= LIMITS.columns) {
        checkColumnCount(
          file.path,
          index + 1,
          text.replace(/"[^"]*"/g, '').split(delimiter, LIMITS.columns + 1).length,
        );
      }
      return { line: index + 1, cells: text.includes(delimiter) ? (parseCells(text, delimiter)?.[0] ?? []) : [text] };
    });
    return { delimiter, rows: rows.filter(({ line, cells }) => !cells.every(isBlank) && !(declared && line === 1)) };
  });
  if (heads.some(({ rows }) => rows.length > 0)) return heads;
  throw new InputError(`${file.path} has no header in its first ${HEAD_LINES} lines.`);
}
