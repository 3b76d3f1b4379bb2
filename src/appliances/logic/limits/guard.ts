// One guard for all of a home's limits, on measured power. A charging battery gives way first, then the lowest rank.

import { sum } from '../../../common/numbers';
import { SECOND_MS } from '../../../common/time';
import { atTimeOfDay } from '../../../planning/forecast/daily-load';
import { type BaseLoad, createBaseLoad, trackBaseLoad, trackCountedBaseLoad } from '../../../planning/limits/base-load';
import { overloadSinceMs } from '../../../planning/limits/overload';
import { type PowerNeed, wantedKw } from '../../../planning/limits/power-need';
import { drawnKw } from '../appliance';
import type { Appliance } from '../kind';
import type { Moment } from '../types';
import { type ApplianceClaim, claimOf, firmTerms, shareOf } from './claims';
import { isInForce, type Limit, limitsNow, NO_LIMIT } from './limit';
import { keepPeak } from './peak';
import { dividePower } from './power-limit';
import { needOf } from './site-need';

/** How long a charging battery gets to end an overload, before appliances are stopped for it. */
const BATTERY_ANSWER_MS = 30 * SECOND_MS;
const PHASE_COUNT = 3;

export interface GuardState {
  /** Both have an entry for each limit. */
  bases: BaseLoad[];
  overSinceMs: (number | undefined)[];
  /** Under a site limit: what the home needs, the cap in force, and when it last asked for more. */
  site?: { need: PowerNeed; capKw: number; askedAtMs?: number };
}

export function createGuardState(): GuardState {
  return { bases: [], overSinceMs: [] };
}

/** An appliance on an unknown phase cannot be taken out of any phase's meter. */
function isPlaced({ spec }: Appliance, { phase }: Limit): boolean {
  return phase === undefined || spec.phase !== 'unknown';
}

export function trackBases(bases: BaseLoad[], appliances: readonly Appliance[], { nowMs, conditions }: Moment): void {
  for (const [index, limit] of limitsNow(conditions).entries()) {
    bases[index] ??= createBaseLoad();
    // The first also tells the surplus.
    if (index > 0 && !isInForce(limit)) continue;
    const kw = sum(appliances.map((one) => (isPlaced(one, limit) ? drawnKw(one) * shareOf(one, limit) : 0)));
    const isCounted = conditions.isCounted && limit.phase === undefined && isInForce(limit);
    if (isCounted && limit.netKw !== undefined) trackCountedBaseLoad(bases[index], limit.netKw, kw, nowMs);
    else
      trackBaseLoad(
        bases[index],
        limit.netKw,
        kw,
        nowMs,
        index === 0 ? atTimeOfDay(conditions.dailyLoad?.usualKw, nowMs) : 0,
      );
  }
}

/** What each limit leaves for all appliances and the battery together. */
function roomsKw(
  { bases }: GuardState,
  limits: readonly Limit[],
  appliances: readonly Appliance[],
  base: 'kw' | 'leastKw',
): number[] {
  return limits.map((limit, index) => {
    // The base load is tracked only while there are appliances.
    if (appliances.length === 0) return limit.kw - (limit.netKw ?? 0);
    const unplacedKw =
      limit.netKw === undefined ? 0 : sum(appliances.map((one) => (isPlaced(one, limit) ? 0 : drawnKw(one))));
    return limit.kw - (bases[index]?.[base] ?? 0) + unplacedKw;
  });
}

function divide(
  claims: readonly ApplianceClaim[],
  roomKw: readonly number[],
  startRoomKw: readonly number[],
): number[] {
  const grantsKw = dividePower(claims, roomKw, startRoomKw);
  if (!claims.some(({ isDormant }) => isDormant)) return grantsKw;
  // A hot tank that is left on would keep the others off for ever, so to them it is like any load of the home's own.
  const lent = claims.map((claim) => (claim.isDormant ? { ...claim, ...firmTerms(claim.drawnKw) } : claim));
  const othersKw = dividePower(lent, roomKw, startRoomKw);
  return claims.map(({ isDormant }, rank) => (isDormant ? grantsKw : othersKw)[rank] ?? 0);
}

/** What the appliances would get if no battery were charging. */
function divideAlone(
  state: GuardState,
  limits: readonly Limit[],
  ranked: readonly Appliance[],
  moment: Moment,
): { claims: ApplianceClaim[]; grantsKw: number[] } {
  const claims = ranked.map((appliance) => claimOf(appliance, limits, moment));
  const stopRoomKw = roomsKw(state, limits, ranked, 'leastKw').map((kw, index) =>
    limits[index]?.holds === 'starts' ? NO_LIMIT : kw,
  );
  return { claims, grantsKw: divide(claims, stopRoomKw, roomsKw(state, limits, ranked, 'kw')) };
}

/** Lowers what the other limits grant, under a capacity tariff. */
export function withinPeak(
  state: GuardState,
  ranked: readonly Appliance[],
  grantsKw: number[],
  moment: Moment,
): number[] {
  const { peak } = moment.conditions;
  return peak?.counts
    ? keepPeak(peak, ranked, { grantsKw, baseKw: state.bases[0]?.kw ?? 0 }, moment).grantsKw
    : grantsKw;
}

/** What a capacity tariff's running window leaves for charging a battery. */
export function peakRoomLeftKw(state: GuardState, ranked: readonly Appliance[], moment: Moment): number {
  const { peak, netKw = 0 } = moment.conditions;
  if (!peak?.counts) return NO_LIMIT;
  const { grantsKw } = divideAlone(state, limitsNow(moment.conditions, state.site?.capKw), ranked, moment);
  const baseKw = ranked.length === 0 ? netKw : (state.bases[0]?.kw ?? 0);
  return keepPeak(peak, ranked, { grantsKw, baseKw }, moment).leftKw;
}

/** What the home would tell the coordinator now. */
export function powerNeed(state: GuardState, ranked: readonly Appliance[], moment: Moment): PowerNeed {
  const { conditions } = moment;
  if (ranked.length === 0) return needOf([], [], conditions.netKw ?? 0);
  const { claims, grantsKw } = divideAlone(state, limitsNow(conditions), ranked, moment);
  return needOf(claims, withinPeak(state, ranked, grantsKw, moment), state.bases[0]?.kw ?? 0);
}

function followSite(state: GuardState, ranked: readonly Appliance[], moment: Moment): GuardState['site'] {
  const { siteShareKw, capKw: grantedKw } = moment.conditions;
  if (siteShareKw === undefined) return undefined;
  const { site } = state;
  const need = powerNeed(state, ranked, moment);
  // Without the coordinator, equal shares keep the limit. What is urgent must not be stranded for it.
  const capKw = grantedKw ?? Math.max(siteShareKw - need.firmKw, need.urgentKw);
  if (site && capKw < site.capKw) return { need, capKw };
  const asksForMore = grantedKw !== undefined && wantedKw(need) > Math.max(capKw, site ? wantedKw(site.need) : 0);
  return { need, capKw, askedAtMs: asksForMore || !site ? moment.nowMs : site.askedAtMs };
}

/** The home has just asked for more, and the answer may be on its way. */
export function isAwaitingCap({ site }: GuardState, { nowMs, replyMs }: Moment): boolean {
  return site?.askedAtMs !== undefined && Math.abs(nowMs - site.askedAtMs) < 2 * replyMs;
}

/** The power that each appliance gets, in their order of rank. */
export function grantPower(state: GuardState, ranked: readonly Appliance[], moment: Moment): number[] {
  const { nowMs, tickMs, replyMs, conditions } = moment;
  state.site = followSite(state, ranked, moment);
  const limits = limitsNow(conditions, state.site?.capKw);
  if (!limits.some(isInForce)) return ranked.map(({ wish }) => wish.kw);
  const leastKw = roomsKw(state, limits, ranked, 'leastKw');
  const stopRoomKw = limits.map(({ kw, netKw = 0, chargingKw, holds }, index) => {
    const sinceMs = overloadSinceMs(state.overSinceMs[index], netKw + chargingKw - kw, nowMs);
    state.overSinceMs[index] = sinceMs;
    if (holds === 'starts' || (holds === 'steered' && isAwaitingCap(state, moment))) return NO_LIMIT;
    const isBatterysTurn = nowMs - (sinceMs ?? nowMs) < Math.max(BATTERY_ANSWER_MS, tickMs + replyMs);
    return (leastKw[index] as number) - (isBatterysTurn ? 0 : chargingKw);
  });
  const startRoomKw = roomsKw(state, limits, ranked, 'kw').map((kw, index) =>
    conditions.isMeasuring && kw !== NO_LIMIT ? 0 : kw - (limits[index] as Limit).chargingKw,
  );
  const claims = ranked.map((appliance) => claimOf(appliance, limits, moment));
  return divide(claims, stopRoomKw, startRoomKw).map((kw, rank) => Math.min(kw, claims[rank]?.mostKw ?? kw));
}

/**
 * What the home's own limits leave for charging a battery, once the appliances have what they would get without one.
 * Negative when they are passed even so.
 */
export function roomLeftKw(state: GuardState, ranked: readonly Appliance[], moment: Moment): number {
  const limits = limitsNow(moment.conditions, state.site?.capKw);
  const holdsBattery = (limit: Limit): boolean =>
    limit.holds === 'all' && isInForce(limit) && (limit.phase === undefined || limit.netKw !== undefined);
  if (!limits.some(holdsBattery)) return NO_LIMIT;
  if (moment.conditions.isMeasuring) return 0;
  const { claims, grantsKw } = divideAlone(state, limits, ranked, moment);
  const leftKw = roomsKw(state, limits, ranked, 'kw').map((roomKw, index) => {
    const limit = limits[index] as Limit;
    if (!holdsBattery(limit)) return NO_LIMIT;
    const leftBeside = (takenKw: (claim: ApplianceClaim, grantedKw: number) => number): number =>
      roomKw -
      sum(
        claims.map(
          (claim, rank) =>
            (claim.shares[index] as number) * takenKw(claim, claim.isDormant ? claim.drawnKw : (grantsKw[rank] ?? 0)),
        ),
      );
    // An overload that the appliances are about to end needs no help from the battery.
    const kw = Math.max(
      leftBeside(({ drawnKw }, grantedKw) => Math.max(drawnKw, grantedKw)),
      Math.min(
        0,
        leftBeside(({ drawnKw, stops }, grantedKw) => (stops === 'never' ? drawnKw : Math.min(drawnKw, grantedKw))),
      ),
    );
    // A battery on three phases must give up three times what one of them lacks.
    const lackingKw = limit.phase === undefined || kw < 0 ? 0 : Math.max(0, limit.chargingKw - kw);
    return lackingKw > 0 ? Math.max(0, limit.chargingKw - PHASE_COUNT * lackingKw) : kw;
  });
  return Math.min(...leftKw);
}
