// What a write is worth as the day's cap comes closer. Without this, a restless morning leaves none for the evening.
import { MINUTE_MS } from '../../common/time';
import type { ControlMap } from './control-map';

/** This share of the cap may be spent from midnight on, and this much more as the day passes, at the usual price. */
const FREE_AT_ONCE_SHARE = 0.35;
const FREE_OVER_DAY_SHARE = 0.4;
/** The rest is kept for the way back from the last mode. */
const USABLE_SHARE = 0.85;
/** The last usable write costs more than an hour at full power. */
const DOUBLINGS = 9;
const HOLD_PER_DOUBLING_MS = 30 * MINUTE_MS;

/** How many times its usual price a write has now. `dayShare` runs from 0 to 1. */
export function writeScarcity(count: number, maxPerDay: number, dayShare: number): number {
  const freeShare = FREE_AT_ONCE_SHARE + FREE_OVER_DAY_SHARE * dayShare;
  const overShare = Math.max(0, count / maxPerDay - freeShare) / (USABLE_SHARE - freeShare);
  return 2 ** (DOUBLINGS * Math.min(1, overShare));
}

/** The sharing rule may bar and admit a home in every other slot, whatever a write costs. Its hold lasts this long. */
export const shortestSharingHoldMs = (scarcity: number): number => Math.log2(scarcity) * HOLD_PER_DOUBLING_MS;

/** The coordinator reckons with two writes for a mode. An inverter that stores more for it pays more for each change. */
export function writeWeight({ charge, discharge }: ControlMap): number {
  const storedCounts = [charge, discharge].map((steps) => steps.filter(({ isVolatile }) => !isVolatile).length);
  return Math.max(2, ...storedCounts) / 2;
}
