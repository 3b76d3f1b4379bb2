import { roundTo } from '../../common/numbers';
import { DAY_MS, MINUTE_MS, overlapMs, type Slot } from '../../common/time';

/** The past is kept in quarter-hours whatever the slot length, so changing that length loses nothing. */
export const BIN_MS = 15 * MINUTE_MS;
export const BINS_PER_DAY = DAY_MS / BIN_MS;
export const REMEMBERED_DAYS = 28;
export const MAX_BINS = (REMEMBERED_DAYS + 1) * BINS_PER_DAY;
const DECIMALS = 5;

/** The recent past of one quantity. `null` is a gap. */
export interface Series {
  firstBin: number;
  values: (number | null)[];
  /** How much of the last bin has been seen. */
  lastSeenMs: number;
}

export function createSeries(): Series {
  return { firstBin: 0, values: [], lastSeenMs: 0 };
}

export function endOf(series: Series): number {
  return (series.firstBin + series.values.length) * BIN_MS;
}

/** Makes the bin the newest. A clock that went back drops what now lies in the future. */
function advanceTo(series: Series, bin: number): void {
  const length = bin - series.firstBin + 1;
  if (length === series.values.length) return;
  if (length < 1 || length - series.values.length >= MAX_BINS) {
    series.firstBin = bin;
    series.values = [];
  }
  series.values.length = Math.min(series.values.length, bin - series.firstBin);
  while (series.firstBin + series.values.length < bin) series.values.push(null);
  // Not null: a list that has only ever held numbers is much quicker to read.
  series.values.push(0);
  // A day at a time, since dropping from the front moves all the rest.
  if (series.values.length > MAX_BINS) {
    series.firstBin += series.values.splice(0, series.values.length - MAX_BINS + BINS_PER_DAY).length;
  }
  series.lastSeenMs = 0;
}

/** Adds the newest observation: the mean over a slot. */
export function record(series: Series, slot: Slot, value: number): void {
  if (!Number.isFinite(value)) return;
  const endBin = Math.ceil(slot.endMs / BIN_MS);
  for (let bin = Math.max(Math.floor(slot.startMs / BIN_MS), endBin - MAX_BINS); bin < endBin; bin++) {
    advanceTo(series, bin);
    const last = series.values.length - 1;
    const addedMs = overlapMs(slot, { startMs: bin * BIN_MS, endMs: (bin + 1) * BIN_MS });
    const keptMs = Math.min(series.lastSeenMs, BIN_MS - addedMs);
    series.lastSeenMs = keptMs + addedMs;
    series.values[last] = roundTo(
      ((series.values[last] ?? 0) * keptMs + value * addedMs) / series.lastSeenMs,
      DECIMALS,
    );
  }
}

/** The series with its gaps, and the time before it, filled from another. */
export function filledFrom(series: Series, other: Series): Series {
  if (series.values.length === 0) return other;
  if (other.values.length === 0) return series;
  const newest = endOf(other) > endOf(series) ? other : series;
  const endBin = endOf(newest) / BIN_MS;
  const firstBin = Math.max(endBin - MAX_BINS, Math.min(series.firstBin, other.firstBin));
  const valueAt = (bin: number): number | null =>
    series.values[bin - series.firstBin] ?? other.values[bin - other.firstBin] ?? null;
  const values = Array.from({ length: endBin - firstBin }, (_, index) => valueAt(firstBin + index));
  return { firstBin, values, lastSeenMs: newest.lastSeenMs };
}

function meanOf(values: Series['values'], from: number, to: number): number {
  let total = 0;
  let count = 0;
  for (let index = Math.max(0, from); index < to && index < values.length; index++) {
    const value = values[index] as number | null;
    if (value === null) continue;
    total += value;
    count++;
  }
  return total / count;
}

/** The mean of the known bins that a span touches. NaN when there are none. */
export function meanBetween({ firstBin, values }: Series, startMs: number, endMs: number): number {
  return meanOf(values, Math.floor(startMs / BIN_MS) - firstBin, Math.ceil(endMs / BIN_MS) - firstBin);
}

/** That mean one day earlier, two days earlier, and so on. Days are 24 hours, as they are for the sun. */
export function onPastDays({ firstBin, values }: Series, { startMs, endMs }: Slot): number[] {
  const from = (Math.floor(startMs / BIN_MS) - firstBin) | 0;
  const to = (Math.ceil(endMs / BIN_MS) - firstBin) | 0;
  const means: number[] = [];
  for (let back = BINS_PER_DAY; back < MAX_BINS; back += BINS_PER_DAY)
    means.push(meanOf(values, from - back, to - back));
  return means;
}

/** The lowest and highest value since a time. Infinite, and crossed, when there are none. */
export function extremesSince({ firstBin, values }: Series, startMs: number): [number, number] {
  let lowest = Number.POSITIVE_INFINITY;
  let highest = Number.NEGATIVE_INFINITY;
  for (let index = Math.max(0, Math.floor(startMs / BIN_MS) - firstBin); index < values.length; index++) {
    const value = values[index] as number | null;
    if (value !== null && value < lowest) lowest = value;
    if (value !== null && value > highest) highest = value;
  }
  return [lowest, highest];
}
