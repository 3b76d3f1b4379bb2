// A meter cannot show what an inverter held back. Learned as it is, a clipped noon would pass for a dull one.
import { mean, sum } from '../../common/numbers';
import { DAY_MS, HOUR_MS, type Slot } from '../../common/time';
import { toleranceKwOf } from '../limits/export-limits';
import { BIN_MS, onPastDays, type Series } from './series';

/** A clipped surplus is taken to be at least this much larger, so that room is kept and the next day shows more of it. */
const LEAST_GAIN = 1.15;
/** However the shoulders of a day look, its peak is not taken to be more than this many times the limit. */
const MOST_GAIN = 2;
const RECENT_DAYS = 7;
/** In quarter-hours. A shorter stay at the limit is a surplus on its way past it. */
const SHORTEST_PLATEAU = 8;

/** The net load that a clipped slot would probably have had. */
export function unclippedKw(history: Series, slot: Slot, measuredKw: number): number {
  const pastKw = onPastDays(history, slot).slice(0, RECENT_DAYS).filter(Number.isFinite);
  const usualKw = pastKw.length > 0 ? mean(pastKw) : measuredKw;
  return Math.min(measuredKw, LEAST_GAIN * measuredKw, usualKw);
}

/** Fits half a sine to what was not clipped of one day's surplus, and lifts the rest to it. */
function withPeak(dayKw: number[], limitKw: number): number[] {
  const isAtLimit = (kw: number): boolean => Math.abs(kw + limitKw) <= toleranceKwOf(limitKw);
  if (dayKw.filter(isAtLimit).length < SHORTEST_PLATEAU) return dayKw;
  const shape = dayKw.map((_, bin) => Math.sin((Math.PI * (bin + 0.5)) / dayKw.length));
  const seen = dayKw.flatMap((kw, bin) => (isAtLimit(kw) ? [] : [{ kw, height: shape[bin] as number }]));
  const meanOf = (valueAt: (point: (typeof seen)[number]) => number): number => sum(seen.map(valueAt)) / seen.length;
  const [meanKw, meanHeight] = [meanOf(({ kw }) => kw), meanOf(({ height }) => height)];
  // With an offset, since hourly means tell only roughly when the surplus began.
  const slopeKw =
    meanOf(({ kw, height }) => kw * (height - meanHeight)) / meanOf(({ height }) => (height - meanHeight) ** 2);
  if (!(slopeKw < 0)) return dayKw;
  const fittedKw = (bin: number): number => meanKw + slopeKw * ((shape[bin] as number) - meanHeight);
  return dayKw.map((kw, bin) => (isAtLimit(kw) ? Math.min(kw, Math.max(fittedKw(bin), -MOST_GAIN * limitKw)) : kw));
}

/** For a past from statistics, where only a plateau at the limit tells of clipping. */
export function withClippedPeaks(past: Series, limitKw: number): Series {
  if (!Number.isFinite(limitKw)) return past;
  const values = [...past.values];
  let from = 0;
  for (let bin = 0; bin <= values.length; bin++) {
    if ((values[bin] ?? 0) < 0) continue;
    if (bin > from) values.splice(from, bin - from, ...withPeak(values.slice(from, bin) as number[], limitKw));
    from = bin + 1;
  }
  return { ...past, values };
}

/** Estimated production that was clipped or curtailed. */
export interface ClippedEnergy {
  dayKwh: number;
  weekKwh: number;
}

/** Over the last 24 hours and the last seven days. Undefined after a week without any. */
export function clippedEnergyOf(clippedKw: Series | undefined, nowMs: number): ClippedEnergy | undefined {
  if (!clippedKw) return undefined;
  function kwhIn(days: number): number {
    const { firstBin, values } = clippedKw as Series;
    const from = Math.max(0, Math.floor((nowMs - days * DAY_MS) / BIN_MS) - firstBin);
    return (sum(values.slice(from).map((kw) => kw ?? 0)) * BIN_MS) / HOUR_MS;
  }
  const weekKwh = kwhIn(7);
  return weekKwh > 0 ? { dayKwh: kwhIn(1), weekKwh } : undefined;
}
