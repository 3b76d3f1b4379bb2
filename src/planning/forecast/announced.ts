// What homes know about the coming hours that the site's past cannot tell: planned runs, and tomorrow's sun.
import { mean } from '../../common/numbers';
import { hoursOf, overlapMs, type Slot } from '../../common/time';
import { spreadOfSamples } from './net-forecast';
import { BIN_MS } from './series';

/** Two days of quarter-hours. */
export const MAX_PROFILE_BINS = 192;
/** However much the homes claim to know, this part of the spread stays. */
const LEAST_SPREAD_SHARE = 0.3;

/** How a home expects its net power to differ from what its past suggests, for each quarter-hour from `startMs`. */
export interface NetProfile {
  startMs: number;
  shiftKw: number[];
  /** The part of the usual spread, as a standard deviation, that the shift accounts for. */
  knownKw?: number[] | undefined;
}

/** All homes' profiles together, over one step. */
export interface Announced {
  shiftKw: number;
  knownKw: number;
  /** How many homes take more than usual. */
  takerCount: number;
}

/** The mean of quarter-hour values over a span. What they do not cover counts as zero. */
export function meanOver(values: readonly number[], startMs: number, span: Slot): number {
  let total = 0;
  const end = Math.min(values.length, Math.ceil((span.endMs - startMs) / BIN_MS));
  for (let bin = Math.max(0, Math.floor((span.startMs - startMs) / BIN_MS)); bin < end; bin++) {
    const binMs = startMs + bin * BIN_MS;
    total += (values[bin] as number) * overlapMs(span, { startMs: binMs, endMs: binMs + BIN_MS });
  }
  return total / (span.endMs - span.startMs);
}

export function sumProfiles(profiles: readonly NetProfile[], steps: readonly Slot[]): Announced[] {
  return steps.map((step) => {
    const total = { shiftKw: 0, knownKw: 0, takerCount: 0 };
    for (const { startMs, shiftKw, knownKw } of profiles) {
      const kw = meanOver(shiftKw, startMs, step);
      total.shiftKw += kw;
      if (kw > 0) total.takerCount++;
      // Neighbours share their weather, so what they know adds up.
      if (knownKw) total.knownKw += meanOver(knownKw, startMs, step);
    }
    return total;
  });
}

/** Moves and narrows a step's samples. Planned load gives way to the limit, so it never counts as an overload. */
export function shiftSamples(
  netsKwh: number[],
  step: Slot,
  { shiftKw, knownKw }: Announced,
  { widening, limitKw }: { widening: number; limitKw: number },
): number[] {
  if (shiftKw === 0 && knownKw === 0) return netsKwh;
  const hours = hoursOf(step);
  const meanKwh = mean(netsKwh);
  const knownShare = knownKw > 0 ? (widening * knownKw * hours) / spreadOfSamples(netsKwh) : 0;
  const narrowing = Math.sqrt(Math.max(LEAST_SPREAD_SHARE ** 2, 1 - knownShare ** 2));
  return netsKwh.map((kwh) => {
    const usualKwh = meanKwh + (kwh - meanKwh) * narrowing;
    return Math.min(usualKwh + shiftKw * hours, Math.max(usualKwh, limitKw * hours));
  });
}
