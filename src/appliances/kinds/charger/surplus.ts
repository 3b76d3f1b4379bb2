// What goes into a battery counts as surplus only as long as the grid meter bears that out. Behind a hybrid inverter's
// AC limit it cannot reach the appliances, and the home imports while the battery goes on charging.
import { HOUR_MS, MINUTE_MS, SECOND_MS } from '../../../common/time';
import type { HomeConditions } from '../../logic/conditions';
import type { Wish } from '../../logic/types';
import type { Flexible } from '../flexible/memory';

const NOTICEABLE_KW = 0.15;
/** An inverter has followed a new load by then. */
const FOLLOWING_MS = 20 * SECOND_MS;
const WOBBLE_MS = 2 * MINUTE_MS;
const RETRY_MS = HOUR_MS;

export interface SurplusCheck {
  importsSinceMs?: number;
  /** Since when it has been set to more than it wishes. */
  aboveWishSinceMs?: number;
  /** The part of the battery's charge that did not give way to a load, and when that was last seen. */
  withheld?: { kw: number; atMs: number };
}

/** Returns the part of the apparent surplus that is not there. */
export function withheldKw(check: SurplusCheck, { netKw, chargingKw = 0 }: HomeConditions, nowMs: number): number {
  const importKw = (netKw ?? Number.NEGATIVE_INFINITY) + chargingKw;
  const isContradicted = Math.min(importKw, chargingKw) > NOTICEABLE_KW;
  check.importsSinceMs = isContradicted ? Math.min(check.importsSinceMs ?? nowMs, nowMs) : undefined;
  const { withheld } = check;
  if (nowMs - (check.importsSinceMs ?? nowMs) >= FOLLOWING_MS) check.withheld = { kw: chargingKw, atMs: nowMs };
  else if (withheld && Math.abs(nowMs - withheld.atMs) < RETRY_MS && chargingKw > 0)
    withheld.kw = Math.min(withheld.kw, chargingKw);
  else check.withheld = undefined;
  return check.withheld?.kw ?? 0;
}

/** A setpoint is left alone while the surplus wobbles just below it. One that stays below would be bought for hours. */
export function withoutShortfall(check: SurplusCheck, { spec, memory }: Flexible, wish: Wish, nowMs: number): Wish {
  const isAbove = wish.power === 'on' && wish.urgency === 'price' && wish.kw < (memory.setpoint?.kw ?? 0) - 1e-6;
  check.aboveWishSinceMs = isAbove ? Math.min(check.aboveWishSinceMs ?? nowMs, nowMs) : undefined;
  if (!spec.setpoint || nowMs - (check.aboveWishSinceMs ?? nowMs) < WOBBLE_MS) return wish;
  const { stepKw } = spec.setpoint;
  return { ...wish, kw: Math.max(spec.minKw, Math.floor(wish.kw / stepKw + 1e-6) * stepKw) };
}
