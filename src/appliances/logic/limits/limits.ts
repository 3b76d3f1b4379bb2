// Keeps a home's appliances under its fuses.

import { sum } from '../../../common/numbers';
import { HOUR_MS } from '../../../common/time';
import { drawnKw, isProgramme } from '../appliance';
import type { HomeConditions } from '../conditions';
import { profileFor } from '../../kinds/programme/cycle';
import { isPastMinimumOn } from '../../kinds/flexible/wish';
import { type Flexible, isDormant, leftMs } from '../../kinds/flexible/job';
import { mayDraw } from '../plug';
import { handsOffCode } from '../request';
import type { Appliance, Moment } from '../types';
import { type BaseLoad, trackBaseLoad } from './base-load';
import {
  blockingMs,
  dividePower,
  fittingKw,
  type PendingLoad,
  type PerLimit,
  PHASE_SHARES,
  type PowerClaim,
} from './power-limit';

/** Allowed for the home's own load, where that alone has lately left an appliance no room. */
const BUSY_HOME_MS = 2 * HOUR_MS;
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
  const shares = sharesOf(appliance);
  const { programme, flexible } = appliance.memory;
  if (isProgramme(appliance)) {
    const { peakKw, longestMs, quietMs } = profileFor(appliance);
    const ranMs = Math.min(longestMs, nowMs - (programme.running?.startedAtMs ?? nowMs));
    return { shares, kw: peakKw, runMs: programme.waiting || programme.running ? longestMs + quietMs - ranMs : 0 };
  }
  const { maxKw, minOnMs, minOffMs } = (appliance as Flexible).spec;
  const runMs = Math.max(flexible.job ? leftMs(appliance as Flexible, flexible.job) : 0, flexible.rush?.leftMs ?? 0);
  return { shares, kw: maxKw, runMs: runMs > 0 ? runMs + minOnMs + minOffMs : 0 };
}

/** For each appliance, how long the limits could keep it from running. */
export function blockingTimesMs(
  bases: readonly BaseLoad[],
  appliances: readonly Appliance[],
  { nowMs, conditions }: Moment,
): number[] {
  const roomKw = limitsOf(conditions).map((kw, limit) => kw - (bases[limit]?.peakKw ?? 0));
  if (roomKw.every((kw) => kw === NO_LIMIT)) return [];
  const loads = appliances.map((appliance) => pendingLoad(appliance, nowMs));
  return loads.map((own) => {
    const others = loads.filter((load) => load !== own && load.runMs > 0);
    return blockingMs(own, others, roomKw) + (fittingKw(roomKw, own.shares) < own.kw ? BUSY_HOME_MS : 0);
  });
}

function firmClaim(claim: Pick<PowerClaim, 'shares' | 'drawnKw' | 'isUrgent'>, kw: number): PowerClaim {
  return { ...claim, wantedKw: kw, minKw: kw, reservedKw: kw, stops: 'never' };
}

function claimOf(appliance: Appliance, moment: Moment): PowerClaim {
  const { spec, memory, wish, readings } = appliance;
  const { plug, programme, flexible } = memory;
  const kw = drawnKw(appliance);
  const claim = { shares: sharesOf(appliance), wantedKw: wish.kw, drawnKw: kw, isUrgent: wish.urgency !== 'price' };
  const isHandsOff = handsOffCode(appliance, moment) !== undefined && !readings.mayShed;
  if (wish.power === 'leave' || (isHandsOff && mayDraw(plug) && !flexible.setpoint))
    return firmClaim(claim, Math.max(kw, wish.kw));
  if (isProgramme(appliance)) {
    const isReleased = programme.running || plug.pending?.isOn;
    return { ...claim, minKw: wish.kw, reservedKw: isReleased ? wish.kw : 0, stops: 'never' };
  }
  const reservedKw = mayDraw(plug) ? Math.max(kw, flexible.setpoint?.kw ?? readings.setpointKw ?? spec.maxKw) : 0;
  const stops = !readings.mayShed && isPastMinimumOn(appliance as Flexible, moment.nowMs) ? 'freely' : 'overload';
  return { ...claim, minKw: (appliance as Flexible).spec.minKw, reservedKw, stops: plug.isUnseen ? 'never' : stops };
}

function lendsRoom(appliance: Appliance): boolean {
  return !isProgramme(appliance) && isDormant(appliance as Flexible);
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
