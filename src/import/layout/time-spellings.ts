// Dates and times of day that look like plain numbers, rewritten in the usual form. Only a column's name shows them.
import type { Row } from '../table/csv-rows';
import { type Column, cellOf, firstRows, type Table } from '../table/table';
import { foldedWords, HOUR_WORDS } from '../words';

const SAMPLE_ROWS = 120;
const CLOCK_WORDS = /\b((start|end)?time|tid|tijd|(uhr)?zeit|klo?|(kellon)?aika|czas|cas)\b/;
const YEAR = /^(year|jahr|jaar|annee|an+o|ar|vuosi|rok)$/;
const MONTH = /^(month|monat|maand|mois|mese?|man[ae]d|kuukausi|miesiac|mesic)$/;
const DAY = /^(day|tag|dag|jour|dia|giorno|paiva|dzien|den)$/;
const MINUTE = /^(min|minut[eo]s?|minuut)$/;
/** "1 PM", "13.15" and "1315", of which a spreadsheet drops the leading zeros. */
const SPELLINGS: [RegExp, (cell: string) => string][] = [
  [/^(0?\d|1[0-2]) ?[ap]\.?m\.?$/i, (cell) => cell.replace(/^\d+ ?/, (hour) => `${hour.trim()}:00 `)],
  [/^([01]?\d|2[0-4])\.[0-5][05]$/, (cell) => cell.replace('.', ':')],
  [/^((([01]?\d|2[0-4])?[0-5])?[05])$/, (cell) => cell.padStart(4, '0').replace(/\d\d$/, ':$&')],
];

type Rewrite = [column: Column, cell: (row: Row) => string];

function clockRewrite(column: Column, rows: Row[]): Rewrite[] {
  const words = foldedWords(column.name);
  if (!(CLOCK_WORDS.test(words) || HOUR_WORDS.test(words)) || /wh?\b/.test(words)) return [];
  const cells = [...new Set(rows.map((row) => cellOf(row, column)))].filter((cell) => cell !== '');
  const [form, respell] = SPELLINGS.find(([pattern]) => cells.every((cell) => pattern.test(cell))) ?? [];
  const hasMinute = (minute: string): boolean => cells.some((cell) => cell.endsWith(minute));
  // Without a 0.40 before it, 0.50 is half an hour.
  if (!form || !respell || cells.length < 3 || (hasMinute('50') && !hasMinute('40'))) return [];
  return [[column, (row) => cellOf(row, column).replace(form, respell)]];
}

/** The last of the columns gets the whole, and the others are emptied. */
function joined(parts: (Column | undefined)[], separator: string): Rewrite[] {
  if (!parts.every((part) => part !== undefined)) return [];
  const whole = (row: Row): string => parts.map((part) => cellOf(row, part).padStart(2, '0')).join(separator);
  const isCounted = (row: Row): boolean => parts.every((part) => /^\d+$/.test(cellOf(row, part)));
  return parts.map((part) => [
    part,
    (row) => (isCounted(row) ? (part === parts.at(-1) ? whole(row) : '') : cellOf(row, part)),
  ]);
}

export function withUsualTimes(table: Table): Table {
  const sample = firstRows(table, SAMPLE_ROWS);
  const counting = (name: RegExp): Column | undefined =>
    table.columns.find(
      (column) => name.test(foldedWords(column.name)) && sample[0] && /^\d{1,4}$/.test(cellOf(sample[0], column)),
    );
  const clock = joined([counting(HOUR_WORDS), counting(MINUTE)], ':');
  const rewrites = [
    ...joined([YEAR, MONTH, DAY].map(counting), '-'),
    ...(clock.length > 0 ? clock : table.columns.flatMap((column) => clockRewrite(column, sample))),
  ];
  if (rewrites.length === 0) return table;
  function* rows(): Generator<Row> {
    for (const row of table.rows()) {
      const cells = [...row.cells];
      for (const [{ index }, cell] of rewrites) cells[index] = cell(row);
      yield { ...row, cells };
    }
  }
  return { ...table, rows };
}
