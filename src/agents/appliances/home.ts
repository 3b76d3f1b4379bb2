// All of a home's appliances together: who plans first, and who gets power when it is short.
import { type BaseLoad, trackBaseLoad } from '../../core/appliances/base-load';
import type { ApplianceDemand } from '../../core/appliances/conditions';
import {
  blockingMs,
  dividePower,
  fittingKw,
  type PendingLoad,
  type PerLimit,
  PHASE_SHARES,
  type PowerClaim,
} from '../../core/appliances/power-limit';
import { priceAt, type Run } from '../../core/appliances/price-view';
import { sum } from '../../core/numbers';
import { HOUR_MS, hoursOf, overlapMs, SECOND_MS, type Slot } from '../../core/time';
import { drawnKw, isProgramme } from './appliance';
import { profileFor, startCertainInMs } from './cycle';
import { flexibleWish, isPastMinimumOn, powerFlexible } from './flexible';
import { type Flexible, leftMs } from './job';
import { isConfirmedOn, mayDraw } from './plug';
import { programmeWish, switchProgramme } from './programme';
import { handsOffCode } from './request';
import { type Appliance, type Effect, type Moment, URGENCIES } from './types';

/** Motors and heaters that start together trip a breaker that they would not trip running. */
const STAGGER_MS = 5 * SECOND_MS;
/** Allowed for the home's own load, where that alone has lately left an appliance no room. */
const BUSY_HOME_MS = 2 * HOUR_MS;
const NO_LIMIT = Number.POSITIVE_INFINITY;

export interface Home {
  /** For each limit. */
  bases: BaseLoad[];
  lastStartMs: number;
}

export interface HomeStep {
  effects: Map<Appliance, Effect[]>;
  /** Step again after this long, if no tick comes sooner. */
  againInMs?: number;
}

export function createHome(): Home {
  return { bases: PHASE_SHARES.all.map(() => ({ kw: 0, peakKw: 0 })), lastStartMs: 0 };
}

function sharesOf({ spec }: Appliance): PerLimit {
  return PHASE_SHARES[spec.phase];
}

function trackBases(home: Home, appliances: readonly Appliance[], { nowMs, conditions }: Moment): void {
  for (const [limit, base] of home.bases.entries()) {
    // An appliance on an unknown phase cannot be taken out of any phase's meter.
    const known = appliances.filter(({ spec }) => limit === 0 || spec.phase !== 'unknown');
    const kw = sum(known.map((appliance) => drawnKw(appliance) * (sharesOf(appliance)[limit] ?? 0)));
    trackBaseLoad(base, limit === 0 ? conditions.netKw : conditions.phaseKw?.[limit - 1], kw, nowMs);
  }
}

function pendingLoad(appliance: Appliance, nowMs: number): PendingLoad {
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

function blockingTimesMs(appliances: readonly Appliance[], roomKw: PerLimit, nowMs: number): number[] {
  if (roomKw.every((kw) => kw === NO_LIMIT)) return [];
  const loads = appliances.map((appliance) => pendingLoad(appliance, nowMs));
  return loads.map((own) => {
    const others = loads.filter((load) => load !== own && load.runMs > 0);
    return blockingMs(own, others, roomKw) + (fittingKw(roomKw, own.shares) < own.kw ? BUSY_HOME_MS : 0);
  });
}

/** Each plans on what those before it have left, so that two never count on the same surplus. */
function makeWishes(home: Home, appliances: readonly Appliance[], moment: Moment, limitsKw: PerLimit): void {
  const { nowMs, conditions } = moment;
  const { outlook } = conditions;
  const isUnderWay = ({ memory }: Appliance): number => Number(memory.programme.running !== undefined);
  const ordered = appliances.toSorted((a, b) => isUnderWay(b) - isUnderWay(a) || b.spec.priority - a.spec.priority);
  const leastRoomKw = limitsKw.map((kw, limit) => kw - (home.bases[limit]?.peakKw ?? 0));
  const blockedMs = blockingTimesMs(ordered, leastRoomKw, nowMs);
  const isFollower = ({ spec }: Appliance): boolean => spec.kind === 'adjustable';
  const fixedKw = sum(appliances.map((one) => (isFollower(one) ? 0 : Math.max(drawnKw(one), startingKw(one)))));
  let surplusKw = conditions.netKw === undefined ? undefined : -(home.bases[0]?.kw ?? 0) - fixedKw;
  let taken: readonly Run[] = [];
  let viewKey = 0;
  for (const [index, appliance] of ordered.entries()) {
    const view = outlook && { outlook, taken, roomKw: limitsKw[0] ?? NO_LIMIT };
    const around = { view, viewKey, surplusKw, blockingMs: blockedMs[index] ?? 0 };
    const wish = isProgramme(appliance)
      ? programmeWish(appliance, moment, around)
      : flexibleWish(appliance as Flexible, moment, around);
    appliance.wish = wish;
    appliance.price = view && priceAt(view, nowMs, 0, drawnKw(appliance));
    if (surplusKw !== undefined && isFollower(appliance)) surplusKw -= wish.kw;
    const runs = runsAhead(appliance, nowMs);
    if (runs.length === 0) continue;
    taken = [...taken, ...runs];
    viewKey += appliance.plan ? sum(runs.map(({ startMs }) => startMs)) : 1;
  }
}

/** What it is expected to draw from now on. */
export function runsAhead(appliance: Appliance, nowMs: number): Run[] {
  const { plan, wish, memory } = appliance;
  if (plan && (wish.power !== 'on' || wish.urgency === 'price' || memory.programme.running)) return plan.runs;
  const { runMs } = pendingLoad(appliance, nowMs);
  return wish.power === 'on' && runMs > 0 ? [{ startMs: nowMs, endMs: nowMs + runMs, kw: wish.kw }] : [];
}

/** The power of a load that has been told to start, and that no sensor shows yet. */
function startingKw({ memory, wish }: Appliance): number {
  const { plug, seenAtMs } = memory;
  const isFresh = plug.pending?.isOn || (plug.isOn && seenAtMs - plug.changedAtMs < 12 * STAGGER_MS);
  return isFresh ? wish.kw : 0;
}

function claimOf(appliance: Appliance, moment: Moment): PowerClaim {
  const { spec, memory, wish } = appliance;
  const { plug, programme, flexible } = memory;
  const kw = drawnKw(appliance);
  const claim = { shares: sharesOf(appliance), wantedKw: wish.kw, drawnKw: kw, isUrgent: wish.urgency !== 'price' };
  const isHandsOff = handsOffCode(appliance, moment) !== undefined;
  if (wish.power === 'leave' || (isHandsOff && mayDraw(plug))) {
    const firmKw = Math.max(kw, wish.kw);
    return { ...claim, wantedKw: firmKw, minKw: firmKw, reservedKw: firmKw, stops: 'never' };
  }
  if (isProgramme(appliance)) {
    const isReleased = programme.running || plug.pending?.isOn;
    return { ...claim, minKw: wish.kw, reservedKw: isReleased ? wish.kw : 0, stops: 'never' };
  }
  const reservedKw = mayDraw(plug) ? Math.max(kw, flexible.setpoint?.kw ?? spec.maxKw) : 0;
  const stops = isPastMinimumOn(appliance as Flexible, moment.nowMs) ? 'freely' : 'overload';
  return { ...claim, minKw: (appliance as Flexible).spec.minKw, reservedKw, stops: plug.isUnseen ? 'never' : stops };
}

function byRank(a: Appliance, b: Appliance): number {
  const dueMs = ({ wish }: Appliance): number => (wish.urgency === 'due' ? (wish.why.deadlineMs ?? 0) : 0);
  const urgency = URGENCIES.indexOf(a.wish.urgency) - URGENCIES.indexOf(b.wish.urgency);
  return urgency || dueMs(a) - dueMs(b) || b.spec.priority - a.spec.priority;
}

/** An appliance on an unknown phase is still inside that phase's base load, and must not count twice. */
function roomFor(home: Home, appliances: readonly Appliance[], limitsKw: PerLimit, moment: Moment): PerLimit {
  const unplacedKw = sum(appliances.map((one) => (one.spec.phase === 'unknown' ? drawnKw(one) : 0)));
  return limitsKw.map((kw, limit) => {
    const isMetered = limit > 0 && moment.conditions.phaseKw?.[limit - 1] !== undefined;
    return kw - (home.bases[limit]?.kw ?? 0) + (isMetered ? unplacedKw : 0);
  });
}

/** Decides for appliances that have each been observed at this moment. */
export function stepHome(home: Home, appliances: readonly Appliance[], moment: Moment): HomeStep {
  const { nowMs, conditions } = moment;
  const { powerLimitKw = NO_LIMIT, phaseLimitKw = NO_LIMIT, grantedKw = NO_LIMIT } = conditions;
  const limitsKw = [powerLimitKw, phaseLimitKw, phaseLimitKw, phaseLimitKw];
  trackBases(home, appliances, moment);
  makeWishes(home, appliances, moment, limitsKw);

  const ranked = appliances.toSorted(byRank);
  const roomKw = roomFor(home, appliances, limitsKw, moment);
  const startRoomKw = roomKw.with(0, Math.min(powerLimitKw, grantedKw) - (home.bases[0]?.kw ?? 0));
  const claims = ranked.map((appliance) => claimOf(appliance, moment));
  const grantsKw = dividePower(claims, roomKw, startRoomKw);

  const step: HomeStep = { effects: new Map() };
  const stepAgainIn = (delayMs = NO_LIMIT): void => {
    if (delayMs < (step.againInMs ?? NO_LIMIT)) step.againInMs = delayMs;
  };
  for (const [rank, appliance] of ranked.entries()) {
    const { wish, memory } = appliance;
    // With our hands off we may put off a release for the fuse, but never take power away.
    const isUntouchable = handsOffCode(appliance, moment) !== undefined && mayDraw(memory.plug);
    const kw = isUntouchable ? wish.kw : (grantsKw[rank] ?? 0);
    const isStart = kw > 0 && wish.power === 'on' && memory.plug.isHeld && !mayDraw(memory.plug);
    if (isStart && Math.abs(nowMs - home.lastStartMs) < STAGGER_MS) stepAgainIn(STAGGER_MS);
    else {
      const effects = power(appliance, kw, moment);
      if (effects.length > 0) step.effects.set(appliance, effects);
      if (isStart && effects.length > 0) home.lastStartMs = nowMs;
    }
    explain(appliance, kw);
    if (isProgramme(appliance)) stepAgainIn(startCertainInMs(appliance));
  }
  return step;
}

function power(appliance: Appliance, kw: number, moment: Moment): Effect[] {
  if (!isProgramme(appliance)) return powerFlexible(appliance as Flexible, kw, moment);
  return appliance.wish.power === 'leave' ? [] : switchProgramme(appliance, kw > 0, moment);
}

function explain(appliance: Appliance, grantedKw: number): void {
  const { wish, memory, readings } = appliance;
  const { deadlineMs } = wish.why;
  const isHandsOff = wish.why.code === 'paused' || wish.why.code === 'fail-safe';
  if (readings.isOn === undefined) appliance.why = { code: 'unavailable', deadlineMs };
  else if (wish.power === 'on' && grantedKw === 0) appliance.why = { code: 'power-limit', deadlineMs };
  else if (wish.power === 'on' && !isConfirmedOn(memory.plug) && !isHandsOff)
    appliance.why = { code: 'starting', deadlineMs };
  else appliance.why = wish.why;
}

export function demandOf(appliances: readonly Appliance[], slot: Slot, nowMs: number): ApplianceDemand {
  const demand = { drawingKw: sum(appliances.map(drawnKw)), firmKwh: 0, optionalKwh: 0 };
  for (const appliance of appliances) {
    const { wish } = appliance;
    const { kw, runMs } = pendingLoad(appliance, nowMs);
    if (wish.power === 'on' && wish.urgency !== 'price') {
      const kwh = sum(runsAhead(appliance, nowMs).map((run) => (run.kw * overlapMs(run, slot)) / HOUR_MS));
      demand.firmKwh += kwh || drawnKw(appliance) * hoursOf(slot);
    } else if (wish.power !== 'leave') demand.optionalKwh += kw * Math.min(hoursOf(slot), runMs / HOUR_MS);
  }
  return demand;
}
