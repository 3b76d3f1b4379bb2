// A table with a row for each day and a column for each period, turned into one with a row for each period.
import { DAY_MS, HOUR_MS, MINUTE_MS } from '../../common/time';
import type { Row } from '../table/csv-rows';
import { type Column, cellOf, firstRows, headerFault, type Table } from '../table/table';
import { isDateText, isTimeText } from '../time/time-text';
import { foldedWords, TIME_WORDS } from '../words';
import { numberingOf, type TimeLayout } from './time-columns';

const FEWEST_PERIODS = 23;
const CLOCK_IN_NAME = /(\d\d?)(?:[:.h](\d\d)(?::00)?|(?= ?[ap]\.?m\b)) ?(?:([ap])\.?m)?/i;
const NUMBER_IN_NAME = /^\D{0,20}?(\d{1,3})(?:\s?[-–]\s?\d\d?)?\D{0,12}$/;

function clockMsIn({ name }: Column): number {
  const [, hour, minute = 0, half] = CLOCK_IN_NAME.exec(name) ?? [];
  const hours = half ? (Number(hour) % 12) + (half.toLowerCase() === 'p' ? 12 : 0) : Number(hour);
  return hours * HOUR_MS + Number(minute) * MINUTE_MS;
}

/** The columns of the day's periods, in order. Whether they are named by their start or their end makes no difference. */
function periodColumns(table: Table): { columns: Column[]; stepMs?: number } | undefined {
  const clocks = table.columns.filter(({ name }) => CLOCK_IN_NAME.test(name));
  if (clocks.length >= FEWEST_PERIODS) {
    const [firstMs = 0, secondMs = 0] = clocks.map(clockMsIn);
    const stepMs = secondMs - firstMs;
    const isRegular = clocks.every((column, index) => (clockMsIn(column) - firstMs - index * stepMs) % DAY_MS === 0);
    if (isRegular && firstMs <= stepMs && clocks.length * stepMs === DAY_MS) return { columns: clocks, stepMs };
    throw headerFault(
      table,
      'the columns of times do not divide one day evenly.',
      'Keep one column for each period of the day.',
    );
  }
  const numberIn = ({ name }: Column): number => Number(NUMBER_IN_NAME.exec(name)?.[1]);
  const numbered = table.columns.filter((column) => numberIn(column) >= 0);
  const first = numbered[0] ? numberIn(numbered[0]) : 0;
  const isCounted =
    numbered.length >= FEWEST_PERIODS &&
    first <= 1 &&
    numbered.every((column, index) => numberIn(column) === first + index);
  return isCounted ? { columns: numbered } : undefined;
}

/** What the names of the periods have in common, such as "Consumption kWh". */
function valueNameOf([column]: Column[]): string {
  const words = (column as Column).name.replace(/\d+([:.h]\d\d)*( ?[ap]\.?m\.?)?|[-–]|\b(h|hours?|to)(?![a-z])/gi, ' ');
  return `Value ${words}`.replace(/\s+/g, ' ').trim();
}

/** Undefined for any other table. */
export function unfoldDays(table: Table): (TimeLayout & { table: Table }) | undefined {
  const periods = periodColumns(table);
  if (!periods) return undefined;
  const sample = firstRows(table, 3);
  // A total for the day is no value of its periods.
  const rest = table.columns.filter(
    (column) => !periods.columns.includes(column) && !/total|totaal|sum|gesamt/.test(column.key),
  );
  const kept = rest.map((column, index) => ({ ...column, index }));
  const holding = (fits: (cell: string) => boolean): Column[] =>
    kept.filter(({ index }) => sample.some((row) => fits(cellOf(row, rest[index] as Column))));
  // Of bare numbers only a day such as 20260601 counts, since an id can look like Unix time.
  const dates =
    [holding(isDateText), holding((cell) => /^(\d{5}|\d{8})$/.test(cell) && isTimeText(cell))].find(
      (found) => found.length > 0,
    ) ?? [];
  const date = dates.find(({ name }) => TIME_WORDS.test(foldedWords(name))) ?? dates[0];
  // Numbered columns beside a time of day are meters, not periods.
  if (!date || sample.some((row) => /[1-9]\d?:\d\d|:[1-9]/.test(cellOf(row, rest[date.index] as Column))))
    return undefined;
  const name = valueNameOf(periods.columns);
  const clock = { index: kept.length, name: 'period', key: 'period' };
  function* rows(): Generator<Row> {
    for (const row of table.rows()) {
      const cells = rest.map((column) => cellOf(row, column));
      for (const [index, column] of (periods?.columns ?? []).entries()) {
        const value = cellOf(row, column);
        if (value !== '') yield { line: row.line, cells: [...cells, String(index + 1), value] };
      }
    }
  }
  const unfolded = { ...table, columns: [...kept, clock, { index: kept.length + 1, name, key: 'value' }], rows };
  const numbering = numberingOf(unfolded, { clock, date }, periods.stepMs);
  return { table: unfolded, time: { clock, date, numbering }, taken: [...dates, clock] };
}
