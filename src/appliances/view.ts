// What an appliance shows of itself, to the dashboard and the status route.
import type { Problem, Reason } from '../common/explanation';
import type { Format } from '../common/sentences/wording';
import { isoSeconds, type Slot } from '../common/time';
import type { Curve } from './logic/curve';
import type { ApplianceState } from './logic/reasons';

export interface ApplianceView {
  id: string;
  nodeId: string;
  name: string;
  kind: string;
  state: ApplianceState;
  reason: Reason;
  isWatchOnly: boolean;
  plannedStartMs?: number;
  deadlineMs?: number;
  powerKw?: number;
  /** The past week's runs, and the planned ones. */
  runs: (Slot & { isPlanned: boolean })[];
  curve?: Curve;
  /** Energy that ran later than it was asked for, and what that saved, since the appliance was added. */
  deferredKwh: number;
  saved: number;
  savedToday: number;
  savedThisMonth: number;
  problems: Problem[];
}

export function isoOrNull(timeMs: number | undefined): string | null {
  return timeMs === undefined ? null : isoSeconds(timeMs);
}

/** Other programs read it from the status route: fields may be added, never changed. */
export function applianceStatus(view: ApplianceView, format: Format): object {
  const { id, name, state, reason, plannedStartMs, deadlineMs, deferredKwh } = view;
  const times = { plannedStart: isoOrNull(plannedStartMs), deadline: isoOrNull(deadlineMs) };
  return { id, name, state, reason: format.reason(reason), reasonCode: reason.code, ...times, deferredKwh };
}
