import type { HomeSeries } from '../../backtest/scenario';
import { InputError } from '../../common/explanation';
import { HOUR_MS, isoSeconds, MINUTE_MS, type Slot } from '../../common/time';
import { LIMITS } from '../limits';
import { counted, faultAt, listed, quoted } from '../messages';
import type { Reading } from '../reading-options';
import { pauseFault, readSeries } from '../series/read-series';
import { rowLengthsMs } from '../series/row-lengths';
import type { Series } from '../series/series-builder';
import { energyPerSlot, fillGaps, isSlotLength, SLOT_MINUTES, type SlotGrid } from '../series/slots';
import { openTable, optionalColumn, requireColumn } from '../table/table';
import { namedTimeColumns } from '../time/time-cells';

export const HOMES_COLUMNS = ['time', 'home', 'load_kwh', 'pv_kwh', 'flexible_kwh'] as const;
const ROUNDING_KWH = 0.0015;
const CURE = `A homes file has ${HOMES_COLUMNS.slice(0, 4).join(', ')}; "battery-commons import" converts other files.`;

/** A home's rows as the file has them. An unknown value is NaN, and an absent column is undefined. */
export interface HomeRows {
  id: string;
  series: Series;
  loadKwh: Float64Array;
  pvKwh?: Float64Array;
  flexibleKwh?: Float64Array;
}

const unlessEmpty = (values?: Float64Array): Float64Array | undefined =>
  values?.every(Number.isNaN) ? undefined : values;

/** Sorted by id, so that the order of the rows changes nothing. */
export function readHomeRows(path: string, reading: Reading): HomeRows[] {
  const table = openTable(path, reading, HOMES_COLUMNS);
  const [time, name] = [requireColumn(table, 'time', CURE), requireColumn(table, 'home', CURE)];
  const load = requireColumn(table, 'load_kwh', CURE);
  const pv = optionalColumn(table, 'pv_kwh', /^(pv|solar)/);
  const flexible = optionalColumn(table, 'flexible_kwh', /^flex/);
  const values = [load, pv, flexible].filter((column) => column !== undefined);
  const byHome = readSeries(
    table,
    { time: namedTimeColumns(table, time), name, values, range: [0, LIMITS.slotKwh], corrections: 'few' },
    reading,
  );
  const { compare } = new Intl.Collator('en', { numeric: true });
  return [...byHome]
    .sort(([a], [b]) => compare(a, b) || (a < b ? -1 : 1))
    .map(([id, series]) => ({
      id,
      series,
      loadKwh: series.values[0] as Float64Array,
      pvKwh: pv && unlessEmpty(series.values[1]),
      flexibleKwh: flexible && unlessEmpty(series.values.at(-1)),
    }));
}

function checkFlexible(path: string, { series, loadKwh, flexibleKwh }: HomeRows): void {
  const row = flexibleKwh?.findIndex((kwh, index) => kwh > (loadKwh[index] as number) + ROUNDING_KWH) ?? -1;
  if (row < 0) return;
  const fault = `${flexibleKwh?.[row]} is more than the load of ${loadKwh[row]}, of which it is a part.`;
  throw faultAt(path, series.lines[row] as number, 'flexible_kwh', fault);
}

/** Checks the rhythm of a home's rows, and gives their span and the length of the longest. */
function extentOf(path: string, { id, series }: HomeRows): Slot & { slotMs: number } {
  const { timesMs, lines } = series;
  const fault = (row: number, text: string): Error => faultAt(path, lines[row] as number, 'time', text);
  if (timesMs.length < 2) throw fault(0, `home ${quoted(id)} has only this row. It needs at least two.`);
  const lengthsMs = rowLengthsMs(timesMs, HOUR_MS);
  const slotMs = lengthsMs.reduce((longest, lengthMs) => Math.max(longest, lengthMs));
  const allowed = `Slots last ${SLOT_MINUTES.join(', ')} minutes; "battery-commons import" converts shorter ones.`;
  if (!isSlotLength(slotMs)) {
    throw fault(1, `the rows of home ${quoted(id)} are ${slotMs / MINUTE_MS} minutes apart. ${allowed}`);
  }
  const odd = lengthsMs.findIndex((lengthMs, row) => {
    if (lengthMs === slotMs) return false;
    // Shorter rows come in runs. One alone, or a pair, is a mistyped time.
    const isInRun = [-2, -1, 0].some((from) => [0, 1, 2].every((step) => lengthsMs[row + from + step] === lengthMs));
    return !(isSlotLength(lengthMs) && isInRun);
  });
  if (odd >= 0) {
    // A short row ends at the mistyped time, unless it starts there.
    const row = ((timesMs[odd] as number) - (timesMs[odd - 1] ?? timesMs[odd + 1] ?? 0)) % slotMs === 0 ? odd + 1 : odd;
    throw fault(
      row,
      `${isoSeconds(timesMs[row] as number)} is out of step with the ${slotMs / MINUTE_MS}-minute slots of home ${quoted(id)}.`,
    );
  }
  const startMs = timesMs[0] as number;
  const endMs = (timesMs.at(-1) as number) + (lengthsMs.at(-1) as number);
  if (lengthsMs.reduce((total, lengthMs) => total + lengthMs) < (endMs - startMs) / 2) {
    throw pauseFault(path, series, `more than half of the slots of home ${quoted(id)} are missing.`);
  }
  return { startMs, endMs, slotMs };
}

/** The longest slots that any home has, over the period that all of them cover. */
function commonGrid(path: string, homes: HomeRows[], period: Slot, notices: string[]): SlotGrid {
  const extents = homes.map((home) => ({ id: home.id, ...extentOf(path, home) }));
  const coarsest = extents.reduce((a, b) => (b.slotMs > a.slotMs ? b : a));
  const lastToStart = extents.reduce((a, b) => (b.startMs > a.startMs ? b : a));
  const firstToEnd = extents.reduce((a, b) => (b.endMs < a.endMs ? b : a));
  const { slotMs } = coarsest;
  const skippedSlots = Math.ceil((Math.max(lastToStart.startMs, period.startMs) - coarsest.startMs) / slotMs);
  const startMs = coarsest.startMs + skippedSlots * slotMs;
  const slotCount = Math.floor((Math.min(firstToEnd.endMs, period.endMs) - startMs) / slotMs);
  const limits = `${quoted(lastToStart.id)} starts at ${isoSeconds(lastToStart.startMs)}, and ${quoted(firstToEnd.id)} ends at ${isoSeconds(firstToEnd.endMs)}`;
  if (firstToEnd.endMs <= lastToStart.startMs) throw new InputError(`${path}: the homes share no period. ${limits}.`);
  if (slotCount < 1) throw new InputError(`${path} has no slot between the scenario's "from" and "until". ${limits}.`);
  if (slotCount * homes.length > LIMITS.rows) {
    throw new InputError(`${path}: homes times slots come to more than the limit of ${counted(LIMITS.rows, 'row')}.`);
  }
  if (extents.some((extent) => extent.startMs < lastToStart.startMs || extent.endMs > firstToEnd.endMs)) {
    notices.push(`${path}: only the period that all homes cover is used. ${limits}.`);
  }
  if (extents.some((extent) => extent.slotMs < slotMs)) {
    notices.push(`${path}: shorter slots are summed to the ${slotMs / MINUTE_MS} minutes of ${quoted(coarsest.id)}.`);
  }
  return { startMs, slotMs, slotCount };
}

function onGrid(path: string, rows: HomeRows, grid: SlotGrid): { home: HomeSeries; gapSlots: number[] } {
  const spans = { startsMs: rows.series.timesMs, lengthsMs: rowLengthsMs(rows.series.timesMs, HOUR_MS) };
  const isGap = new Uint8Array(grid.slotCount);
  const place = (column: string, kwh: Float64Array | undefined): Float64Array => {
    if (!kwh) return new Float64Array(grid.slotCount);
    const values = energyPerSlot({ ...spans, kwh }, grid);
    if (values.every(Number.isNaN)) throw new InputError(`${path}: home ${quoted(rows.id)} has no ${column} to use.`);
    for (let slot = 0; slot < values.length; slot++) if (Number.isNaN(values[slot])) isGap[slot] = 1;
    fillGaps(values, grid.slotMs);
    return values;
  };
  const loadKwh = place('load_kwh', rows.loadKwh);
  const pvKwh = place('pv_kwh', rows.pvKwh);
  const flexibleKwh = place('flexible_kwh', rows.flexibleKwh);
  if (rows.flexibleKwh) flexibleKwh.set(flexibleKwh.map((kwh, slot) => Math.min(kwh, loadKwh[slot] as number)));
  const gapSlots: number[] = [];
  for (let slot = isGap.indexOf(1); slot >= 0; slot = isGap.indexOf(1, slot + 1)) gapSlots.push(slot);
  return { home: { id: rows.id, loadKwh, pvKwh, flexibleKwh }, gapSlots };
}

export function readHomes(path: string, period: Slot, reading: Reading): SlotGrid & { homes: HomeSeries[] } {
  const { notices } = reading;
  const pending = readHomeRows(path, reading);
  for (const rows of pending) checkFlexible(path, rows);
  const grid = commonGrid(path, pending, period, notices);
  const withoutPv = pending.filter(({ pvKwh }) => !pvKwh).map(({ id }) => id);
  if (withoutPv.length > 0) notices.push(`${path}: there is no pv_kwh for ${listed(withoutPv)}, so it counts as zero.`);
  const homes: HomeSeries[] = [];
  const gaps = { count: 0, firstSlot: grid.slotCount, homeIds: [] as string[] };
  // Taking each home off the list frees its rows before the next is placed.
  for (let rows = pending.shift(); rows; rows = pending.shift()) {
    const { home, gapSlots } = onGrid(path, rows, grid);
    homes.push(home);
    if (gapSlots[0] === undefined) continue;
    gaps.count += gapSlots.length;
    gaps.firstSlot = Math.min(gaps.firstSlot, gapSlots[0]);
    gaps.homeIds.push(home.id);
  }
  if (gaps.count > 0) {
    const where = `${listed(gaps.homeIds)}; first at ${isoSeconds(grid.startMs + gaps.firstSlot * grid.slotMs)}`;
    notices.push(
      `${path}: gaps of ${counted(gaps.count, 'missing slot')} in all (${where}), filled from the same time a day earlier, or on the first day from the slot before.`,
    );
  }
  return { ...grid, homes };
}
