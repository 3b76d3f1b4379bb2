import { faultAt, quoted } from '../messages';
import { howToSettle, type Reading } from '../reading-options';
import type { Row } from './csv-rows';
import { type Column, cellOf, type Table } from './table';

type Mark = 'point' | 'comma';

export const UNKNOWN_WORDS = /^(unavailable|unknown|none|null|nan|#?n[/.]?[ade]\.?|[-–]+)$/i;
const PLAIN_WITH_POINT = /^-?\d+(\.\d+)?$/;
/** Like 1.234, which is a thousand times as much to a reader with the other decimal mark. */
const TWO_FACED = /^[+-]?[1-9]\d{0,2}[.,]\d{3}$/;
const FORMS: Record<Mark, RegExp> = {
  point: /^[+-]?((\d+|[1-9]\d{0,2}([, ']\d{3})+)(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i,
  comma: /^[+-]?((\d+|[1-9]\d{0,2}([. ']\d{3})+)(,\d*)?|,\d+)(e[+-]?\d+)?$/i,
};

/** Typographic minus signs, spaces and apostrophes become plain ones, and a currency sign or the column's own unit goes. */
function tidy(cell: string, column: Column): string {
  return (column.key.endsWith('kwh') ? cell.replace(/\s?kwh$/i, '') : cell)
    .replace(/[−–]/, '-')
    .replace(/\s?\p{Sc}\s?/u, '')
    .replace(/\s/g, ' ')
    .replaceAll('’', "'");
}

/** With either decimal mark. */
export function isNumberText(cell: string): boolean {
  if (PLAIN_WITH_POINT.test(cell)) return true;
  const text = tidy(cell, { index: 0, name: '', key: 'kwh' });
  return FORMS.point.test(text) || FORMS.comma.test(text);
}

function twoFacedFault(table: Table, row: Row, column: Column): Error {
  const cell = cellOf(row, column);
  const fault = `${quoted(cell)} could have a decimal mark or a thousands separator.`;
  const cure = `Name the decimal mark with ${howToSettle('decimal', 'point', 'comma')}.`;
  return faultAt(table.path, row.line, column.name, `${fault} ${cure}`);
}

/** Reads only as far as the first number that can be read in one way alone. */
function decimalMarkOf(table: Table, columns: Column[], reading: Reading): Mark {
  let doubt: Error | undefined;
  for (const row of table.rows()) {
    for (const column of columns) {
      const cell = tidy(cellOf(row, column), column);
      const fitsPoint = FORMS.point.test(cell);
      if (fitsPoint !== FORMS.comma.test(cell)) return fitsPoint ? 'point' : 'comma';
      if (!TWO_FACED.test(cell)) continue;
      if (table.delimiter === ',' && cell.includes('.')) return 'point';
      doubt ??= twoFacedFault(table, row, column);
    }
  }
  if (doubt && !reading.decimal) throw doubt;
  return reading.decimal ?? 'point';
}

/** The reader gives NaN for a cell that is empty or matches `unknown`. */
export function numberReader(
  table: Table,
  columns: Column[],
  reading: Reading,
  unknown?: RegExp,
): (row: Row, column: Column) => number {
  const mark = decimalMarkOf(table, columns, reading);
  const [decimalSign, groupSign] = mark === 'point' ? ['.', ','] : [',', '.'];
  return (row, column) => {
    const cell = cellOf(row, column);
    if (mark === 'point' && PLAIN_WITH_POINT.test(cell)) return Number(cell);
    if (cell === '' || unknown?.test(cell)) return Number.NaN;
    const text = tidy(cell, column);
    if (!FORMS[mark].test(text)) {
      const isOtherMark = FORMS.point.test(text) || FORMS.comma.test(text);
      const fault = isOtherMark ? `does not have the decimal ${mark} of the numbers above it` : 'is not a number';
      throw faultAt(table.path, row.line, column.name, `${quoted(cell)} ${fault}.`);
    }
    if (reading.decimal !== mark && text.includes(groupSign) && TWO_FACED.test(text)) {
      throw twoFacedFault(table, row, column);
    }
    return Number(text.replaceAll(groupSign, '').replace(/[ ']/g, '').replace(decimalSign, '.'));
  };
}
