// Divides the room under the site's limit among the homes' steered loads.
import { clamp, sum } from '../../common/numbers';
import { fairLevel } from './fair-level';
import { type PowerNeed, usefulFromKw, usefulWithinKw } from './power-need';

export interface RoomClaim extends Pick<PowerNeed, 'firmKw' | 'urgentKw' | 'rangesKw'> {
  /** Beyond this it gets only what nobody else wants, since it has left its cap unused. */
  trustedKw: number;
}

export interface Room {
  /** For all steered loads together. */
  kw: number;
  /** The same with the battery's help, which is kept for what is urgent. */
  urgentKw: number;
  /** Each home's guaranteed part of the limit, its firm power included. */
  equalShareKw: number;
}

interface Portion {
  claim: RoomClaim;
  /** An export earns no more room, since nothing here can check it. */
  firmKw: number;
  kw: number;
  topKw: number;
}

/**
 * Raises the homes' power to one level, as far as `totalKw` reaches. A home that cannot use its fair part gets the
 * next power that it can use, so when there is too little, the last in turn go without and the others have enough.
 */
function raise(portions: readonly Portion[], totalKw: number, ceilingKw: (portion: Portion) => number): void {
  let leftKw = totalKw - sum(portions.map(({ kw }) => kw));
  if (leftKw <= 0) return;
  for (const one of portions) one.topKw = Math.max(one.kw, usefulWithinKw(one.claim.rangesKw, ceilingKw(one)));
  const levelKw = fairLevel(
    portions.map(({ firmKw, kw, topKw }) => ({ from: firmKw + kw, to: firmKw + topKw })),
    leftKw,
  );
  const give = (one: Portion, kw: number): void => {
    const givenKw = Math.max(one.kw, usefulWithinKw(one.claim.rangesKw, Math.min(kw, one.topKw, one.kw + leftKw)));
    leftKw -= givenKw - one.kw;
    one.kw = givenKw;
  };
  for (const one of portions) give(one, usefulFromKw(one.claim.rangesKw, clamp(levelKw - one.firmKw, 0, one.topKw)));
  for (const one of portions) give(one, one.topKw);
}

/** Each claim's cap, in the order of their turns: equal shares first, then what is urgent, then the rest. */
export function divideRoom(claims: readonly RoomClaim[], room: Room): number[] {
  const portions = claims.map((claim) => ({ claim, firmKw: Math.max(0, claim.firmKw), kw: 0, topKw: 0 }));
  raise(portions, room.kw, ({ claim, firmKw }) => Math.min(claim.trustedKw, room.equalShareKw - firmKw));
  raise(portions, room.urgentKw, ({ claim }) => Math.min(claim.trustedKw, claim.urgentKw));
  raise(portions, room.kw, ({ claim }) => claim.trustedKw);
  raise(portions, room.kw, () => Number.POSITIVE_INFINITY);
  return portions.map(({ kw }) => kw);
}
