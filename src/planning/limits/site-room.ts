// What the site's measured power leaves for the homes' steered loads.
import { HOUR_MS, MINUTE_MS, SECOND_MS } from '../../common/time';
import { type BaseLoad, createBaseLoad, trackBaseLoad } from './base-load';
import { overloadSinceMs } from './overload';

/** Room is handed out only once it has lasted this long. */
const CALM_MS = 2 * MINUTE_MS;
/** How long loads and the battery get to end an overload, before the meter alone is believed. */
const ANSWER_MS = 30 * SECOND_MS;
/** A discharge counts only as far as it could be kept up for this long. */
const KEPT_UP_HOURS = (10 * MINUTE_MS) / HOUR_MS;
const DISCHARGE_DUE_MS = 2 * MINUTE_MS;
const BATTERY_DOUBT_MS = 10 * MINUTE_MS;
const IDLE_KW = 0.1;

export interface SiteReading {
  limitKw: number;
  /** All homes and the common load, without the battery. Undefined when nothing measures it. */
  netKw?: number;
  /** Charging is positive. */
  batteryKw: number;
  /** What the battery could supply by itself as the load rises, and the energy that it has for that. */
  dischargeKw: number;
  spareKwh: number;
  /** How long a home may take to notice a change and report it. */
  lagMs: number;
}

export interface SiteRoom {
  base: BaseLoad;
  /** `leftKw` is as measured, and `kw` ignores a dip that a home's next message may explain. */
  samples: { atMs: number; leftKw: number; kw: number }[];
  overSinceMs?: number;
  /** Since when a discharge has been counted on that is not seen. */
  awaitsDischargeSinceMs?: number;
  /** For a while after this, the battery counts only for what it is seen to do. */
  batteryDoubtedAtMs?: number;
}

/** Of all homes together. */
export interface SteeredPower {
  steeredKw: number;
  /** The part of that which is beyond the caps of homes that do not obey. */
  excessKw: number;
  /** Granted so lately that it may be drawn already. */
  unreportedKw: number;
}

export function createSiteRoom(): SiteRoom {
  return { base: createBaseLoad(), samples: [] };
}

export function staysOver({ overSinceMs }: SiteRoom, nowMs: number): boolean {
  return overSinceMs !== undefined && nowMs - overSinceMs >= ANSWER_MS;
}

/** Returns the room without the battery. It falls at once in an overload, and rises slowly. */
export function measureRoomKw(
  room: SiteRoom,
  reading: Required<SiteReading>,
  { steeredKw, excessKw, unreportedKw }: SteeredPower,
  nowMs: number,
): number {
  const { limitKw, netKw, batteryKw, lagMs } = reading;
  room.overSinceMs = overloadSinceMs(room.overSinceMs, netKw + batteryKw - limitKw, nowMs);
  if (staysOver(room, nowMs)) room.batteryDoubtedAtMs = nowMs;
  trackBaseLoad(room.base, netKw, steeredKw, nowMs);
  const leftKw = limitKw - room.base.leastKw - excessKw;
  const within = (spanMs: number): SiteRoom['samples'] =>
    room.samples.filter(({ atMs }) => atMs <= nowMs && nowMs - atMs <= spanMs);
  // The meter may show a start before the home has reported it.
  const mustFall = room.overSinceMs !== undefined && netKw > limitKw;
  const recentKw = Math.max(leftKw, ...within(lagMs).map((sample) => sample.leftKw));
  const kw = mustFall ? Math.min(recentKw, leftKw + unreportedKw) : recentKw;
  room.samples = [...within(Math.max(CALM_MS, lagMs)), { atMs: nowMs, leftKw, kw }];
  return Math.min(...within(CALM_MS).map((sample) => sample.kw));
}

/** What the battery adds to the room. Negative for one that charges and does not give way. */
export function batteryHelpKw(room: SiteRoom, reading: SiteReading, nowMs: number): number {
  const isDoubted = Math.abs(nowMs - (room.batteryDoubtedAtMs ?? Number.NEGATIVE_INFINITY)) < BATTERY_DOUBT_MS;
  const seenKw = -reading.batteryKw;
  return Math.min(reading.spareKwh / KEPT_UP_HOURS, isDoubted ? seenKw : Math.max(seenKw, reading.dischargeKw));
}

/** Call it after each division, with whether the caps rest on a discharge. */
export function expectDischarge(room: SiteRoom, { batteryKw }: SiteReading, isNeeded: boolean, nowMs: number): void {
  room.awaitsDischargeSinceMs = isNeeded && batteryKw > -IDLE_KW ? (room.awaitsDischargeSinceMs ?? nowMs) : undefined;
  if (nowMs - (room.awaitsDischargeSinceMs ?? nowMs) >= DISCHARGE_DUE_MS) room.batteryDoubtedAtMs = nowMs;
}
