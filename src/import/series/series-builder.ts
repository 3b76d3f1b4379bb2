import { DAY_MS } from '../../common/time';
import type { Instants } from '../time/time-cells';

/** Rows of one home or meter in order of time, each time once. An unknown value is NaN. */
export interface Series {
  timesMs: Float64Array;
  lines: Uint32Array;
  /** One array for each column that was read. */
  values: Float64Array[];
}

/** What was mended, as the lines concerned: how many, and the first. */
export type SeriesTally = Record<'repeated' | 'conflicting' | 'unordered', { count: number; firstLine: number }>;

export interface SeriesBuilder {
  add(time: Instants, line: number, values: readonly number[]): void;
  finish(tally: SeriesTally): Series;
}

function note(entry: SeriesTally[keyof SeriesTally], line: number): void {
  entry.firstLine = entry.count++ === 0 ? line : Math.min(entry.firstLine, line);
}

interface TwofoldRow {
  row: number;
  earlierMs: number;
  laterMs: number;
}

/** In the hour that clocks repeat, a row is the later one once its time has been seen, or time has stepped back. */
function laterRows(rowsInOrder: TwofoldRow[]): TwofoldRow[] {
  const counts = new Map<number, number>();
  for (const { earlierMs } of rowsInOrder) counts.set(earlierMs, (counts.get(earlierMs) ?? 0) + 1);
  const seen = new Set<number>();
  let previousMs = 0;
  let hasSteppedBack = false;
  return rowsInOrder.filter(({ earlierMs }) => {
    hasSteppedBack = Math.abs(earlierMs - previousMs) < DAY_MS && (hasSteppedBack || earlierMs <= previousMs);
    previousMs = earlierMs;
    const isLater = counts.get(earlierMs) === 1 ? hasSteppedBack : seen.has(earlierMs);
    seen.add(earlierMs);
    return isLater;
  });
}

/** Keeps rows in one typed array, as millions of row objects would not fit in memory. */
export function createSeriesBuilder(columnCount: number): SeriesBuilder {
  const width = columnCount + 2;
  const twofold: TwofoldRow[] = [];
  let cells = new Float64Array(width * 16);
  let rowCount = 0;
  const timeOf = (row: number): number => cells[row * width] as number;
  const lineOf = (row: number): number => cells[row * width + 1] as number;
  const valueAt = (row: number, column: number): number => cells[row * width + 2 + column] as number;
  const columns = Array.from({ length: columnCount }, (_, column) => column);

  function placeTwofoldRows(tally: SeriesTally): void {
    let backSteps = 0;
    for (let row = 1; row < rowCount; row++) if (timeOf(row) < timeOf(row - 1)) backSteps++;
    const isShuffled = Math.min(backSteps, rowCount - backSteps) > rowCount / 5;
    for (const { row, laterMs } of laterRows(backSteps > rowCount / 2 ? twofold.toReversed() : twofold)) {
      cells[row * width] = laterMs;
      if (isShuffled) note(tally.unordered, lineOf(row));
    }
  }

  /** Of rows with the same time, the last in the file counts. */
  function distinctRows(tally: SeriesTally): Uint32Array {
    const rows = new Uint32Array(rowCount).map((_, row) => row);
    if (rows.every((row) => row === 0 || timeOf(row) > timeOf(row - 1))) return rows;
    rows.sort((a, b) => timeOf(a) - timeOf(b) || a - b);
    return rows.filter((row, index) => {
      const next = rows[index + 1];
      if (next === undefined || timeOf(next) !== timeOf(row)) return true;
      const isSame = columns.every((column) => Object.is(valueAt(row, column), valueAt(next, column)));
      note(isSame ? tally.repeated : tally.conflicting, lineOf(next));
      return false;
    });
  }

  function gather(rows: Uint32Array, place: number): Float64Array {
    return new Float64Array(rows.length).map((_, index) => cells[(rows[index] as number) * width + place] as number);
  }

  return {
    add(time, line, values) {
      const at = rowCount * width;
      if (at === cells.length) {
        const larger = new Float64Array(Math.ceil(rowCount * 1.5) * width);
        larger.set(cells);
        cells = larger;
      }
      if (typeof time !== 'number') twofold.push({ row: rowCount, earlierMs: time[0], laterMs: time[1] });
      cells[at] = typeof time === 'number' ? time : time[0];
      cells[at + 1] = line;
      for (let column = 0; column < columnCount; column++) cells[at + 2 + column] = values[column] as number;
      rowCount++;
    },
    finish(tally) {
      if (twofold.length > 0) placeTwofoldRows(tally);
      const rows = distinctRows(tally);
      const values = columns.map((column) => gather(rows, column + 2));
      const series = { timesMs: gather(rows, 0), lines: rows.map(lineOf), values };
      cells = new Float64Array(0);
      return series;
    },
  };
}
