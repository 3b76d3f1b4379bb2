// A net load by time of day: as it usually is, and as high as it has lately been.
import { HOUR_MS } from '../../common/time';
import { BIN_MS, BINS_PER_DAY, type Series } from './series';

export const DAYS_COMPARED = 14;
/** Dinner may come this much earlier or later than it has so far. */
const NEARBY_BINS = HOUR_MS / BIN_MS;

/** By quarter-hour of the UTC day. Where none was seen, the mean and the highest of the others stand in. */
export interface DailyLoad {
  usualKw: number[];
  highKw: number[];
  /** How much was seen. */
  days: number;
  history: Series;
}

/** Over the past two weeks. Undefined when nothing was seen. */
export function dailyLoadOf(history: Series): DailyLoad | undefined {
  const { firstBin, values } = history;
  const perBin = (value: number): number[] => new Array<number>(BINS_PER_DAY).fill(value);
  const [counts, totalsKw, highestKw] = [perBin(0), perBin(0), perBin(Number.NEGATIVE_INFINITY)];
  let [count, totalKw] = [0, 0];
  for (let index = Math.max(0, values.length - DAYS_COMPARED * BINS_PER_DAY); index < values.length; index++) {
    const kw = values[index] as number | null;
    if (kw === null) continue;
    const bin = (firstBin + index) % BINS_PER_DAY;
    counts[bin] = (counts[bin] as number) + 1;
    totalsKw[bin] = (totalsKw[bin] as number) + kw;
    if (kw > (highestKw[bin] as number)) highestKw[bin] = kw;
    count++;
    totalKw += kw;
  }
  if (count === 0) return undefined;
  const peakKw = Math.max(...highestKw);
  const highKw = counts.map((seen, bin) => {
    let kw = seen > 0 ? Number.NEGATIVE_INFINITY : peakKw;
    for (let near = bin - NEARBY_BINS; near <= bin + NEARBY_BINS; near++)
      kw = Math.max(kw, highestKw[(near + BINS_PER_DAY) % BINS_PER_DAY] as number);
    return kw;
  });
  const usualKw = counts.map((seen, bin) => (seen > 0 ? (totalsKw[bin] as number) / seen : totalKw / count));
  return { usualKw, highKw, days: count / BINS_PER_DAY, history };
}

export function atTimeOfDay(valuesKw: readonly number[] | undefined, timeMs: number): number | undefined {
  return valuesKw?.[Math.floor(timeMs / BIN_MS) % BINS_PER_DAY];
}

/** The load at this time of day, some days earlier. Undefined where it was not seen. */
export function daysEarlierKw({ history }: DailyLoad, timeMs: number, days: number): number | undefined {
  return history.values[Math.floor(timeMs / BIN_MS) - days * BINS_PER_DAY - history.firstBin] ?? undefined;
}
