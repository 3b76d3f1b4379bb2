import type { Slot } from '../../../common/time';
import type { RunRequest } from '../memory';

export type Phase = 'unknown' | '1' | '2' | '3' | 'all';

/** One figure for each limit: the whole home, its three phases, then any others. */
export type PerLimit = readonly number[];

/** How much of an appliance's power counts against each limit. */
export const PHASE_SHARES: Record<Phase, PerLimit> = {
  unknown: [1, 1, 1, 1],
  '1': [1, 1, 0, 0],
  '2': [1, 0, 1, 0],
  '3': [1, 0, 0, 1],
  all: [1, 1 / 3, 1 / 3, 1 / 3],
};

const SLACK_KW = 1e-6;

export interface PowerClaim {
  shares: PerLimit;
  wantedKw: number;
  /** It takes at least this, or nothing. */
  minKw: number;
  /** What it may draw at any moment, since it is on or has been told to be. */
  reservedKw: number;
  drawnKw: number;
  /** Room beyond this is kept for it, but not given yet. */
  mostKw?: number;
  /** `never`: a running cycle, or not ours to switch. `overload`: within its minimum time, so only the fuse stops it. */
  stops: 'never' | 'overload' | 'freely';
  /** It may take power from those that rank below it. */
  isUrgent: boolean;
}

/** The most that an appliance can add within every limit. */
export function fittingKw(freeKw: PerLimit, shares: PerLimit): number {
  let kw = Number.POSITIVE_INFINITY;
  for (const [limit, share] of shares.entries()) if (share > 0) kw = Math.min(kw, (freeKw[limit] ?? kw) / share);
  return kw + SLACK_KW;
}

export function less(freeKw: PerLimit, shares: PerLimit, kw: number): PerLimit {
  return freeKw.map((limitKw, limit) => limitKw - (shares[limit] ?? 0) * kw);
}

/** Turns down or stops the lowest ranks until what is really drawn fits. Returns a ceiling for each one that was cut. */
function shedOverload(claims: readonly PowerClaim[], roomKw: PerLimit): Map<PowerClaim, number> {
  const ceilings = new Map<PowerClaim, number>();
  let freeKw = claims.reduce((free, claim) => less(free, claim.shares, claim.wantedKw > 0 ? claim.drawnKw : 0), roomKw);
  for (const stops of ['freely', 'overload']) {
    for (const claim of claims.toReversed()) {
      const overKw = -fittingKw(freeKw, claim.shares);
      if (claim.stops !== stops || claim.wantedKw === 0 || claim.drawnKw === 0 || overKw <= 0) continue;
      const ceilingKw = claim.drawnKw - overKw >= claim.minKw ? claim.drawnKw - overKw : 0;
      ceilings.set(claim, ceilingKw);
      freeKw = less(freeKw, claim.shares, ceilingKw - claim.drawnKw);
    }
  }
  return ceilings;
}

/** Ceilings for lower ranks that make room for an urgent claim. None when even all of them would not be enough. */
function makeRoom(claim: PowerClaim, lower: readonly PowerClaim[], freeNowKw: PerLimit): Map<PowerClaim, number> {
  const ceilings = new Map<PowerClaim, number>();
  let freeKw = freeNowKw;
  const reachKw = (free: PerLimit): number => claim.reservedKw + fittingKw(free, claim.shares);
  for (const other of lower.toReversed()) {
    const shortKw = claim.wantedKw - reachKw(freeKw);
    if (shortKw <= 0) break;
    if (other.stops === 'never' || other.reservedKw === 0) continue;
    const leastKw = other.stops === 'freely' ? 0 : other.minKw;
    const ceilingKw = other.reservedKw - shortKw >= other.minKw ? other.reservedKw - shortKw : leastKw;
    const freedKw = less(freeKw, other.shares, ceilingKw - other.reservedKw);
    if (reachKw(freedKw) <= reachKw(freeKw)) continue;
    ceilings.set(other, ceilingKw);
    freeKw = freedKw;
  }
  return reachKw(freeKw) >= claim.minKw ? ceilings : new Map();
}

/**
 * The power that each claim gets, in the order of rank. `roomKw` is what the fuses leave for all appliances.
 * `startRoomKw` may be less: it only keeps power from being added.
 */
export function dividePower(claims: readonly PowerClaim[], roomKw: PerLimit, startRoomKw: PerLimit): number[] {
  const ceilings = shedOverload(claims, roomKw);
  let freeKw = claims.reduce((free, claim) => less(free, claim.shares, claim.reservedKw), startRoomKw);
  let isUrgentWaiting = false;
  return claims.map((claim, rank) => {
    const keptKw = Math.min(claim.wantedKw, claim.reservedKw);
    const ceilingKw = ceilings.get(claim);
    if (ceilingKw !== undefined) return Math.min(keptKw, ceilingKw);
    if (keptKw === claim.wantedKw || (isUrgentWaiting && !claim.isUrgent)) return keptKw;
    const reachKw = claim.reservedKw + fittingKw(freeKw, claim.shares);
    if (claim.isUrgent && reachKw < claim.wantedKw) {
      // Their power is handed over only once they are seen to have given it up.
      const room = makeRoom(claim, claims.slice(rank + 1), freeKw);
      for (const [other, kw] of room) ceilings.set(other, Math.min(kw, ceilings.get(other) ?? kw));
      isUrgentWaiting ||= room.size > 0;
    }
    const grantedKw = reachKw >= claim.minKw ? Math.max(keptKw, Math.min(claim.wantedKw, reachKw)) : keptKw;
    freeKw = less(freeKw, claim.shares, grantedKw - keptKw);
    return grantedKw;
  });
}

/** The work that an appliance still has to do. */
export interface PendingLoad {
  shares: PerLimit;
  kw: number;
  /** It takes at least this, or nothing. */
  minKw: number;
  /** At full power. */
  runMs: number;
  /** What it may lose by being stopped, or keep from others after it has finished. */
  restartMs: number;
  /** Absent for work that nobody has set a deadline for. */
  request?: RunRequest | undefined;
  /** When it may run, if not at any time. */
  windows?: readonly Slot[] | undefined;
}
