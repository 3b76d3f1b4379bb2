// Keeps count for an interruptible or adjustable appliance: what it has had, and what it still needs.

import { DAY_MS, HOUR_MS, MINUTE_MS, SECOND_MS } from '../../../common/time';
import { isConfirmedOn } from '../../logic/plug';
import { followDeadline, handsOffCode, openRequest } from '../../logic/request';
import type { Moment } from '../../logic/types';
import type { Flexible, Job } from './memory';
import type { FlexibleSpec } from './spec';

/** Below this share of its least power it is not working. */
const IDLE_SHARE = 0.1;
/** What a missed deadline leaves is made up, unless it was missed long ago. */
const MAKE_UP_WITHIN_MS = 6 * HOUR_MS;
/** A full heat-up is planned this much longer. The thermostat usually ends it sooner. */
const FULL_HEAT_UP_FACTOR = 1.5;
const FLOOR_SILENCE_MS = 15 * MINUTE_MS;
/** Any sooner, and each call of its thermostat would stop the load that had taken its room under the fuse. */
const DORMANT_AFTER_MS = 30 * MINUTE_MS;

export function fullKw({ spec, memory }: Flexible): number {
  return Math.min(spec.maxKw, memory.flexible.fullKw ?? spec.maxKw);
}

function needOf({ spec, memory, needKwh }: Flexible): FlexibleSpec['need'] {
  const kwh = memory.told.needKwh ?? needKwh;
  return kwh === undefined ? spec.need : { kwh };
}

/** At full power. */
export function wholeNeedMs(appliance: Flexible): number {
  const need = needOf(appliance);
  return 'runMs' in need ? need.runMs : (need.kwh / fullKw(appliance)) * HOUR_MS;
}

/** At full power. */
export function leftMs(appliance: Flexible, job: Job): number {
  if (job.isSatisfied) return 0;
  const wholeMs = wholeNeedMs(appliance);
  const spareMs = Math.max(0, job.deadlineMs - job.openedAtMs - wholeMs);
  const extraMs = job.isFullHeatUp ? Math.min(wholeMs * (FULL_HEAT_UP_FACTOR - 1), spareMs / 2) : 0;
  const doneMs = 'runMs' in needOf(appliance) ? job.ranMs : (job.drawnKwh / fullKw(appliance)) * HOUR_MS;
  return Math.max(0, Math.round(wholeMs + extraMs - doneMs));
}

/** How soon it will have had enough, if it runs on. */
export function doneInMs(appliance: Flexible): number | undefined {
  const { flexible, plug } = appliance.memory;
  const runMs = Math.max(flexible.job ? leftMs(appliance, flexible.job) : 0, flexible.rush?.leftMs ?? 0);
  return runMs > 0 && isConfirmedOn(plug) && flexible.idleMs === 0 ? Math.max(SECOND_MS, runMs) : undefined;
}

export function idleKw({ spec }: Flexible): number {
  return spec.minKw * IDLE_SHARE;
}

export function isWorking(appliance: Flexible, kw: number): boolean {
  return kw > idleKw(appliance);
}

/** Switched on, with nothing there that draws. */
export function isDormant({ memory, readings }: Flexible): boolean {
  return isConfirmedOn(memory.plug) && (readings.isPresent === false || memory.flexible.idleMs >= DORMANT_AFTER_MS);
}

export function reopenJob(job: Job): void {
  job.isSatisfied = false;
  job.secondTryMs = undefined;
}

function openJob(appliance: Flexible, moment: Moment): Job {
  const { spec, memory } = appliance;
  const request = openRequest(appliance, moment);
  // The run after this one may come as late as its own deadline, a day on.
  const isFullHeatUp =
    request.deadlineMs + DAY_MS >
    memory.flexible.heatedFullyAtMs + (spec.fullHeatUpEveryMs ?? Number.POSITIVE_INFINITY);
  memory.flexible.idleMs = 0;
  return { ...request, ranMs: 0, drawnKwh: 0, starts: 0, isSatisfied: false, isFullHeatUp };
}

/** Follows its deadline, and says whether the next run must take its place. */
function isOver(appliance: Flexible, job: Job, moment: Moment): boolean {
  const { memory, readings } = appliance;
  const { nowMs } = moment;
  const { deadlineMs } = job;
  if ((job.timeZone ?? moment.conditions.timeZone) !== moment.conditions.timeZone) appliance.allowed = undefined;
  if (readings.isPresent) {
    followDeadline(appliance, job, moment);
    // A car that stays plugged in needs its energy once, however many deadlines pass. A skip moves it to the next.
    return nowMs >= job.deadlineMs && memory.skipUntilMs >= job.deadlineMs && leftMs(appliance, job) > 0;
  }
  if (nowMs >= deadlineMs) return true;
  followDeadline(appliance, job, moment);
  if (nowMs >= (job.secondTryMs ?? Number.POSITIVE_INFINITY) || job.deadlineMs < (job.secondTryMs ?? 0)) reopenJob(job);
  // An hour that has passed means tomorrow, and today's run must not count for that too.
  return job.deadlineMs - deadlineMs > DAY_MS / 2 && leftMs(appliance, job) === 0;
}

/** A car tapers off as it fills, which says nothing about its next run. */
export function forgetTaper({ memory: { flexible } }: Flexible): void {
  const atFull = flexible.job?.atFull;
  if (atFull) flexible.fullKw = Math.max(flexible.fullKw ?? 0, atFull.kwh / atFull.hours);
}

function renewJob(appliance: Flexible, moment: Moment): void {
  const { memory, readings } = appliance;
  const { flexible } = memory;
  const { job } = flexible;
  const { nowMs } = moment;
  if (readings.isPresent === false) {
    if (job) memory.told.needKwh = undefined;
    forgetTaper(appliance);
    Object.assign(flexible, { job: undefined, rush: undefined, override: undefined });
    return;
  }
  if (job && !isOver(appliance, job, moment)) return;
  if (job) {
    const owedMs = leftMs(appliance, job);
    const isExcused = flexible.override || memory.skipUntilMs >= job.deadlineMs || handsOffCode(appliance, moment);
    if (owedMs > 0 && !isExcused && nowMs - job.deadlineMs < MAKE_UP_WITHIN_MS)
      flexible.rush ??= { cause: 'late', leftMs: owedMs };
    memory.told.needKwh = undefined;
  }
  forgetTaper(appliance);
  flexible.job = openJob(appliance, moment);
}

/** `kwh` is what is needed from now on. */
export function setNeed(appliance: Flexible, kwh: number, nowMs: number): void {
  const { flexible, told } = appliance.memory;
  const { job } = flexible;
  // A car that has stayed plugged in since its last deadline is not late for a new need.
  if (job && appliance.readings.isPresent && nowMs >= job.deadlineMs && leftMs(appliance, job) === 0) {
    forgetTaper(appliance);
    flexible.job = undefined;
  } else if (job) reopenJob(Object.assign(job, { drawnKwh: 0, isFullHeatUp: false }));
  told.needKwh = kwh;
}

function followFloor({ spec, memory, readings }: Flexible, nowMs: number): void {
  const { flexible } = memory;
  const level = readings.values?.floor;
  if (!spec.floor) flexible.isBelowFloor = false;
  else if (level !== undefined) {
    flexible.isBelowFloor = level < spec.floor.level + (flexible.isBelowFloor ? spec.floor.margin : 0);
    flexible.floorSeenAtMs = nowMs;
  }
}

/** A floor that cannot be seen cannot be kept, so the appliance is left to its own thermostat. */
export function isFloorUnseen(appliance: Flexible, nowMs: number): boolean {
  const sinceMs = Math.max(appliance.memory.flexible.floorSeenAtMs, appliance.awakeSinceMs ?? nowMs);
  return appliance.spec.floor !== undefined && nowMs - sinceMs > FLOOR_SILENCE_MS;
}

export function observeFlexible(appliance: Flexible, moment: Moment): void {
  const { memory } = appliance;
  const { flexible, plug } = memory;
  const { nowMs } = moment;
  if (isConfirmedOn(plug)) flexible.poweredAtMs = nowMs;
  renewJob(appliance, moment);
  followFloor(appliance, nowMs);
}
