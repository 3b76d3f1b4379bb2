// Learns how often a source reports. Home Assistant passes on only changes, so a gap between two of them may span many
// reports: the short gaps show the period, and silence for longer than that means that the value has not changed.
import { MINUTE_MS, SECOND_MS } from '../../common/time';

/** No source is taken to be slower than this, and one that is not known yet is taken to be this slow. */
export const SLOWEST_PERIOD_MS = 30 * MINUTE_MS;
const KEPT_GAPS = 12;
/** Changes closer than this are parts of one report. */
const SAME_REPORT_MS = SECOND_MS;
/** A poll may be late by this much of its period. */
const LATE_SHARE = 0.25;

/** Plain data, so that it can be stored. */
export interface ReportTiming {
  lastReportMs?: number;
  /** Between the latest reports, oldest first. */
  gapsMs: number[];
  /** From those gaps. It is asked for far more often than it changes. */
  periodMs?: number | undefined;
}

export function createReportTiming(gapsMs: readonly number[] = []): ReportTiming {
  const kept = gapsMs.slice(-KEPT_GAPS);
  return { gapsMs: kept, periodMs: periodOf(kept) };
}

export function noteReport(timing: ReportTiming, atMs: number): void {
  const gapMs = atMs - (timing.lastReportMs ?? atMs);
  timing.lastReportMs = atMs;
  if (gapMs < SAME_REPORT_MS) return;
  if (timing.gapsMs.push(gapMs) > KEPT_GAPS) timing.gapsMs.shift();
  timing.periodMs = periodOf(timing.gapsMs);
}

/** The source cannot be read. What was learned stays, and the outage does not count as a gap. */
export function noteOutage(timing: ReportTiming): void {
  timing.lastReportMs = undefined;
}

/**
 * The lower quartile of the gaps, and never the shortest alone: a slow source may report out of turn, as after a
 * command. It errs on the long side for a value that seldom changes. Undefined until there are two gaps.
 */
function periodOf(gapsMs: readonly number[]): number | undefined {
  const gapMs = gapsMs.toSorted((a, b) => a - b)[Math.max(1, Math.floor(gapsMs.length / 4))];
  return gapMs === undefined ? undefined : Math.min(gapMs, SLOWEST_PERIOD_MS);
}

export function reportPeriodMs({ periodMs }: ReportTiming): number | undefined {
  return periodMs;
}

/**
 * Whether the value is newer than `sinceMs`: it has changed since, or a report was due since and changed nothing.
 * For a source whose values lag, add the lag to `sinceMs`.
 */
export function hasReportedSince(
  timing: ReportTiming,
  sinceMs: number,
  nowMs: number,
  assumedPeriodMs = SLOWEST_PERIOD_MS,
): boolean {
  if (timing.lastReportMs === undefined) return false;
  if (timing.lastReportMs > sinceMs) return true;
  return nowMs - sinceMs >= (1 + LATE_SHARE) * (reportPeriodMs(timing) ?? assumedPeriodMs);
}
