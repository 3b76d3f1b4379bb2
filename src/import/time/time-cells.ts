import { InputError } from '../../common/explanation';
import { DAY_MS } from '../../common/time';
import { LIMITS } from '../limits';
import { faultAt, quoted } from '../messages';
import { howToSettle, type Reading } from '../reading-options';
import type { Row } from '../table/csv-rows';
import { type Column, cellOf, findColumn, type Table } from '../table/table';
import { type DateOrder, dateOrderOf, parseTime, startOfRange, type WrittenTime } from './time-text';
import { statedZone, type ZoneClock, zoneClock } from './zones';

const REMEMBERED_TIMES = 400_000;
const EARLIEST_MS = Date.UTC(LIMITS.firstYear, 0);
const LATEST_MS = Date.UTC(LIMITS.lastYear + 1, 0);
/** "10:00" or "10h00", or the hours "10-11". */
export const CLOCK_TEXT = /^\d\d?([:h]\d\d|\s?[-–]\s?\d\d?h?$)/;

/** One instant, or the two that a local time can mean in the night when clocks go back. */
export type Instants = number | [earlierMs: number, laterMs: number];

/** A time that the day does not have. It is returned, not thrown, since a row without values may carry it. */
export class MissingTimeError extends InputError {}

/** The periods of a day are counted, and not given by the clock. */
export interface Numbering {
  stepMs: number;
  first: 0 | 1;
  /** By the text of the date. */
  highestByDay: Map<string, number>;
}

export interface TimeColumns {
  /** The whole time or, beside `date`, the time of day or the period's number. */
  clock: Column;
  date?: Column;
  /** Each row's offset or zone. */
  zone?: Column;
  numbering?: Numbering;
  /** In "2026-06-01 10:00-11:00" the last part ends a range, and is no offset from UTC. */
  endsWithRange?: boolean;
  /** 00:00 is written with the date of the day that it ends. */
  midnightEndsDay?: boolean;
  isStampedAtEnd?: boolean;
}

/** For a file with known names, where a column "date" may stand beside the time of day. */
export function namedTimeColumns(table: Table, clock: Column): TimeColumns {
  const date = findColumn(table, 'date') ?? findColumn(table, 'datum');
  return { clock, date: date === clock ? undefined : date };
}

function joinedText(row: Row, { clock, date, zone, numbering, endsWithRange }: TimeColumns): string {
  const cell = cellOf(row, clock);
  const suffix = zone ? ` ${cellOf(row, zone)}` : '';
  if (!date || !(numbering || CLOCK_TEXT.test(cell))) {
    // Most cells are too short or too plain to hold a range, and millions of rows pass here.
    if (cell.length <= 25 && !zone && !endsWithRange && !/ \D/.test(cell)) return cell;
    return (endsWithRange ? cell.replace(/[-–]\d\d?:\d\d$/, '') : startOfRange(cell)) + suffix;
  }
  const day = cellOf(row, date).replace(/[T ]00?:00(:00(\.0+)?)?$/, '');
  if (numbering) return day;
  const start = startOfRange(cell)
    .replace(/^(\d\d?)\s?[-–]\s?\d\d?h?$/, '$1:00')
    .replace(/^(\d\d?[:h]\d\d) ?[-–] ?\d\d?[:h]\d\d$/, '$1');
  return `${day} ${start}${suffix}`;
}

export function timeTextOf(row: Row, columns: TimeColumns): string {
  const text = joinedText(row, columns);
  return columns.midnightEndsDay ? text.replace(/(?<=[ T])00?:00(:00)?$/, '24:00') : text;
}

/** Reads only as far as the first date that can be read in one way alone. */
function dateOrderIn(table: Table, columns: TimeColumns, reading: Reading): DateOrder {
  let doubtful: Row | undefined;
  for (const row of table.rows()) {
    const order = dateOrderOf(timeTextOf(row, columns));
    if (order === 'either') doubtful ??= row;
    else if (order) return order;
  }
  if (reading.dateOrder || !doubtful) return reading.dateOrder ?? 'dmy';
  const fault = `${quoted(timeTextOf(doubtful, columns))} could have the day or the month first.`;
  const cure = `Say which with ${howToSettle('dateOrder', 'dmy', 'mdy')}.`;
  throw faultAt(table.path, doubtful.line, (columns.date ?? columns.clock).name, `${fault} ${cure}`);
}

function timeFault({ path }: Table, { clock }: TimeColumns, line: number, text: string, words: string): InputError {
  return faultAt(path, line, clock.name, `${text === '' ? 'the cell' : quoted(text)} ${words}`);
}

/** Reads a time's text as it is written, before any zone is applied. */
export function writtenTimeReader(
  table: Table,
  columns: TimeColumns,
  reading: Reading,
): (text: string, line: number) => WrittenTime {
  let order: DateOrder | undefined;
  return (text, line) => {
    const fault = (words: string): Error => timeFault(table, columns, line, text, words);
    if (!order && dateOrderOf(text)) order = dateOrderIn(table, columns, reading);
    const time = parseTime(text, order ?? 'dmy');
    if (text === '') throw fault('is empty. Remove rows of notes or units below the header.');
    if (!time)
      throw fault(
        'is not a date and time. Write it like 2026-06-01T10:00:00+02:00, or remove the row if it is a note.',
      );
    if (time.clockMs >= EARLIEST_MS && time.clockMs < LATEST_MS) return time;
    throw fault(`is outside the limit of the years ${LIMITS.firstYear} to ${LIMITS.lastYear}.`);
  };
}

/** A day that is counted to 23 or 25 hours counts the time that has passed. Any other follows the clock. */
function numberedInstants(
  zone: ZoneClock,
  dayMs: number,
  number: number,
  highest: number,
  { stepMs, first }: Numbering,
): number[] {
  // Where clocks go forward at midnight, the day starts as the one before ends.
  const [startMs = 0, endMs = 0] = [dayMs, dayMs + DAY_MS].map(
    (clockMs) => zone.instantsOf(clockMs)[0] ?? (zone.instantsOf(clockMs - 1)[0] as number) + 1,
  );
  const [sinceMs, countedMs] = [(number - first) * stepMs, (highest - first + 1) * stepMs];
  const countsElapsed = endMs - startMs < DAY_MS ? countedMs === endMs - startMs : countedMs > DAY_MS;
  if (countsElapsed) return startMs + sinceMs < endMs ? [startMs + sinceMs] : [];
  return sinceMs < DAY_MS ? zone.instantsOf(dayMs + sinceMs) : [];
}

export function fileZoneOf(table: Table, { clock, date }: TimeColumns, reading: Reading): string | undefined {
  return reading.fileTimeZone ?? statedZone(table, [clock.name, date?.name ?? '']) ?? reading.timeZone;
}

export function timeReader(
  table: Table,
  columns: TimeColumns,
  reading: Reading,
): (row: Row) => Instants | MissingTimeError {
  const { numbering, isStampedAtEnd } = columns;
  const readWritten = writtenTimeReader(table, columns, reading);
  const zoneName = fileZoneOf(table, columns, reading);
  const zone = zoneName === undefined ? undefined : zoneClock(zoneName);
  const remembered = new Map<string, Instants>();

  function localInstants(local: ZoneClock, clockMs: number, text: string, row: Row): number[] {
    if (numbering) {
      const number = cellOf(row, columns.clock);
      if (!/^\d+$/.test(number))
        throw timeFault(table, columns, row.line, number, 'is not the number of an hour or period.');
      return numberedInstants(local, clockMs, Number(number), numbering.highestByDay.get(text) ?? 0, numbering);
    }
    // An interval that ends at a clock change may be stamped by the old clock or by the new.
    const byOldClock = isStampedAtEnd ? local.instantsOf(clockMs - 1).map((timeMs) => timeMs + 1) : [];
    return [...new Set([...byOldClock, ...local.instantsOf(clockMs)])].sort((a, b) => a - b);
  }

  function parse(text: string, row: Row): Instants | MissingTimeError {
    const { clockMs, offsetMs } = readWritten(text, row.line);
    const fault = (words: string): Error => timeFault(table, columns, row.line, text, words);
    if (offsetMs !== undefined && !numbering) return clockMs - offsetMs;
    if (!zone) throw fault('has no offset from UTC. Name its zone, as in --time-zone Europe/Berlin.');
    const [earlierMs, laterMs] = localInstants(zone, clockMs, text, row);
    if (earlierMs !== undefined) return laterMs === undefined ? earlierMs : [earlierMs, laterMs];
    const cause = numbering
      ? `has no period ${cellOf(row, columns.clock)} in ${zoneName}.`
      : `does not exist in ${zoneName}, where the clocks went forward then.`;
    const cure = `Remove the row, or name the file's own zone, as in ${howToSettle('fileTimeZone', 'UTC+1')}.`;
    return new MissingTimeError(fault(`${cause} ${cure}`).message);
  }

  // Every home repeats the same times.
  return (row) => {
    const text = timeTextOf(row, columns);
    const key = numbering ? `${text} ${cellOf(row, columns.clock)}` : text;
    const known = remembered.get(key);
    if (known !== undefined) return known;
    const instants = parse(text, row);
    if (instants instanceof MissingTimeError || remembered.size >= REMEMBERED_TIMES) return instants;
    // A copy, since a slice of a string would keep its whole block of the file in memory.
    remembered.set(Buffer.from(key).toString(), instants);
    return instants;
  };
}
