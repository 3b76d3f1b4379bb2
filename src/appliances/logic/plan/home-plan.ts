// A home's one plan. Its appliances are placed in turn, each on the prices and in the room that the others leave.

import { sum } from '../../../common/numbers';
import { MINUTE_MS } from '../../../common/time';
import type { BaseLoad } from '../../../planning/limits/base-load';
import { drawnKw } from '../appliance';
import type { Appliance } from '../kind';
import { pendingLoad } from '../limits/limits';
import { fittingKw, less, type PerLimit, PHASE_SHARES } from '../limits/power-limit';
import type { Moment } from '../types';
import { type LostTime, lostTimeOf, type Work } from './bad-day';
import { addRuns, type PriceView, priceAt, type Run, type StepPowers, stepOf } from './price-view';
import { rentsFor } from './rent';
import { type Rooms, roomsOf } from './room';

const SENSOR_LAG_MS = MINUTE_MS;
/** Neighbours take turns, so an appliance that cannot be turned down may plan on this multiple of its home's part. */
const TURN_TAKING = 2;

/** An appliance's runs, and the room that it keeps from the others meanwhile. */
export interface Placed {
  runs: readonly Run[];
  reserved: readonly Run[];
  shares: PerLimit;
}

interface LostTimes {
  fromNow: LostTime;
  inPlan: LostTime;
}

export interface PlanState {
  /** Worked out again on each step of the grid, and when the work changes. */
  badDay?: { key: number; lostTimes: LostTimes[] };
}

function isCommitted(appliance: Appliance): boolean {
  return appliance.kind.isCommitted?.(appliance) === true;
}

/** What it is expected to draw from now on. */
export function runsAhead(appliance: Appliance, nowMs: number): Run[] {
  const { plan, wish } = appliance;
  if (plan && (plan.isWhole || wish.power !== 'on' || wish.urgency === 'price' || isCommitted(appliance)))
    return plan.runs;
  const { runMs } = pendingLoad(appliance, nowMs);
  return wish.power === 'on' && runMs > 0 ? [{ startMs: nowMs, endMs: nowMs + runMs, kw: wish.kw }] : [];
}

/** The guard keeps a programme's peak free for as long as it runs. */
export function placedOf(appliance: Appliance, nowMs: number): Placed | undefined {
  const runs = runsAhead(appliance, nowMs);
  if (!runs[0]) return undefined;
  const { shares, kw, runMs } = pendingLoad(appliance, nowMs);
  const startMs = Math.max(nowMs, runs[0].startMs);
  return { runs, shares, reserved: appliance.kind.isInterruptible ? runs : [{ startMs, endMs: startMs + runMs, kw }] };
}

/** The sums are worked out on first use, since most steps need no new plan. */
export function viewAfter(
  placed: readonly Placed[],
  appliance: Appliance,
  rooms: Rooms | undefined,
  { nowMs, conditions: { outlook, pullPerKwh2 } }: Moment,
): PriceView | undefined {
  if (!outlook) return undefined;
  const { announcedKw, spec } = appliance;
  let taken: StepPowers | undefined;
  let reserved: StepPowers[] | undefined;
  const roomsKw: StepPowers = new Map();
  function roomKwAt(timeMs: number): number {
    const known = roomsKw.get(stepOf(timeMs));
    if (known !== undefined) return known;
    reserved ??= placed.map((other) => addRuns(new Map(), other.reserved, nowMs));
    let { homeKw, siteKw } = (rooms as Rooms).expectedAt(timeMs);
    for (const [index, { shares }] of placed.entries()) {
      const kw = reserved[index]?.get(stepOf(timeMs)) ?? 0;
      if (kw > 0) [homeKw, siteKw] = [less(homeKw, shares, kw), siteKw - kw];
    }
    const kw = Math.min(fittingKw(homeKw, PHASE_SHARES[spec.phase]), siteKw * (spec.setpoint ? 1 : TURN_TAKING));
    roomsKw.set(stepOf(timeMs), kw);
    return kw;
  }
  return {
    outlook,
    takenKwAt(timeMs) {
      taken ??= placed.reduce((powers, { runs }) => addRuns(powers, runs, nowMs), new Map());
      return taken.get(stepOf(timeMs)) ?? 0;
    },
    roomKwAt: rooms && roomKwAt,
    pull:
      pullPerKwh2 && announcedKw
        ? { costPerKwh2: pullPerKwh2, announcedKwAt: (timeMs) => announcedKw.get(stepOf(timeMs)) ?? 0 }
        : undefined,
  };
}

/** The power of a load that has been told to start, and that no sensor shows yet. */
function startingKw({ memory, wish }: Appliance): number {
  const { plug, seenAtMs } = memory;
  const isFresh = plug.pending?.isOn || (plug.isOn && seenAtMs - plug.changedAtMs < SENSOR_LAG_MS);
  return isFresh ? wish.kw : 0;
}

function workOf(appliance: Appliance, nowMs: number): Work {
  const { kind, wish } = appliance;
  const load = pendingLoad(appliance, nowMs);
  const isUnderWay = isCommitted(appliance) || (wish.power === 'on' && wish.urgency === 'person') || !load.request;
  return Object.assign(load, { isInterruptible: kind.isInterruptible, isUnderWay });
}

function lostTimes(state: PlanState, works: readonly Work[], rooms: Rooms, nowMs: number): LostTimes[] {
  const { homeKw, siteKw } = rooms.badAt(nowMs, nowMs);
  // A checksum, since this runs on every tick.
  let key = stepOf(nowMs);
  const mix = (value: number): void => {
    key = (Math.imul(key, 31) + (Number.isFinite(value) ? Math.round(value) : 0)) | 0;
  };
  for (const kw of [...homeKw, siteKw]) mix(kw);
  for (const { request, runMs, kw, isUnderWay } of works)
    for (const value of [(request?.deadlineMs ?? 0) / MINUTE_MS, stepOf(runMs - 1), 10 * kw, +isUnderWay]) mix(value);
  if (state.badDay?.key === key) return state.badDay.lostTimes;
  const lostTimes = works.map((work, index) => {
    const fromNow = lostTimeOf(work, works, rooms, nowMs);
    // Those that plan before it have their place already, and are not expected at the last moment as well.
    const isFirst = works.slice(0, index).every(({ runMs }) => runMs === 0);
    return { fromNow, inPlan: isFirst ? fromNow : lostTimeOf(work, works.slice(index), rooms, nowMs) };
  });
  state.badDay = { key, lostTimes };
  return lostTimes;
}

/** Sets each appliance's plan and wish. */
export function placeAppliances(
  state: PlanState,
  bases: readonly BaseLoad[],
  appliances: readonly Appliance[],
  moment: Moment,
): void {
  const { nowMs, conditions } = moment;
  const ordered = appliances.toSorted(
    (a, b) => Number(isCommitted(b)) - Number(isCommitted(a)) || b.spec.priority - a.spec.priority,
  );
  const rooms = roomsOf(bases, conditions, nowMs);
  const works = rooms ? ordered.map((appliance) => workOf(appliance, nowMs)) : [];
  const lost = rooms && lostTimes(state, works, rooms, nowMs);
  const isFollower = ({ spec }: Appliance): boolean => spec.setpoint !== undefined;
  const fixedKw = sum(appliances.map((one) => (isFollower(one) ? 0 : Math.max(drawnKw(one), startingKw(one)))));
  let surplusKw = conditions.netKw === undefined ? undefined : -(bases[0]?.kw ?? 0) - fixedKw;
  let placed: readonly Placed[] = [];
  // New work changes the rents for those that plan before it, and a new peak changes the room.
  let viewKey = works.filter(({ runMs }) => runMs > 0).length + Math.round(10 * (conditions.peak?.limitKw ?? 0));
  for (const [index, appliance] of ordered.entries()) {
    const view = viewAfter(placed, appliance, rooms, moment);
    const later = works.slice(index + 1).filter((work) => work.runMs > 0 && work.isInterruptible && !work.isUnderWay);
    if (view && rooms) {
      view.rentAt = rentsFor(view, works[index] as Work, later, nowMs);
      view.lostMs = lost?.[index]?.inPlan;
    }
    const wish = appliance.kind.wish(appliance, moment, { view, viewKey, surplusKw, lostMs: lost?.[index]?.fromNow });
    appliance.wish = wish;
    const kw = drawnKw(appliance);
    appliance.price = view && (kw > 0 || wish.power === 'on') ? priceAt(view, nowMs, 0, kw) : undefined;
    if (surplusKw !== undefined && isFollower(appliance)) surplusKw -= wish.kw;
    const own = placedOf(appliance, nowMs);
    if (!own) continue;
    placed = [...placed, own];
    viewKey += appliance.plan ? sum(own.runs.map(({ startMs }) => (startMs > nowMs ? startMs : 1))) : 1;
  }
}
