import { textOfCsvCell } from '../../common/csv-text';
import { InputError } from '../../common/explanation';
import { DAY_MS, isoSeconds } from '../../common/time';
import { LIMITS } from '../limits';
import { counted, faultAt, plainName, quoted } from '../messages';
import type { Reading } from '../reading-options';
import type { Row } from '../table/csv-rows';
import { numberReader } from '../table/number-cells';
import { type Column, cellOf, type Table } from '../table/table';
import { MissingTimeError, type TimeColumns, timeReader } from '../time/time-cells';
import { createSeriesBuilder, type Series, type SeriesBuilder, type SeriesTally } from './series-builder';

const TOTAL_ROW = /^(grand )?(total[est]?|totaal|sum|summ[ae]|somm[ae]|suma|gesamt(summe)?|yhteensä|razem):?$/i;
export const ANY_READING: [number, number] = [-1e15, 1e15];

export const isTotalRow = ({ cells }: Row): boolean => TOTAL_ROW.test(cells[0]?.trim() ?? '');

export interface SeriesLayout {
  time: TimeColumns;
  /** Divides the rows among homes or meters. Without it there is one series, named "". */
  name?: Column;
  /** Divides them further. It is added to the series' name. */
  labelOf?(row: Row): string;
  values: Column[];
  /** The lowest and highest value allowed. */
  range: [number, number];
  /** Words that stand for an unknown value, as an empty cell does. */
  unknown?: RegExp;
  skips?(row: Row): boolean;
  /**
   * How many rows may give other values to a time that an earlier row has. In a scenario's own files a few are
   * corrections, and in a log of states each replaces the one before.
   */
  corrections: 'none' | 'few' | 'any';
}

function checkNewName(table: Table, row: Row, column: Column, nameCount: number): void {
  const name = cellOf(row, column);
  const fault = (text: string): Error => faultAt(table.path, row.line, column.name, text);
  if (name === '') throw fault('the cell is empty.');
  if (name.length > LIMITS.nameCharacters) throw fault(`the limit for a name is ${LIMITS.nameCharacters} characters.`);
  if (nameCount >= LIMITS.homes) throw fault(`${quoted(name)} is one more than the limit of ${LIMITS.homes} names.`);
}

/** Adds to `builders` as names appear. A name is tidied only where it is new as it stands. */
function builderFinder(
  table: Table,
  layout: SeriesLayout,
  builders: Map<string, SeriesBuilder>,
): (row: Row) => SeriesBuilder {
  return (row) => {
    const cell = layout.name ? cellOf(row, layout.name) : '';
    const home = builders.has(cell) && !cell.startsWith("'") ? cell : plainName(textOfCsvCell(cell));
    const name = layout.labelOf ? home + layout.labelOf(row) : home;
    const known = builders.get(name);
    if (known) return known;
    if (layout.name) checkNewName(table, row, layout.name, builders.size);
    const builder = createSeriesBuilder(layout.values.length);
    builders.set(name, builder);
    return builder;
  };
}

function report(path: string, tally: SeriesTally, notices: string[]): void {
  const sentences: Record<keyof SeriesTally, [noun: string, treatment: string]> = {
    repeated: ['duplicate row', 'counted once'],
    conflicting: ['duplicate time', 'with other values; the last row in the file counts'],
    unordered: ['unsorted row', 'in an hour that the clocks repeat, taken as the later of the two'],
  };
  for (const [kind, [noun, treatment]] of Object.entries(sentences)) {
    const { count, firstLine } = tally[kind as keyof SeriesTally];
    if (count > 0) notices.push(`${path}: ${counted(count, noun)} (first on line ${firstLine}), ${treatment}.`);
  }
}

/** Points at the longest pause in a series, from the side with fewer rows: that is where a mistyped date lies. */
export function pauseFault(path: string, { timesMs, lines }: Series, fault: string): InputError {
  const pauseMs = (index: number): number => (timesMs[index + 1] as number) - (timesMs[index] as number);
  let longest = 0;
  for (let index = 1; index < timesMs.length - 1; index++) if (pauseMs(index) > pauseMs(longest)) longest = index;
  const stray = longest + 1 < timesMs.length / 2 ? longest : longest + 1;
  const [from, until] = [...timesMs.subarray(longest, longest + 2)].map(isoSeconds);
  const cure = `The longest gap is from ${from} to ${until}: check this row's date, or add what is missing.`;
  return faultAt(path, lines[stray] as number, undefined, `${fault} ${cure}`);
}

function checkSpan(path: string, series: Series): Series {
  const spanMs = (series.timesMs.at(-1) as number) - (series.timesMs[0] as number);
  if (spanMs <= LIMITS.spanYears * 365.25 * DAY_MS) return series;
  throw pauseFault(path, series, `the rows span more than the limit of ${LIMITS.spanYears} years.`);
}

function rangeFault(table: Table, row: Row, column: Column, [lowest, highest]: [number, number]): InputError {
  const range = `${lowest.toLocaleString('en-US')} to ${highest.toLocaleString('en-US')}`;
  return faultAt(table.path, row.line, column.name, `${quoted(cellOf(row, column))} is outside the range ${range}.`);
}

function checkConflicts(
  path: string,
  { conflicting }: SeriesTally,
  rowCount: number,
  { corrections }: SeriesLayout,
): void {
  const allowed = { none: 0, few: Math.max(2, rowCount / 10), any: Infinity }[corrections];
  if (conflicting.count <= allowed) return;
  const fault = `this row has the time of an earlier one, and other values (${counted(conflicting.count, 'such row')} in all).`;
  const cure =
    'If the rows are of different meters, put each in a file of its own. If the clocks went back then, check the time zone. Otherwise remove the wrong rows.';
  throw faultAt(path, conflicting.firstLine, undefined, `${fault} ${cure}`);
}

/** Reads a table's times and numbers, sorted and without duplicates. There is at least one series. */
export function readSeries(table: Table, layout: SeriesLayout, reading: Reading): Map<string, Series> {
  const readTime = timeReader(table, layout.time, reading);
  const readNumber = numberReader(table, layout.values, reading, layout.unknown);
  const [lowest, highest] = layout.range;
  const builders = new Map<string, SeriesBuilder>();
  const builderFor = builderFinder(table, layout, builders);
  let rowCount = 0;
  for (const row of table.rows()) {
    if (layout.skips?.(row)) continue;
    if (isTotalRow(row) && !/\d/.test(cellOf(row, layout.time.date ?? layout.time.clock))) {
      reading.notices.push(`${table.path}: the totals on line ${row.line} are left out.`);
      continue;
    }
    const time = readTime(row);
    const values = layout.values.map((column) => {
      const value = readNumber(row, column);
      if (value < lowest || value > highest) throw rangeFault(table, row, column, layout.range);
      return value;
    });
    if (time instanceof MissingTimeError) {
      // Tables with the same rows for every day leave the hour that the clocks skip empty, or pad it with zeros.
      if (values.every((value) => Number.isNaN(value) || (value === 0 && layout.time.numbering))) continue;
      throw time;
    }
    builderFor(row).add(time, row.line, values);
    rowCount++;
  }
  if (builders.size === 0) throw new InputError(`${table.path} has a header but no rows.`);
  const none = { count: 0, firstLine: 0 };
  const tally: SeriesTally = { repeated: { ...none }, conflicting: { ...none }, unordered: { ...none } };
  const series = new Map<string, Series>();
  for (const [name, builder] of builders) series.set(name, checkSpan(table.path, builder.finish(tally)));
  checkConflicts(table.path, tally, rowCount, layout);
  report(table.path, tally, reading.notices);
  return series;
}
