import { sum } from '../../../common/numbers';
import { HOUR_MS, MINUTE_MS } from '../../../common/time';
import type { ProgrammeSpec } from './spec';

export const BIN_MS = 5 * MINUTE_MS;
const MAX_BINS = 144;
const CYCLES_KEPT = 8;
/** Until this many are known, the next one may well be a longer programme than any seen. */
const CYCLES_TO_TRUST = 3;
/** Less than this was a rinse or a false start. */
const LEAST_CYCLE_KWH = 0.05;
/** Cold water and a full load make the same programme take longer. */
const LENGTH_MARGIN = 1.1;

export interface MeasuredCycle {
  binsKwh: number[];
  peakKw: number;
  longestPauseMs: number;
}

export interface Profile {
  /** Of a typical cycle, for its cost. */
  binsKwh: number[];
  /** Of the longest cycle, for the deadline. */
  longestMs: number;
  peakKw: number;
  /** This long without power means that it has ended. */
  quietMs: number;
}

/** Spreads energy evenly over the bins that a span of the cycle touches. */
export function recordDraw(cycle: MeasuredCycle, fromMs: number, toMs: number, kw: number): void {
  cycle.peakKw = Math.max(cycle.peakKw, kw);
  for (let bin = Math.max(0, Math.floor(fromMs / BIN_MS)); bin * BIN_MS < toMs && bin < MAX_BINS; bin++) {
    const sharedMs = Math.min(toMs, (bin + 1) * BIN_MS) - Math.max(fromMs, bin * BIN_MS);
    while (cycle.binsKwh.length <= bin) cycle.binsKwh.push(0);
    cycle.binsKwh[bin] = (cycle.binsKwh[bin] ?? 0) + (kw * sharedMs) / HOUR_MS;
  }
}

export function learnCycle(known: readonly MeasuredCycle[], cycle: MeasuredCycle, lengthMs: number): MeasuredCycle[] {
  const binsKwh = cycle.binsKwh.slice(0, Math.ceil(lengthMs / BIN_MS));
  if (sum(binsKwh) < LEAST_CYCLE_KWH) return [...known];
  const { peakKw, longestPauseMs } = cycle;
  return [...known, { binsKwh, peakKw, longestPauseMs }].slice(-CYCLES_KEPT);
}

/** Most machines heat early and then turn or rinse on little power. */
function assumedBins({ cycleMs, cycleKwh }: ProgrammeSpec): number[] {
  const count = Math.ceil(cycleMs / BIN_MS);
  const heatingCount = Math.ceil(count / 3);
  const kwhIn = (bin: number): number => cycleKwh * (0.3 / count + (bin < heatingCount ? 0.7 / heatingCount : 0));
  return Array.from({ length: count }, (_, bin) => kwhIn(bin));
}

export function profileOf(spec: ProgrammeSpec, known: readonly MeasuredCycle[]): Profile {
  const median = known.toSorted((a, b) => sum(a.binsKwh) - sum(b.binsKwh))[Math.floor(known.length / 2)];
  const isTrusted = known.length >= CYCLES_TO_TRUST;
  const lengthsMs = known.map(({ binsKwh }) => binsKwh.length * BIN_MS * LENGTH_MARGIN);
  return {
    binsKwh: median?.binsKwh ?? assumedBins(spec),
    longestMs: Math.round(Math.max(isTrusted ? 0 : spec.cycleMs, ...lengthsMs)),
    peakKw: Math.max(isTrusted ? 0 : spec.maxKw, ...known.map(({ peakKw }) => peakKw)),
    quietMs: Math.max(spec.quietMs, ...known.map(({ longestPauseMs }) => longestPauseMs * LENGTH_MARGIN)),
  };
}
