// Steadies the room that a home's fuse leaves for charging, since each change of power is a write.
import { MINUTE_MS } from '../../common/time';

/** A hob or an oven that cycles is back within this time. */
const CALM_MS = 10 * MINUTE_MS;
/** A meter and the battery's own sensor show a change this far apart at most. */
const SKEW_MS = 1.5 * MINUTE_MS;

export interface RoomSample {
  atMs: number;
  roomKw: number;
  /** The charge that is commanded, or zero. */
  chargeKw: number;
  measuredKw: number;
}

/** The room falls at once, and rises only after it has stayed higher for `CALM_MS`. */
export function steadyRoomKw(samples: readonly RoomSample[]): number {
  return Math.min(...samples.map(({ roomKw }) => roomKw));
}

/** Returns the samples that still count. */
export function addRoomSample(samples: readonly RoomSample[], sample: RoomSample): RoomSample[] {
  const { atMs, roomKw, chargeKw } = sample;
  const within = (spanMs: number): RoomSample[] => samples.filter((old) => Math.abs(atMs - old.atMs) < spanMs);
  // A change in the battery's own power passes for the home's load until both sensors show it.
  const powersKw = [...within(SKEW_MS), sample].flatMap((one) => [one.chargeKw, one.measuredKw]);
  const uncertaintyKw = Math.max(...powersKw) - Math.min(...powersKw);
  const recent = within(CALM_MS);
  // An uncertain reading may prevent a cut, but never raises the charging limit.
  const sparedKw = Math.min(roomKw + uncertaintyKw, chargeKw, steadyRoomKw(recent));
  return [...recent, { ...sample, roomKw: Math.max(roomKw, sparedKw) }];
}
