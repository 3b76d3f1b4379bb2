// Whether a row's time is the start or the end of its interval.
import { DAY_MS, HOUR_MS } from '../../common/time';
import type { Reading } from '../reading-options';
import { isTotalRow } from '../series/read-series';
import { cellOf, firstRows, type Table } from '../table/table';
import { fileZoneOf, type TimeColumns, timeTextOf, writtenTimeReader } from '../time/time-cells';
import { startOfRange, type WrittenTime } from '../time/time-text';
import { zoneClock } from '../time/zones';
import { END_WORDS, foldedWords, START_WORDS } from '../words';

/** Five-minute rows of several registers. */
const ROWS_OF_A_DAY = 1500;

export type Stamp = 'start' | 'end';

/** Whether the first day starts after midnight, and goes on from its last hour to a 00:00 of the same date. */
export function midnightEndsDay(table: Table, time: TimeColumns): boolean {
  const texts = firstRows(table, ROWS_OF_A_DAY).map((row) => timeTextOf(row, time));
  const day = /^(.+[ T])(00:(?!00)|0?1:00)/.exec(texts[0] ?? '')?.[1];
  const midnight = texts.findIndex(
    (text) => day && text.startsWith(day) && /^00?:00(:00)?$/.test(text.slice(day.length)),
  );
  return midnight > 0 && texts[midnight - 1]?.startsWith(`${day}23:`) === true;
}

/** By the column's name, or because its cells are ranges or numbered periods. */
export function statedStamp(table: Table, { clock, date, numbering, endsWithRange }: TimeColumns): Stamp | undefined {
  const isRange = (cell: string): boolean =>
    startOfRange(cell) !== cell || (date !== undefined && /^[\d:h]+\s?[-–]\s?\d/.test(cell));
  if (numbering || endsWithRange || firstRows(table, 1).some((row) => isRange(cellOf(row, clock)))) return 'start';
  const words = foldedWords(clock.name);
  if (END_WORDS.test(words)) return 'end';
  return START_WORDS.test(words) ? 'start' : undefined;
}

/**
 * Whole days that run from 00:15 to 00:00 are stamped at the end. A day or more that begins like that and breaks off
 * is doubtful. Anything else shows nothing.
 */
export function stampOfDays(table: Table, time: TimeColumns, reading: Reading): 'end' | 'doubtful' | undefined {
  const read = writtenTimeReader(table, time, reading);
  let earliest: WrittenTime[] = [];
  let last: WrittenTime | undefined;
  for (const row of table.rows()) {
    if (isTotalRow(row)) continue;
    const text = timeTextOf(row, time);
    if (/[ T]24:00/.test(text)) return 'end';
    const written = read(text, row.line);
    if (!last || written.clockMs > last.clockMs) last = written;
    if (written.clockMs >= (earliest[1]?.clockMs ?? Infinity) || written.clockMs === earliest[0]?.clockMs) continue;
    earliest = [...earliest, written].sort((a, b) => a.clockMs - b.clockMs).slice(0, 2);
  }
  const [first, second] = earliest;
  if (!first || !second || !last) return undefined;
  const stepMs = second.clockMs - first.clockMs;
  if (stepMs > HOUR_MS || last.clockMs - first.clockMs < DAY_MS - 2 * HOUR_MS) return undefined;
  // The days may be those of the file's clock, or of the home's.
  const fileZone = zoneClock(fileZoneOf(table, time, reading) ?? 'UTC');
  const homeZone = reading.timeZone === undefined ? fileZone : zoneClock(reading.timeZone);
  const atHome = ({ clockMs, offsetMs }: WrittenTime): number =>
    homeZone.clockAt(offsetMs === undefined ? (fileZone.instantsOf(clockMs)[0] ?? clockMs) : clockMs - offsetMs);
  const views = [
    [atHome(first), atHome(last)],
    [first.clockMs, last.clockMs],
  ].map((clocks) => clocks.map((clockMs) => clockMs % DAY_MS));
  if (views.some(([fromMs]) => fromMs === 0)) return undefined;
  if (views.some(([fromMs, untilMs]) => fromMs === stepMs && untilMs === 0)) return 'end';
  return views.some(([fromMs, untilMs]) => fromMs === stepMs && untilMs !== DAY_MS - stepMs) ? 'doubtful' : undefined;
}
