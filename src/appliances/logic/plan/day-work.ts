import { DAY_MS, HOUR_MS, type Slot } from '../../../common/time';
import type { DayWork } from '../../../planning/peak/day-cost';
import type { Appliance } from '../kind';
import { pendingLoad } from '../limits/limits';
import { expectedWork } from './habits';
import { STEP_MS } from './price-view';

/** A day of an appliance's work: what it has been asked for, or else what it usually is. */
export function dayWorkOf(appliance: Appliance, ahead: Slot): DayWork[] {
  const { request, runMs, kw, minKw, windows = [ahead] } = pendingLoad(appliance, ahead.startMs);
  if (!(kw > 0)) return [];
  if (!request || runMs === 0) {
    const day = { startMs: ahead.startMs, endMs: ahead.startMs + DAY_MS };
    return expectedWork(appliance.memory.tally.requests ?? [], undefined, day).map((work) => ({
      windows: [work],
      kwh: work.kwh,
      kw,
      minKw,
    }));
  }
  // Plans end on a whole step, before the deadline's margin.
  const dueMs = Math.max(ahead.startMs + STEP_MS, request.deadlineMs - STEP_MS);
  const shareAhead = Math.min(1, (ahead.endMs - ahead.startMs) / (dueMs - ahead.startMs));
  const usable = windows.map(({ startMs, endMs }) => ({ startMs, endMs: Math.min(endMs, dueMs) }));
  return [
    {
      deadlineMs: request.deadlineMs,
      windows: usable.filter(({ startMs, endMs }) => endMs > startMs),
      kwh: (shareAhead * kw * runMs) / HOUR_MS,
      kw,
      minKw,
    },
  ];
}

/** Changes when a request opens, moves or ends, or its need changes by an hour. */
export function workKeyOf(appliance: Appliance, nowMs: number): string {
  const { request, runMs, kw } = pendingLoad(appliance, nowMs);
  return `${request?.deadlineMs} ${Math.ceil(runMs / HOUR_MS)} ${Math.round(kw)}`;
}
