import { Info } from 'luxon';
import { DAY_MS, MINUTE_MS } from '../../common/time';
import { LIMITS } from '../limits';
import { faultAt, quoted } from '../messages';
import { howToSettle, type Reading } from '../reading-options';
import type { Row } from '../table/csv-rows';
import { type Column, cellOf, findColumn, type Table } from '../table/table';
import { type DateOrder, dateOrderOf, parseTime } from './time-text';

const REMEMBERED_TIMES = 400_000;
const EARLIEST_MS = Date.UTC(LIMITS.firstYear, 0);
const LATEST_MS = Date.UTC(LIMITS.lastYear + 1, 0);

/** One instant, or the two that a local time can mean in the night when clocks go back. */
export type Instants = number | [earlierMs: number, laterMs: number];

/** Asking a zone for its offset is slow, so that is done once a day, and again only around a clock change. */
function localTimeReader(zoneName: string): (clockMs: number) => number[] {
  const zone = Info.normalizeZone(zoneName);
  const offsetsByDay = new Map<number, number>();
  const offsetMsOn = (day: number): number => {
    if (!offsetsByDay.has(day)) offsetsByDay.set(day, zone.offset(day * DAY_MS) * MINUTE_MS);
    return offsetsByDay.get(day) as number;
  };
  return (clockMs) => {
    const day = Math.floor(clockMs / DAY_MS);
    const [beforeMs, afterMs] = [offsetMsOn(day - 1), offsetMsOn(day + 2)];
    if (beforeMs === afterMs) return [clockMs - beforeMs];
    return [clockMs - beforeMs, clockMs - afterMs].filter((ms) => ms + zone.offset(ms) * MINUTE_MS === clockMs);
  };
}

/** The time is in one column, or a column "date" stands beside one with the time of day. */
function timeTextReader(table: Table, column: Column): (row: Row) => string {
  const date = findColumn(table, 'date') ?? findColumn(table, 'datum');
  // Of a range such as 10:00 - 10:15 the start counts. Only beside a date column can a bare dash not be an offset.
  if (!date || date === column) return (row) => cellOf(row, column).replace(/ [-–] .*/, '');
  return (row) => {
    const cell = cellOf(row, column);
    return /^\d\d?:\d\d/.test(cell)
      ? `${cellOf(row, date)} ${cell.replace(/^(\d\d?:\d\d) ?[-–] ?\d\d?:\d\d$/, '$1')}`
      : cell;
  };
}

/** Reads only as far as the first date that can be read in one way alone. */
function dateOrderIn(table: Table, column: Column, reading: Reading): DateOrder {
  const textOf = timeTextReader(table, column);
  let doubtful: Row | undefined;
  for (const row of table.rows()) {
    const order = dateOrderOf(textOf(row));
    if (order === 'either') doubtful ??= row;
    else if (order) return order;
  }
  if (reading.dateOrder || !doubtful) return reading.dateOrder ?? 'dmy';
  const fault = `${quoted(textOf(doubtful))} could have the day or the month first.`;
  const cure = `Say which with ${howToSettle('dateOrder', 'dmy', 'mdy')}.`;
  throw faultAt(table.path, doubtful.line, column.name, `${fault} ${cure}`);
}

export function timeReader(table: Table, column: Column, reading: Reading): (row: Row) => Instants {
  const textOf = timeTextReader(table, column);
  const zoneName = reading.fileTimeZone;
  const instantsOf = zoneName === undefined ? undefined : localTimeReader(zoneName);
  const remembered = new Map<string, Instants>();
  let order: DateOrder | undefined;

  function parse(text: string, line: number): Instants {
    const fault = (words: string): Error =>
      faultAt(table.path, line, column.name, `${text === '' ? 'the cell' : quoted(text)} ${words}`);
    if (!order && dateOrderOf(text)) order = dateOrderIn(table, column, reading);
    const time = parseTime(text, order ?? 'dmy');
    if (text === '') throw fault('is empty. Remove rows of notes or units below the header.');
    if (!time) throw fault('is not a date and time. Write it like 2026-06-01T10:00:00+02:00.');
    if (time.clockMs < EARLIEST_MS || time.clockMs >= LATEST_MS) {
      throw fault(`is outside the limit of the years ${LIMITS.firstYear} to ${LIMITS.lastYear}.`);
    }
    if (time.offsetMs !== undefined) return time.clockMs - time.offsetMs;
    if (!instantsOf) throw fault('has no offset from UTC. Name its zone, as in --time-zone Europe/Berlin.');
    const [earlierMs, laterMs] = instantsOf(time.clockMs);
    if (earlierMs !== undefined) return laterMs === undefined ? earlierMs : [earlierMs, laterMs];
    const cure = `Remove the row, or name the file's own zone, as in ${howToSettle('fileTimeZone', 'UTC+1')}.`;
    throw fault(`does not exist in ${zoneName}, where the clocks went forward then. ${cure}`);
  }

  // Every home repeats the same times.
  return (row) => {
    const text = textOf(row);
    const known = remembered.get(text);
    if (known !== undefined) return known;
    const instants = parse(text, row.line);
    // A copy, since a slice of a string would keep its whole block of the file in memory.
    if (remembered.size < REMEMBERED_TIMES) remembered.set(Buffer.from(text).toString(), instants);
    return instants;
  };
}
