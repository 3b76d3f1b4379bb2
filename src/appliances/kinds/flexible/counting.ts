// Counts what an appliance draws, and decides when drawing nothing means that it has had enough. Where its sensor may
// not have reported since our command, it is taken to draw what it was offered, and the count is corrected later.
import { HOUR_MS, MINUTE_MS } from '../../../common/time';
import { isConfirmedOn } from '../../logic/plug';
import { hasMeasuredSince, isPowerPrompt, learnPowerSensor, powerDelayMs } from '../../logic/power-sensor';
import { isUnconfirmed } from '../../logic/slow-switch';
import type { Moment, SinceLastSeen } from '../../logic/types';
import { fullKw, idleKw, isWorking, leftMs, reopenJob } from './job';
import type { Flexible, Job } from './memory';
import { secondTryMs } from './second-try';

/** A thermostat's own short cycles and a car's waking up are over by then. */
const SATISFIED_AFTER_MS = 5 * MINUTE_MS;
const LONGEST_FULL_HEAT_UP_MS = 6 * HOUR_MS;

/** Since it was switched on, or plugged in. */
function poweredSinceMs({ memory, readings }: Flexible): number {
  return Math.max(memory.plug.changedAtMs, (readings.isPresent && memory.flexible.job?.openedAtMs) || 0);
}

function hasDrawn(appliance: Flexible): boolean {
  return (appliance.memory.flexible.drewAtMs ?? 0) > poweredSinceMs(appliance);
}

function offeredKw(appliance: Flexible): number {
  return Math.min(appliance.memory.setpoint?.kw ?? appliance.spec.maxKw, fullKw(appliance));
}

/** It has drawn nothing for some minutes, by readings that are new enough to say so. */
function isSurelyIdle(appliance: Flexible, nowMs: number): boolean {
  const { plug, flexible } = appliance.memory;
  const isIdleNow = !isWorking(appliance, appliance.readings.powerKw ?? Number.POSITIVE_INFINITY);
  if (!isIdleNow || flexible.idleMs < SATISFIED_AFTER_MS || isUnconfirmed(plug)) return false;
  return (hasDrawn(appliance) && isPowerPrompt(appliance)) || hasMeasuredSince(appliance, nowMs - flexible.idleMs);
}

/** Switched on, and drawing nothing although it cannot have had enough. */
export function isStalled(appliance: Flexible, nowMs: number): boolean {
  return !appliance.spec.stopsByItself && isSurelyIdle(appliance, nowMs);
}

function noteSatisfied(appliance: Flexible, moment: Moment): void {
  const { flexible } = appliance.memory;
  const { job } = flexible;
  // A heater that never drew may have a tripped cut-out, and proves no heat-up.
  const isHeated = hasDrawn(appliance);
  if (isHeated) flexible.heatedFullyAtMs = moment.nowMs;
  flexible.rush = undefined;
  if (!job || job.isSatisfied) return;
  if (isHeated) job.isFullHeatUp = false;
  job.secondTryMs = secondTryMs(appliance, job, leftMs(appliance, job), moment);
  job.isSatisfied = true;
}

function learnFullPower(appliance: Flexible, kw: number, spanMs: number): void {
  const { spec, memory } = appliance;
  const { flexible, setpoint } = memory;
  if (setpoint && (setpoint.kw < spec.maxKw || memory.seenAtMs - setpoint.sentAtMs <= MINUTE_MS)) return;
  // It follows a rise at once and a fall within minutes, so that a ramp does not count.
  const knownKw = fullKw(appliance);
  flexible.fullKw = Math.max(kw, knownKw + (kw - knownKw) * Math.min(1, spanMs / SATISFIED_AFTER_MS));
  const { job } = flexible;
  const { kwh = 0, hours = 0 } = job?.atFull ?? {};
  if (job && spanMs > 0) job.atFull = { kwh: kwh + (kw * spanMs) / HOUR_MS, hours: hours + spanMs / HOUR_MS };
}

function countWork(appliance: Flexible, since: SinceLastSeen, kw: number, nowMs: number): void {
  const { spec, memory, isDrawAssumed } = appliance;
  const { flexible } = memory;
  const { job, rush } = flexible;
  const spanMs = nowMs - memory.seenAtMs;
  // It draws after all: its thermostat calls again, or the car was slow to wake.
  if (job && flexible.idleMs >= SATISFIED_AFTER_MS) reopenJob(job);
  flexible.idleMs = 0;
  if (since.kw !== undefined) {
    flexible.drewAtMs = nowMs;
    learnFullPower(appliance, kw, spanMs);
  }
  if (rush) rush.leftMs -= spanMs;
  if (rush && rush.leftMs <= 0) {
    if (rush.cause === 'full-heat-up') flexible.heatedFullyAtMs = nowMs;
    flexible.rush = undefined;
  }
  if (!job) return;
  const ranMs = spec.setpoint ? spanMs * Math.min(1, kw / fullKw(appliance)) : spanMs;
  job.ranMs += ranMs;
  if (isDrawAssumed)
    job.assumed = { ranMs: (job.assumed?.ranMs ?? 0) + ranMs, kwh: (job.assumed?.kwh ?? 0) + (kw * spanMs) / HOUR_MS };
  if (!job.isFullHeatUp || job.isSatisfied || leftMs(appliance, job) > 0) return;
  // Only a power sensor can tell that the thermostat is not satisfied yet.
  if (since.kw !== undefined || isDrawAssumed)
    flexible.rush = { cause: 'full-heat-up', leftMs: LONGEST_FULL_HEAT_UP_MS };
  else flexible.heatedFullyAtMs = nowMs;
  job.isFullHeatUp = false;
}

/** Counts the time since the last step. */
export function countRunning(appliance: Flexible, since: SinceLastSeen, { nowMs }: Moment): void {
  const { spec, memory } = appliance;
  const { flexible } = memory;
  if (!since.wasOn) flexible.idleMs = 0;
  if (!since.wasOn || since.mayHaveStopped) return;
  const spanMs = nowMs - memory.seenAtMs;
  const kw = since.kw ?? (appliance.isDrawAssumed ? offeredKw(appliance) : (memory.setpoint?.kw ?? spec.maxKw));
  if (flexible.job) flexible.job.drawnKwh += since.kwh ?? (kw * spanMs) / HOUR_MS;
  if (isWorking(appliance, kw)) countWork(appliance, since, kw, nowMs);
  else flexible.idleMs += spanMs;
}

/** Whether the reading may be from before it got power, or from before its setpoint was changed. */
function isOutdated(appliance: Flexible, kw: number): boolean {
  const { memory, readings } = appliance;
  const isKnownSlow = powerDelayMs(appliance) !== undefined && !isPowerPrompt(appliance);
  if (!isKnownSlow || !isConfirmedOn(memory.plug) || readings.isPresent === false) return false;
  if (!isWorking(appliance, kw)) return !hasDrawn(appliance) && !hasMeasuredSince(appliance, poweredSinceMs(appliance));
  return memory.setpoint !== undefined && !hasMeasuredSince(appliance, memory.setpoint.sentAtMs);
}

/** `share` of what was assumed is borne out. */
function correctCount({ spec }: Flexible, job: Job, share: number): void {
  const { ranMs = 0, kwh = 0 } = job.assumed ?? {};
  job.drawnKwh = Math.max(0, job.drawnKwh - kwh * (1 - share));
  job.ranMs = Math.max(0, Math.round(job.ranMs - ranMs * (1 - (spec.setpoint ? share : Math.ceil(share)))));
  job.assumed = undefined;
}

/** Sets aside a power reading that is outdated, and draws the conclusions from one that is not. */
export function judgePower(appliance: Flexible, since: SinceLastSeen, moment: Moment): void {
  const { spec, memory, readings, isDrawAssumed: wasAssumed } = appliance;
  const { plug, flexible } = memory;
  const { nowMs } = moment;
  const kw = readings.powerKw;
  learnPowerSensor(appliance, nowMs, since, idleKw(appliance));
  appliance.isDrawAssumed = kw === undefined ? isUnconfirmed(plug) : isOutdated(appliance, kw);
  if (appliance.isDrawAssumed) {
    appliance.readings = { ...readings, powerKw: undefined };
    return;
  }
  const isIdle = kw !== undefined && !isWorking(appliance, kw);
  const { job } = flexible;
  const hasDisobeyed = plug.pending?.isOverdue && plug.pending.isOn;
  const mayHaveBeenAway = spec.mayBeAway && readings.isPresent === undefined && isIdle && !plug.isOn;
  if (job?.assumed && (hasDisobeyed || mayHaveBeenAway)) correctCount(appliance, job, 0);
  if (!isConfirmedOn(plug)) return;
  if (job?.assumed) correctCount(appliance, job, isIdle ? 0 : Math.min(1, (kw ?? Infinity) / offeredKw(appliance)));
  if (wasAssumed && isIdle && !hasDrawn(appliance)) flexible.idleMs = nowMs - poweredSinceMs(appliance);
  if (spec.stopsByItself && isSurelyIdle(appliance, nowMs)) noteSatisfied(appliance, moment);
}
