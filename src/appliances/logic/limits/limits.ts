// Keeps a home's appliances under its fuses.

import { sum } from '../../../common/numbers';
import { type BaseLoad, trackBaseLoad } from '../../../planning/limits/base-load';
import { drawnKw } from '../appliance';
import type { HomeConditions } from '../conditions';
import type { Appliance } from '../kind';
import { mayDraw } from '../plug';
import { handsOffCode } from '../request';
import type { Moment } from '../types';
import { dividePower, type PendingLoad, type PerLimit, PHASE_SHARES, type PowerClaim } from './power-limit';

const NO_LIMIT = Number.POSITIVE_INFINITY;

export function limitsOf({ powerLimitKw = NO_LIMIT, phaseLimitKw = NO_LIMIT }: HomeConditions): PerLimit {
  return [powerLimitKw, phaseLimitKw, phaseLimitKw, phaseLimitKw];
}

/** A charging battery takes its part of the fuse, and one that discharges may stop at any time. Phase meters show both. */
function limitsBesideBattery(conditions: HomeConditions): PerLimit {
  // Without a meter it cannot be told whether that power comes through the fuse or from the roof.
  const chargingKw = conditions.netKw === undefined ? 0 : (conditions.chargingKw ?? 0);
  return limitsOf(conditions).map((kw, limit) => (limit === 0 ? kw - chargingKw : kw));
}

function sharesOf({ spec }: Appliance): PerLimit {
  return PHASE_SHARES[spec.phase];
}

export function trackBases(
  bases: readonly BaseLoad[],
  appliances: readonly Appliance[],
  { nowMs, conditions }: Moment,
): void {
  for (const [limit, base] of bases.entries()) {
    if (limit > 0 && conditions.phaseLimitKw === undefined) return;
    // An appliance on an unknown phase cannot be taken out of any phase's meter.
    const known = appliances.filter(({ spec }) => limit === 0 || spec.phase !== 'unknown');
    const kw = sum(known.map((appliance) => drawnKw(appliance) * (sharesOf(appliance)[limit] ?? 0)));
    trackBaseLoad(base, limit === 0 ? conditions.netKw : conditions.phaseKw?.[limit - 1], kw, nowMs);
  }
}

export function pendingLoad(appliance: Appliance, nowMs: number): PendingLoad {
  return { shares: sharesOf(appliance), ...appliance.kind.pendingLoad(appliance, nowMs) };
}

function firmClaim(claim: Pick<PowerClaim, 'shares' | 'drawnKw' | 'isUrgent'>, kw: number): PowerClaim {
  return { ...claim, wantedKw: kw, minKw: kw, reservedKw: kw, stops: 'never' };
}

function claimOf(appliance: Appliance, moment: Moment): PowerClaim {
  const { kind, memory, wish, readings } = appliance;
  const kw = drawnKw(appliance);
  const claim = { shares: sharesOf(appliance), wantedKw: wish.kw, drawnKw: kw, isUrgent: wish.urgency !== 'price' };
  const isHandsOff = handsOffCode(appliance, moment) !== undefined && !readings.mayShed;
  if (wish.power === 'leave' || (isHandsOff && mayDraw(memory.plug) && !memory.setpoint))
    return firmClaim(claim, Math.max(kw, wish.kw));
  return { ...claim, ...kind.claim(appliance, moment) };
}

function lendsRoom(appliance: Appliance): boolean {
  return appliance.kind.isDormant?.(appliance) === true;
}

/** The power that each appliance gets, in their order of rank. */
export function grantPower(bases: readonly BaseLoad[], ranked: readonly Appliance[], moment: Moment): number[] {
  const { conditions } = moment;
  const { powerLimitKw = NO_LIMIT, phaseLimitKw = NO_LIMIT, grantedKw = NO_LIMIT, phaseKw } = conditions;
  if (Math.min(powerLimitKw, phaseLimitKw, grantedKw) === NO_LIMIT) return ranked.map(({ wish }) => wish.kw);
  // An appliance on an unknown phase is still inside that phase's base load, and must not count twice.
  const unplacedKw = sum(ranked.map((one) => (one.spec.phase === 'unknown' ? drawnKw(one) : 0)));
  const roomBeside = (base: 'kw' | 'leastKw'): PerLimit =>
    limitsBesideBattery(conditions).map(
      (kw, limit) => kw - (bases[limit]?.[base] ?? 0) + (phaseKw?.[limit - 1] === undefined ? 0 : unplacedKw),
    );
  // A grant is a mean over the slot, so a kettle that exceeds it for a minute stops nothing.
  const startRoomKw = roomBeside('kw').map((kw, limit) =>
    limit === 0 ? Math.min(kw, grantedKw - (bases[0]?.kw ?? 0)) : kw,
  );
  const divide = (claims: PowerClaim[]): number[] => dividePower(claims, roomBeside('leastKw'), startRoomKw);
  const claims = ranked.map((appliance) => claimOf(appliance, moment));
  const grantsKw = divide(claims);
  const dormant = ranked.map(lendsRoom);
  if (!dormant.includes(true)) return grantsKw;
  // A hot tank that is left on would keep the others off for ever, so to them it is like any load of the home's own.
  const othersKw = divide(claims.map((claim, rank) => (dormant[rank] ? firmClaim(claim, claim.drawnKw) : claim)));
  return dormant.map((isOne, rank) => (isOne ? grantsKw : othersKw)[rank] ?? 0);
}

/** What the fuse leaves for charging a battery, once the appliances have what they would get without one. */
export function roomLeftKw(bases: readonly BaseLoad[], ranked: readonly Appliance[], moment: Moment): number {
  const { powerLimitKw, netKw = 0 } = moment.conditions;
  if (powerLimitKw === undefined) return NO_LIMIT;
  // The base load is tracked only while there are appliances.
  if (ranked.length === 0) return powerLimitKw - netKw;
  const grantsKw = grantPower(bases, ranked, { ...moment, conditions: { ...moment.conditions, chargingKw: 0 } });
  const takenKw = ranked.map((one, rank) => Math.max(drawnKw(one), lendsRoom(one) ? 0 : (grantsKw[rank] ?? 0)));
  return powerLimitKw - (bases[0]?.kw ?? 0) - sum(takenKw);
}
