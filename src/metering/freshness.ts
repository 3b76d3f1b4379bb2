import type { Clock } from '../platform/clock/clock';
import { numberIn, readEntity } from '../platform/home-assistant/entity';
import type { EntityState } from '../platform/home-assistant/home-assistant';
import { guarded } from '../platform/services/callbacks';
import type { ServiceContext } from '../platform/services/service';
import {
  createReportTiming,
  hasReportedSince,
  noteOutage,
  noteReport,
  type ReportTiming,
  reportPeriodMs,
} from './logic/report-timing';

/** How old a source's reading is, and how often it reports. */
export interface Freshness {
  /** Since its last change. Undefined while it cannot be read. */
  ageMs(): number | undefined;
  /** Undefined until it is learned. */
  periodMs(): number | undefined;
  /** Also true once a report was due and changed nothing. The assumed period serves until one is learned. */
  hasReportedSince(timeMs: number, assumedPeriodMs?: number): boolean;
  /** Store these and pass them in again to keep the period over a restart. */
  gapsMs(): number[];
}

export interface FollowedEntity extends Freshness {
  /** Undefined while it is missing, unavailable or unknown. */
  state(): EntityState | undefined;
  value(): number | undefined;
  close(): void;
}

export function freshnessOf(timing: ReportTiming, clock: Clock): Freshness {
  return {
    ageMs: () => (timing.lastReportMs === undefined ? undefined : Math.max(0, clock.nowMs() - timing.lastReportMs)),
    periodMs: () => reportPeriodMs(timing),
    hasReportedSince: (timeMs, assumedPeriodMs) => hasReportedSince(timing, timeMs, clock.nowMs(), assumedPeriodMs),
    gapsMs: () => [...timing.gapsMs],
  };
}

/** Returns a function to call with an entity's usable state, or with none, whenever that may have changed. */
export function timeStates(timing: ReportTiming, clock: Clock): (state: EntityState | undefined) => void {
  let last: EntityState | undefined;
  return (state) => {
    if (!state) noteOutage(timing);
    // The state found at a start or a reconnect may be old. Later ones are timed by our clock, which commands are too.
    else if (!last) noteReport(timing, Math.min(clock.nowMs(), Date.parse(state.last_updated) || 0));
    else if (state !== last) noteReport(timing, clock.nowMs());
    last = state;
  };
}

export function followEntity(
  context: Pick<ServiceContext, 'host' | 'outlet' | 'homeAssistant'>,
  entityId: string,
  savedGapsMs?: readonly number[],
): FollowedEntity {
  const { homeAssistant, host } = context;
  const timing = createReportTiming(savedGapsMs);
  const note = timeStates(timing, host.clock);
  const state = (): EntityState | undefined => readEntity(context, entityId, '').state;
  const look = guarded(context, () => note(state()));
  const undos = [homeAssistant?.onState(entityId, look), homeAssistant?.onReadyChange(look)];
  look();
  return {
    ...freshnessOf(timing, host.clock),
    state,
    value: () => numberIn(state()),
    close() {
      for (const undo of undos) undo?.();
    },
  };
}
