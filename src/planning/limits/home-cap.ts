// One home's cap under the site's limit, and whether the home keeps to it and uses it.
import { HOUR_MS, MINUTE_MS } from '../../common/time';
import type { RoomClaim } from './divide-room';
import { MATERIAL_KW, type PowerNeed, type PowerRange, usefulFromKw, wantedKw } from './power-need';

/** A three-phase charger moves in steps of 0.7 kW. */
const UNUSED_KW = 0.75;
/** A car has woken up by then. */
const UNUSED_MS = 3 * MINUTE_MS;
/** After a cap went unused the home counts for what it draws, and then for its equal share until it uses that. */
const REST_MS = 10 * MINUTE_MS;
const DOUBT_MS = HOUR_MS;
const OBEY_MS = MINUTE_MS;

export interface HomeCap {
  need: PowerNeed;
  heardAtMs: number;
  kw: number;
  /** A fading sum of its caps. The home that has had least comes first in the next turn. */
  servedKw: number;
  raisedAtMs?: number;
  unusedSinceMs?: number;
  leftUnusedAtMs?: number;
  overSinceMs?: number;
}

/** What already runs may go on until the room has been divided. */
export function createHomeCap(need: PowerNeed, nowMs: number): HomeCap {
  return { need, heardAtMs: nowMs, kw: usefulFromKw(need.rangesKw, need.steeredKw), servedKw: 0 };
}

function hasLeftUnusedWithin({ leftUnusedAtMs }: HomeCap, spanMs: number, nowMs: number): boolean {
  return leftUnusedAtMs !== undefined && Math.abs(nowMs - leftUnusedAtMs) < spanMs;
}

/** Nothing is kept free for a cap that has just gone unused. */
export function isResting(cap: HomeCap, nowMs: number): boolean {
  return hasLeftUnusedWithin(cap, REST_MS, nowMs);
}

export function watchUse(cap: HomeCap, lagMs: number, nowMs: number): void {
  const unusedKw = cap.kw - cap.need.steeredKw;
  cap.overSinceMs = unusedKw < -MATERIAL_KW ? (cap.overSinceMs ?? nowMs) : undefined;
  const isWatched = !isResting(cap, nowMs);
  cap.unusedSinceMs = isWatched && unusedKw > UNUSED_KW ? (cap.unusedSinceMs ?? nowMs) : undefined;
  if (nowMs - (cap.unusedSinceMs ?? nowMs) >= UNUSED_MS + lagMs) cap.leftUnusedAtMs = nowMs;
  else if (isWatched && cap.kw > UNUSED_KW && unusedKw <= UNUSED_KW) cap.leftUnusedAtMs = undefined;
}

/** It draws more than its cap, and has had time to obey. In an overload that has lasted there is no more time. */
export function isDisobeying({ overSinceMs }: HomeCap, lagMs: number, isSiteOver: boolean, nowMs: number): boolean {
  return overSinceMs !== undefined && (isSiteOver || nowMs - overSinceMs >= OBEY_MS + lagMs);
}

export function unreportedKw({ need, kw, raisedAtMs }: HomeCap, lagMs: number, nowMs: number): number {
  return raisedAtMs !== undefined && nowMs - raisedAtMs <= lagMs ? Math.max(0, kw - need.steeredKw) : 0;
}

export function claimOf(cap: HomeCap, equalShareKw: number, nowMs: number): RoomClaim {
  const { firmKw, steeredKw, urgentKw, rangesKw } = cap.need;
  if (!hasLeftUnusedWithin(cap, DOUBT_MS, nowMs))
    return { firmKw, urgentKw, rangesKw, trustedKw: Number.POSITIVE_INFINITY };
  const usedKw = steeredKw > 0 ? Math.min(steeredKw + MATERIAL_KW, wantedKw(cap.need)) : 0;
  const used: PowerRange = [usedKw, usedKw];
  return {
    firmKw,
    urgentKw,
    rangesKw: [...rangesKw, used].sort((a, b) => a[1] - b[1]),
    trustedKw: isResting(cap, nowMs) ? usedKw : Math.max(usedKw, equalShareKw - Math.max(0, firmKw)),
  };
}
