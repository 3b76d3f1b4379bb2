// Steadies the room that the limits leave for charging, since each change of power is a write.
import { HOUR_MS, MINUTE_MS } from '../../common/time';

/** A hob or an oven that cycles is back within this time. */
const CALM_MS = 10 * MINUTE_MS;
/** A load with longer pauses shows itself by cutting a charge soon after it rose, and each such cut doubles the wait. */
const LONGEST_CALM_MS = HOUR_MS;
const SOON_MS = 30 * MINUTE_MS;
const CUTS_COUNT_MS = 8 * HOUR_MS;
/** A meter and the battery's own sensor show a change this far apart at most. */
const SKEW_MS = 1.5 * MINUTE_MS;
const ROUNDING_KW = 0.005;

export interface RoomSample {
  atMs: number;
  roomKw: number;
  /** The charge that is commanded, or zero. */
  chargeKw: number;
  measuredKw: number;
}

export interface ChargeRoom {
  samples: readonly RoomSample[];
  cutsAtMs: readonly number[];
  /** When the charge last rose, unless it has been cut since. */
  raisedAtMs?: number;
  /** It falls at once, and rises only after it has stayed higher for a while. */
  kw: number;
  /** A limit has lately been passed even without charging. */
  isOverloaded: boolean;
}

export const UNLIMITED_ROOM: ChargeRoom = {
  samples: [],
  cutsAtMs: [],
  kw: Number.POSITIVE_INFINITY,
  isOverloaded: false,
};

function leastKw(samples: readonly RoomSample[]): number {
  return Math.min(...samples.map(({ roomKw }) => roomKw));
}

export function addRoomSample(room: ChargeRoom, sample: RoomSample): ChargeRoom {
  const { atMs, roomKw, chargeKw } = sample;
  if (roomKw === UNLIMITED_ROOM.kw && room.kw === roomKw) return UNLIMITED_ROOM;
  const within = (spanMs: number): RoomSample[] => room.samples.filter((old) => Math.abs(atMs - old.atMs) < spanMs);
  // A charge passes for the home's load until its own sensor shows it, and one that has ended until the meter does.
  const powersKw = (some: readonly RoomSample[]): number[] => some.flatMap((one) => [one.chargeKw, one.measuredKw]);
  const recent = [...within(SKEW_MS), sample];
  const uncertaintyKw = Math.max(...powersKw(recent)) - Math.min(...powersKw(recent.slice(-2)));
  const lateKw = leastKw(within(CALM_MS));
  // An uncertain reading may prevent a cut, but never raises the charging limit.
  const keptKw = Math.max(roomKw, Math.min(roomKw + uncertaintyKw, chargeKw, lateKw));
  const cutsAtMs = room.cutsAtMs.filter((cutMs) => Math.abs(atMs - cutMs) < CUTS_COUNT_MS);
  const raisedAtMs = chargeKw > (room.samples.at(-1)?.chargeKw ?? 0) ? atMs : room.raisedAtMs;
  const isCut = keptKw < chargeKw;
  if (isCut && raisedAtMs !== undefined && atMs - raisedAtMs < SOON_MS) cutsAtMs.push(atMs);
  const calmMs = Math.min(LONGEST_CALM_MS, CALM_MS * 2 ** Math.max(0, cutsAtMs.length - 1));
  const samples = [...within(calmMs), { ...sample, roomKw: keptKw }];
  return {
    samples,
    cutsAtMs,
    raisedAtMs: isCut ? undefined : raisedAtMs,
    kw: leastKw(samples),
    isOverloaded: Math.min(lateKw, keptKw) < -ROUNDING_KW,
  };
}
