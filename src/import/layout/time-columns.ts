// Finds the columns that give each row's time, by what they hold. Names only choose between columns that fit.
import { DAY_MS, HOUR_MS, MINUTE_MS } from '../../common/time';
import { quotedName } from '../messages';
import type { Row } from '../table/csv-rows';
import { type Column, cellOf, firstRows, headerFault, requireColumn, type Table } from '../table/table';
import { CLOCK_TEXT, type Numbering, type TimeColumns, timeTextOf } from '../time/time-cells';
import { isDateText, isTimeText, ZONE_HOURS } from '../time/time-text';
import { END_WORDS, foldedWords, HOUR_WORDS, PERIOD_WORDS, TIME_WORDS } from '../words';

const SAMPLE_ROWS = 120;
const ZONE_TEXT = new RegExp(
  `^([+-]\\d\\d:?\\d\\d|(utc|gmt)([+-]\\d\\d?(:\\d\\d)?)?|${Object.keys(ZONE_HOURS).join('|')})$`,
  'i',
);

interface Sample {
  column: Column;
  words: string;
  /** The cells that are not empty. */
  cells: string[];
  distinct: number;
}

export interface TimeLayout {
  time: TimeColumns;
  /** All that hold times, such as the end of each interval. They are neither values nor labels. */
  taken: Column[];
}

function sampleOf(column: Column, rows: Row[]): Sample {
  const cells = rows.map((row) => cellOf(row, column)).filter((cell) => cell !== '');
  return { column, words: foldedWords(column.name), cells, distinct: new Set(cells).size };
}

function mostly({ cells }: Sample, fits: (cell: string) => boolean): boolean {
  return cells.slice(0, 3).some(fits) && cells.filter(fits).length >= cells.length / 2;
}

/** A column that hardly changes is a date of issue or the like. Of the others, a start is better than an end. */
function best(samples: Sample[]): Sample | undefined {
  const most = Math.max(...samples.map(({ distinct }) => distinct));
  const lively = samples.filter(({ distinct }) => distinct >= most / 2);
  return lively.find(({ words }) => !END_WORDS.test(words)) ?? lively[0];
}

/** The length of a period follows from how far the days are counted. */
export function numberingOf(table: Table, time: TimeColumns, knownStepMs?: number): Numbering {
  const numbering: Numbering = { stepMs: knownStepMs ?? HOUR_MS, first: 1, highestByDay: new Map() };
  const { highestByDay } = numbering;
  let highest = 0;
  for (const row of table.rows()) {
    const [day, cell] = [timeTextOf(row, { ...time, numbering }), cellOf(row, time.clock)];
    if (!/^\d+$/.test(cell)) continue;
    if (Number(cell) === 0) numbering.first = 0;
    highestByDay.set(day, Math.max(highestByDay.get(day) ?? 0, Number(cell)));
    highest = Math.max(highest, Number(cell));
  }
  const count = highest - numbering.first + 1;
  const stepMs = [60, 30, 15, 10, 5]
    .map((minutes) => minutes * MINUTE_MS)
    .find((lengthMs) => Math.abs(count * lengthMs - DAY_MS) <= HOUR_MS);
  if (knownStepMs || (count < 24 && HOUR_WORDS.test(foldedWords(time.clock.name)))) return numbering;
  if (stepMs) return { ...numbering, stepMs };
  const fault = `${quotedName(time.clock.name)} counts to ${highest}, which is not a day of hours, half-hours or quarter-hours.`;
  throw headerFault(table, fault, 'Name the column of times with --time.');
}

function countsPeriods(sample: Sample): boolean {
  if (sample.distinct < 2 || !mostly(sample, (cell) => /^\d{1,3}$/.test(cell))) return false;
  if (HOUR_WORDS.test(sample.words) || PERIOD_WORDS.test(sample.words)) return !/wh\b/.test(sample.words);
  // Under any other name, it must count one by one.
  const numbers = [...new Set(sample.cells)].map(Number);
  return (
    numbers.length >= 23 &&
    numbers.every((number, index) => number === (numbers[0] as number) + index) &&
    (numbers[0] as number) <= 1
  );
}

export function findTimeColumns(table: Table, chosenName?: string): TimeLayout {
  const rows = firstRows(table, SAMPLE_ROWS);
  const samples = table.columns.map((column) => sampleOf(column, rows));
  const written = samples.filter((sample) => mostly(sample, isDateText));
  // An id can look like Unix time, and a meter's count like a spreadsheet's day.
  const counted = samples.filter((sample) => mostly(sample, isTimeText) && !written.includes(sample));
  const named = counted.filter(({ words }) => TIME_WORDS.test(words) && !/\b(id|wh|kwh|reading)\b/.test(words));
  const unnamed = counted.filter(({ cells, distinct }) => distinct > 1 && /^\d{8}/.test(cells[0] ?? ''));
  const dates = [written, named, unnamed.slice(0, 1)].find((found) => found.length > 0) ?? [];
  const clocks = samples.filter((sample) => !dates.includes(sample) && mostly(sample, (cell) => CLOCK_TEXT.test(cell)));
  const numbers = samples.filter((sample) => !dates.includes(sample) && countsPeriods(sample));
  const zone = samples.find(
    (sample) => /zon|offset|tz|utc/.test(sample.words) && mostly(sample, (cell) => ZONE_TEXT.test(cell)),
  )?.column;

  const chosen = chosenName === undefined ? undefined : samples[requireColumn(table, chosenName).index];
  const namesClock =
    chosen && !dates.includes(chosen) && (clocks.includes(chosen) || mostly(chosen, (cell) => /^\d{1,3}$/.test(cell)));
  const isDayOnly = ({ cells }: Sample): boolean =>
    cells.every((cell) => !/\d[:h]\d\d|\d{10}|^\d+[.,]\d+$/.test(cell.replace(/[T ]00?:00(:00(\.0+)?)?$/, '')));
  const days = dates.filter(isDayOnly);
  const moments = dates.filter((sample) => !days.includes(sample));
  const timeOfDay = namesClock ? chosen : (best(clocks) ?? numbers[0]);
  const moment = best(moments.filter(({ distinct }) => distinct > 1 || !timeOfDay));
  const whole = (namesClock ? undefined : chosen) ?? (namesClock ? undefined : moment);
  const isEnd = END_WORDS.test(timeOfDay?.words ?? '');
  const day =
    whole && days.includes(whole) ? whole : (days.find(({ words }) => END_WORDS.test(words) === isEnd) ?? days[0]);
  const taken = [...dates, ...clocks].map(({ column }) => column).concat(zone ?? []);

  if (day && timeOfDay && (!whole || whole === day)) {
    const time = { clock: timeOfDay.column, date: day.column, zone };
    if (clocks.includes(timeOfDay)) return { time, taken };
    return { time: { ...time, numbering: numberingOf(table, time) }, taken: [...taken, time.clock] };
  }
  const only = whole ?? day ?? samples.find(({ words }) => TIME_WORDS.test(words));
  if (!only) throw headerFault(table, 'no column holds dates and times.', 'Name it with --time.');
  const tails = new Set(only.cells.flatMap((cell) => /:\d\d[-–](\d\d?:\d\d)$/.exec(cell)?.[1] ?? []));
  return { time: { clock: only.column, zone, endsWithRange: tails.size > 2 }, taken: [...taken, only.column] };
}
