// All of a home's appliances together: their plan, and who gets power when it is short.

import { sum } from '../../common/numbers';
import { HOUR_MS, hoursOf, overlapMs, SECOND_MS, type Slot } from '../../common/time';
import type { PowerNeed } from '../../planning/limits/power-need';
import { drawnKw } from './appliance';
import type { ApplianceDemand } from './conditions';
import type { Appliance } from './kind';
import {
  createGuardState,
  type GuardState,
  grantPower,
  isAwaitingCap,
  peakRoomLeftKw,
  powerNeed,
  roomLeftKw,
  trackBases,
  withinPeak,
} from './limits/guard';
import { pendingLoad } from './limits/limits';
import { peakCostOf } from './limits/peak';
import { type PlanState, placeAppliances, runsAhead } from './plan/home-plan';
import { isConfirmedOn, mayDraw } from './plug';
import { handsOffCode } from './request';
import { type Effect, type Moment, URGENCIES } from './types';

/** Motors and heaters that start together trip a breaker that they would not trip running. */
const STAGGER_MS = 5 * SECOND_MS;

export interface HomeState extends PlanState, GuardState {
  lastStartMs: number;
}

export interface HomeStep {
  effects: Map<Appliance, Effect[]>;
  /** Step again after this long, if no tick comes sooner. */
  againInMs?: number;
}

export function createHomeState(): HomeState {
  return { ...createGuardState(), lastStartMs: 0 };
}

function byRank(a: Appliance, b: Appliance): number {
  const dueMs = ({ wish }: Appliance): number => (wish.urgency === 'due' ? (wish.why.deadlineMs ?? 0) : 0);
  const urgency = URGENCIES.indexOf(a.wish.urgency) - URGENCIES.indexOf(b.wish.urgency);
  // The plan has kept time for a programme in the others' deadlines, since it cannot be cut.
  const rigid = a.wish.urgency === 'due' ? Number(a.kind.isInterruptible) - Number(b.kind.isInterruptible) : 0;
  return urgency || rigid || dueMs(a) - dueMs(b) || b.spec.priority - a.spec.priority;
}

/** While it is paused or faulty, a limit only delays its release or the return to its fallback current, unless `mayShed`. */
function allowedKw(appliance: Appliance, grantedKw: number, moment: Moment): number {
  const { kind, wish, memory, readings } = appliance;
  if (handsOffCode(appliance, moment) === undefined || readings.mayShed || !mayDraw(memory.plug)) return grantedKw;
  return memory.setpoint ? Math.min(wish.kw, Math.max(kind.claim(appliance, moment).minKw, grantedKw)) : wish.kw;
}

/** Decides for appliances that have each been observed at this moment. */
export function stepHome(home: HomeState, appliances: readonly Appliance[], moment: Moment): HomeStep {
  const { nowMs } = moment;
  trackBases(home.bases, appliances, moment);
  placeAppliances(home, home.bases, appliances, moment);

  const ranked = appliances.toSorted(byRank);
  const { peak, dimmedKw } = moment.conditions;
  const fittingKw = grantPower(home, ranked, moment);
  const grantsKw = withinPeak(home, ranked, fittingKw, moment);

  const step: HomeStep = { effects: new Map() };
  const stepAgainIn = (delayMs = Number.POSITIVE_INFINITY): void => {
    if (delayMs < (step.againInMs ?? 2 * moment.tickMs)) step.againInMs = delayMs;
  };
  if (isAwaitingCap(home, moment)) stepAgainIn(2 * moment.replyMs);
  for (const [rank, appliance] of ranked.entries()) {
    const { wish, memory } = appliance;
    const kw = allowedKw(appliance, grantsKw[rank] ?? 0, moment);
    const isStart = kw > 0 && wish.power === 'on' && memory.plug.isHeld && !mayDraw(memory.plug);
    if (isStart && Math.abs(nowMs - home.lastStartMs) < STAGGER_MS) stepAgainIn(STAGGER_MS);
    else {
      const effects = appliance.kind.effects(appliance, kw, moment);
      if (effects.length > 0) step.effects.set(appliance, effects);
      if (isStart && effects.length > 0) home.lastStartMs = nowMs;
    }
    const limit = fittingKw[rank] ? 'peak' : dimmedKw === undefined ? 'power' : 'dimming';
    explain(appliance, kw === 0 && !isAwaitingCap(home, moment) ? limit : undefined);
    const peakCost = peak && peakCostOf(appliance, peak, kw, nowMs);
    if (peakCost) appliance.why = { ...appliance.why, values: { ...appliance.why.values, peakCost } };
    stepAgainIn(appliance.kind.nextStepInMs?.(appliance));
  }
  return step;
}

function explain(appliance: Appliance, refusedBy: 'power' | 'dimming' | 'peak' | undefined): void {
  const { wish, memory, readings } = appliance;
  const { deadlineMs } = wish.why;
  const isHandsOff = wish.why.code === 'paused' || wish.why.code === 'fail-safe';
  if (readings.isOn === undefined) appliance.why = { code: 'unavailable', deadlineMs };
  else if (wish.power === 'on' && refusedBy) appliance.why = { code: 'power-limit', deadlineMs, values: { refusedBy } };
  else if (wish.power === 'on' && !isConfirmedOn(memory.plug) && !isHandsOff)
    appliance.why = { code: 'starting', deadlineMs };
  else appliance.why = wish.why;
  if (appliance.isLate) appliance.why = { ...appliance.why, isLate: true };
}

export function roomForBatteryKw(home: HomeState, appliances: readonly Appliance[], moment: Moment): number {
  const ranked = appliances.toSorted(byRank);
  return Math.min(roomLeftKw(home, ranked, moment), peakRoomLeftKw(home, ranked, moment));
}

export function powerNeedOf(home: HomeState, appliances: readonly Appliance[], moment: Moment): PowerNeed {
  return powerNeed(home, appliances.toSorted(byRank), moment);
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
