// Turns a sheet of an xlsx workbook into comma-separated text, in which each row keeps its number.
import { InputError } from '../../common/explanation';
import { DAY_MS, SECOND_MS } from '../../common/time';
import { LIMITS } from '../limits';
import { counted, listed, quotedName } from '../messages';
import { howToSettle, type Reading } from '../reading-options';
import { type Archive, checkUnpackedSize } from './archive';
import { checkColumnCount } from './csv-rows';
import { BLOCK_BYTES, decoded, type TextFile } from './text-file';
import { readXml, type XmlAttributes, type XmlListener } from './xml';

export const WORKBOOK_PART = 'xl/workbook.xml';
/** The formats for dates and times that a workbook need not spell out. */
const BUILT_IN_FORMATS: Record<string, string> = {
  14: 'd',
  15: 'd',
  16: 'd',
  17: 'y',
  18: 'h',
  19: 'h',
  20: 'h',
  21: 'h',
  22: 'd h',
  45: 's',
  46: 'h',
  47: 's',
};

type ReadPart = (name: string, listener: XmlListener) => void;
type CellText = (cell: XmlAttributes, value: string) => string;

interface Sheet {
  name: string;
  blocks: string[];
  rowCount: number;
}

/** For each style of cell, the letters of its number format. */
function formatsOf(read: ReadPart): string[] {
  const codes = new Map(Object.entries(BUILT_IN_FORMATS));
  const formats: string[] = [];
  read('xl/styles.xml', {
    open(name, { numFmtId = '', formatCode = '' }, parents) {
      if (parents.at(-1) === 'numFmts')
        codes.set(numFmtId, formatCode.replace(/"[^"]*"|\[(?!h)[^\]]*\]|[\\_*]./gi, ''));
      if (name === 'xf' && parents.at(-1) === 'cellXfs') formats.push(codes.get(numFmtId)?.toLowerCase() ?? '');
    },
  });
  return formats;
}

function sharedTextsOf(read: ReadPart): string[] {
  const texts: string[] = [];
  read('xl/sharedStrings.xml', {
    open: (name) => name === 'si' && texts.push(''),
    close(name, text, parents) {
      if (name === 't' && parents.at(-1) !== 'rPh') texts[texts.length - 1] += text;
    },
  });
  return texts;
}

function cellTextReader(read: ReadPart, epochMs: number): CellText {
  const [formats, texts] = [formatsOf(read), sharedTextsOf(read)];
  return ({ t: type = 'n', s: style = '0' }, value) => {
    if (type === 's') return texts[Number(value)] ?? '';
    if (type !== 'n' || !Number.isFinite(Number(value))) return value;
    const [days, format = ''] = [Number(value), formats[Number(style)]];
    if (!/[dyhs]/.test(format) || days < 0 || days > 1e6) return String(Number(days.toPrecision(15)));
    const time = new Date(epochMs + Math.round((days * DAY_MS) / SECOND_MS) * SECOND_MS).toISOString();
    if (days <= 1) return days === 1 ? '24:00:00' : time.slice(11, 19);
    return format.includes('h') || !Number.isInteger(days) ? time.slice(0, 19) : time.slice(0, 10);
  };
}

function columnIndexOf(reference: string): number {
  return [...reference.replace(/\d+$/, '')].reduce((index, letter) => index * 26 + letter.charCodeAt(0) - 64, 0) - 1;
}

function readSheet(path: string, read: (listener: XmlListener) => void, textOf: CellText): Omit<Sheet, 'name'> {
  const blocks: string[] = [];
  let lines: string[] = [];
  let cells: string[] = [];
  let cell: XmlAttributes = {};
  let [value, column, line, lastLine, rowCount, characters, flushedAt] = ['', -1, 0, 1, 0, 0, 0];
  read({
    open(name, attributes) {
      if (name === 'row') [cells, column, line] = [[], -1, Math.max(line + 1, Number(attributes.r) || 0)];
      if (name === 'c')
        [cell, value, column] = [attributes, '', attributes.r ? columnIndexOf(attributes.r) : column + 1];
      if (line > LIMITS.rows)
        throw new InputError(`${path} has more than the limit of ${counted(LIMITS.rows, 'row')}.`);
    },
    close(name, text, parents) {
      if (name === 'v' || (name === 't' && parents.at(-1) !== 'rPh')) value += text;
      if (name === 'c' && value !== '') {
        checkColumnCount(path, line, column + 1);
        const shown = textOf(cell, value);
        // One shared text can fill many cells, so the sheet's text has the limit too.
        characters += shown.length + Math.max(0, column - cells.length) + 1;
        checkUnpackedSize(path, characters);
        cells[column] = /[",\r\n]/.test(shown) ? `"${shown.replaceAll('"', '""').replace(/\s+/g, ' ')}"` : shown;
      }
      if (name !== 'row' || cells.length === 0) return;
      lines.push('\n'.repeat(line - lastLine) + cells.join());
      lastLine = line;
      rowCount++;
      if (characters - flushedAt < BLOCK_BYTES) return;
      blocks.push(lines.join(''));
      [lines, flushedAt] = [[], characters];
    },
  });
  return { blocks: [...blocks, lines.join('')], rowCount };
}

/** A sheet of notes or totals is much shorter than the data. Between sheets of like size, the user chooses. */
function mainSheet(path: string, sheets: Sheet[], reading: Reading): Sheet {
  const [longest, ...others] = sheets.filter(({ rowCount }) => rowCount > 0).sort((a, b) => b.rowCount - a.rowCount);
  if (!longest) throw new InputError(`${path} is empty.`);
  if (others.length === 0) return longest;
  const names = listed(others.map(({ name }) => name));
  if (others.some(({ rowCount }) => rowCount > longest.rowCount / 3)) {
    const cure = `Choose one with ${howToSettle('sheet', 'NAME')}.`;
    throw new InputError(`${path} has the sheets ${quotedName(longest.name)}, ${names}. ${cure}`);
  }
  reading.notices.push(
    `${path}: the sheet ${quotedName(longest.name)} is read, and not ${names}. --sheet chooses another.`,
  );
  return longest;
}

export function openWorkbook(path: string, archive: Archive, reading: Reading): TextFile {
  const read: ReadPart = (name, listener) => {
    const bytes = archive.get(name);
    if (bytes) readXml(`${path} (${name})`, decoded(bytes, 'utf-8'), listener);
  };
  const parts = new Map<string | undefined, string>();
  read('xl/_rels/workbook.xml.rels', {
    open: (_, { Id, Target = '' }) => parts.set(Id, Target.startsWith('/') ? Target.slice(1) : `xl/${Target}`),
  });
  const namesByPart = new Map<string, string>();
  let epochMs = Date.UTC(1899, 11, 30);
  read(WORKBOOK_PART, {
    open(name, attributes) {
      if (name === 'workbookPr' && /^(1|true)$/.test(attributes.date1904 ?? '')) epochMs = Date.UTC(1904, 0, 1);
      const id = Object.entries(attributes).find(([key]) => key.endsWith(':id'))?.[1];
      if (name === 'sheet') namesByPart.set(parts.get(id) ?? '', attributes.name ?? '');
    },
  });
  const wanted = [...namesByPart].filter(([, name]) => name === (reading.sheet ?? name));
  if (wanted.length === 0) {
    throw new InputError(
      `${path} has no sheet ${quotedName(reading.sheet ?? '')}. It has ${listed([...namesByPart.values()])}.`,
    );
  }
  const textOf = cellTextReader(read, epochMs);
  const sheets = wanted.map(([part, name]) => ({
    name,
    ...readSheet(path, (listener) => read(part, listener), textOf),
  }));
  const { blocks } = mainSheet(path, sheets, reading);
  return { path, blocks: () => blocks, delimiter: ',' };
}
