import { InputError } from '../../common/explanation';
import { DAY_MS, HOUR_MS, isoSeconds, overlapMs, type Slot } from '../../common/time';
import { firstIndexAfter, type PriceSlot } from '../../tariff/logic/price-slot';
import { LIMITS } from '../limits';
import { counted } from '../messages';
import type { Reading } from '../reading-options';
import { readSeries } from '../series/read-series';
import { rowLengthsMs } from '../series/row-lengths';
import type { Series } from '../series/series-builder';
import { findColumn, openTable, optionalColumn, requireColumn } from '../table/table';
import { namedTimeColumns } from '../time/time-cells';

const COLUMNS = ['time', 'import_price', 'export_price'];
const CURE =
  'A prices file has time, import_price and export_price, per kWh; "battery-commons import --prices FILE" converts others.';
const SHORT_GAP_MS = 3 * HOUR_MS;
const LONGEST_GAP_MS = 7 * DAY_MS;

/** In the scenario's own form, and not a download. */
export function isPricesFile(path: string, reading: Reading): boolean {
  const table = openTable(path, { ...reading, notices: [] }, COLUMNS);
  return COLUMNS.slice(0, 2).every((name) => findColumn(table, name));
}

/** The file's rows, in which an unknown price is NaN. */
export function readPriceRows(path: string, reading: Reading): PriceSlot[] {
  const table = openTable(path, reading, COLUMNS);
  const time = requireColumn(table, 'time', CURE);
  const columns = [requireColumn(table, 'import_price', CURE), optionalColumn(table, 'export_price', /^(exp|feedin)/)];
  const values = columns.filter((column) => column !== undefined);
  const byName = readSeries(
    table,
    {
      time: namedTimeColumns(table, time),
      values,
      range: [-LIMITS.pricePerKwh, LIMITS.pricePerKwh],
      corrections: 'few',
    },
    reading,
  );
  const series = byName.get('') as Series;
  const { timesMs } = series;
  const [importPrices, exportPrices] = series.values as [Float64Array, Float64Array?];
  if (importPrices.every(Number.isNaN)) throw new InputError(`${path}: the column import_price is empty.`);
  const paid = exportPrices?.every(Number.isNaN) ? undefined : exportPrices;
  if (!paid) reading.notices.push(`${path}: export_price is empty or absent, so export is paid zero.`);
  const lengthsMs = timesMs.length > 1 ? rowLengthsMs(timesMs) : [HOUR_MS];
  return Array.from(timesMs, (startMs, row) => ({
    startMs,
    endMs: startMs + (lengthsMs[row] as number),
    importPrice: importPrices[row] as number,
    exportPrice: paid?.[row] ?? 0,
  }));
}

/** Adds rows of unknown prices where the file has none, each as long as its neighbour. */
function withoutHoles(rows: PriceSlot[], period: Slot): PriceSlot[] {
  const all: PriceSlot[] = [];
  let untilMs = period.startMs;
  const extendTo = (endMs: number, stepMs: number): void => {
    for (let startMs = untilMs; startMs < endMs; startMs += stepMs) {
      all.push({ startMs, endMs: Math.min(endMs, startMs + stepMs), importPrice: Number.NaN, exportPrice: Number.NaN });
    }
  };
  const stepOf = (row?: Slot): number => Math.max(HOUR_MS / 12, row ? row.endMs - row.startMs : HOUR_MS);
  for (const row of rows) {
    extendTo(Math.min(row.startMs, period.endMs), stepOf(row));
    all.push(row);
    untilMs = row.endMs;
  }
  extendTo(period.endMs, stepOf(rows.at(-1)));
  return all;
}

/** A short gap keeps the last price, and a long one repeats the day before. Only a gap at the start looks ahead. */
function estimate(path: string, rows: PriceSlot[], side: 'importPrice' | 'exportPrice', period: Slot): void {
  for (let first = 0, end = 0; first < rows.length; first = end + 1, end = first) {
    while (Number.isNaN(rows[end]?.[side])) end++;
    if (end === first) continue;
    const unknown = rows.slice(first, end);
    const gap = { startMs: (unknown[0] as Slot).startMs, endMs: (unknown.at(-1) as Slot).endMs };
    const gapMs = overlapMs(gap, period);
    const neighbour = rows[first - 1] ?? rows[end];
    const isAtEdge = first === 0 || end === rows.length;
    if (!neighbour || gapMs > (isAtEdge ? SHORT_GAP_MS : LONGEST_GAP_MS)) {
      const fault = `${path} has no ${side.replace('Price', '')} prices from ${isoSeconds(gap.startMs)} to ${isoSeconds(gap.endMs)}, which the homes cover.`;
      throw new InputError(`${fault} Add them, or narrow the scenario with "from" and "until".`);
    }
    for (const row of unknown) {
      const dayBefore = rows[firstIndexAfter(rows, row.startMs - DAY_MS)];
      const repeatsDay = gapMs > SHORT_GAP_MS && dayBefore && dayBefore.startMs <= row.startMs - DAY_MS;
      row[side] = (repeatsDay ? dayBefore : neighbour)[side];
      row.isEstimated = true;
    }
  }
}

/** Prices for the whole period, and those of the following two days that the file has. */
export function pricesCovering(path: string, fileRows: PriceSlot[], period: Slot, notices: string[]): PriceSlot[] {
  const isKnown = (row: PriceSlot): boolean => !Number.isNaN(row.importPrice + row.exportPrice);
  const wanted = fileRows.filter(
    (row) => row.endMs > period.startMs && row.startMs < period.endMs + (isKnown(row) ? 2 * DAY_MS : 0),
  );
  const rows = withoutHoles(wanted, period);
  estimate(path, rows, 'importPrice', period);
  estimate(path, rows, 'exportPrice', period);
  const estimated = rows.filter((row) => row.isEstimated);
  if (estimated[0]) {
    notices.push(
      `${path}: gaps of ${counted(estimated.length, 'missing price')} in all (first at ${isoSeconds(estimated[0].startMs)}), estimated from the price before, or in a gap of over three hours from the day before.`,
    );
  }
  return rows;
}
