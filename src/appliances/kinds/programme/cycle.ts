// Follows a programme by its power: when a cycle starts, when it has ended, and what it was like.

import { sum } from '../../../common/numbers';
import { HOUR_MS, MINUTE_MS } from '../../../common/time';
import { isConfirmedOn, retryMs } from '../../logic/plug';
import { hasMeasuredSince, isPowerPrompt, learnPowerSensor, powerDelayMs } from '../../logic/power-sensor';
import { followDeadline, openRequest } from '../../logic/request';
import { isQuick, isUnconfirmed } from '../../logic/slow-switch';
import type { Moment, SinceLastSeen } from '../../logic/types';
import type { Cycle, Programme } from './memory';
import { BIN_MS, learnCycle, type Profile, profileOf, recordDraw } from './profile';

/** Short bursts add up to a start, as a washer's first turns do, unless they are this far apart. */
const DRAIN_MS = MINUTE_MS;
/** Longer than the pauses while a machine fills or soaks. */
const LONGEST_DOUBT_MS = 3 * MINUTE_MS;
/** Many machines pump for a moment before their own timer starts to count. */
const FIRST_DRAIN = { ms: 2 * MINUTE_MS, kwh: 0.02 };
/** A machine may fill on little power for some minutes before anything shows. */
export const SILENT_START_MS = 10 * MINUTE_MS;
const LET_RUN_MS = 12 * HOUR_MS;
/** A cycle that is only somewhat short may also be another programme, so it is given less time to carry on. */
const SHORT_CYCLE = { share: 0.85, letRunMs: 2 * HOUR_MS };
/** No programme is quicker. */
const QUICKEST_MS = 14 * MINUTE_MS;
/** No motor or pump of such a machine draws this much. */
const HEATING_KW = 1;
/** A machine that never goes quiet has a threshold below its standby. Its next cycles must still be planned. */
const LONGEST_CYCLE_MS = 24 * HOUR_MS;

export function profileFor(appliance: Programme): Profile {
  appliance.profile ??= profileOf(appliance.spec, appliance.memory.programme.cycles);
  return appliance.profile;
}

export function beginCycle({ memory }: Programme, cause: Cycle['cause'], nowMs: number): Cycle {
  const { programme } = memory;
  const { waiting } = programme;
  const isSeenRunning = waiting?.heldAtMs === undefined;
  programme.running = {
    request: waiting,
    cause,
    startedAtMs: nowMs,
    lastActiveMs: isSeenRunning ? nowMs : undefined,
    quietMs: 0,
    isWhole: cause !== 'already-running' && cause !== 'left-to-finish',
    binsKwh: [],
    peakKw: 0,
    longestPauseMs: 0,
  };
  programme.waiting = undefined;
  programme.ended = undefined;
  programme.activeMs = 0;
  programme.letRunUntilMs = 0;
  return programme.running;
}

/** For how long after its last activity the next start may be the rest of it, after an open door or the machine's own timer. */
function mayResumeForMs(appliance: Programme, cycle: Cycle, lengthMs: number): number {
  const { cycles } = appliance.memory.programme;
  const { binsKwh, longestMs } = profileFor(appliance);
  const kwh = sum(cycle.binsKwh);
  if (lengthMs < FIRST_DRAIN.ms && kwh < FIRST_DRAIN.kwh) return LET_RUN_MS;
  const bins = Math.ceil(lengthMs / BIN_MS);
  const endedHeating = cycle.binsKwh
    .slice(Math.max(0, bins - 2), bins)
    .some((binKwh) => (binKwh * HOUR_MS) / BIN_MS >= HEATING_KW);
  const isFarTooShort = cycle.isWhole && cycles.length > 0 && lengthMs < longestMs / 2 && kwh < sum(binsKwh) / 2;
  if (isFarTooShort && (endedHeating || lengthMs < QUICKEST_MS)) return LET_RUN_MS;
  return lengthMs < SHORT_CYCLE.share * binsKwh.length * BIN_MS ? SHORT_CYCLE.letRunMs : 0;
}

function endCycle(appliance: Programme, cycle: Cycle, nowMs: number): void {
  const { programme } = appliance.memory;
  const endMs = cycle.lastActiveMs ?? cycle.startedAtMs;
  const lengthMs = endMs - cycle.startedAtMs;
  const hasRun = cycle.lastActiveMs !== undefined;
  programme.letRunUntilMs = Math.max(programme.letRunUntilMs, endMs + mayResumeForMs(appliance, cycle, lengthMs));
  if (cycle.isWhole) programme.cycles = learnCycle(programme.cycles, cycle, lengthMs);
  programme.running = undefined;
  programme.ended = { atMs: cycle.lastActiveMs ?? nowMs, hasRun };
  appliance.profile = undefined;
}

function followCycle(appliance: Programme, cycle: Cycle, { nowMs, tickMs }: Moment, kw: number | undefined): void {
  const { spec, memory, readings } = appliance;
  const spanMs = nowMs - memory.seenAtMs;
  const elapsedMs = nowMs - cycle.startedAtMs;
  const profile = profileFor(appliance);
  if (kw === undefined) {
    if (spanMs > 0 && elapsedMs > 2 * tickMs) cycle.isWhole = false;
    // A whole short programme may have run unseen, so nobody can say that nothing ran.
    if (cycle.quietMs < SILENT_START_MS && elapsedMs - cycle.quietMs > SILENT_START_MS) cycle.lastActiveMs ??= nowMs;
    // Only its power shows when a cycle on a plug has ended. One that we started is never cut, so the clock will do.
    if (!spec.usesStartAction || elapsedMs < profile.longestMs) return;
    cycle.lastActiveMs = nowMs;
  } else {
    recordDraw(cycle, elapsedMs - spanMs, elapsedMs, kw);
    if (kw > spec.startKw || (readings.powerKw ?? 0) > spec.startKw) {
      if (cycle.lastActiveMs === undefined && elapsedMs > profile.quietMs / 2) cycle.isWhole = false;
      cycle.longestPauseMs = Math.max(cycle.longestPauseMs, Math.min(cycle.quietMs, spec.quietMs));
      cycle.lastActiveMs = nowMs;
      cycle.quietMs = 0;
    } else if (
      cycle.lastActiveMs !== undefined ||
      isPowerPrompt(appliance) ||
      hasMeasuredSince(appliance, cycle.startedAtMs + profile.quietMs)
    )
      cycle.quietMs += spanMs;
    if (elapsedMs > LONGEST_CYCLE_MS) cycle.isWhole = false;
    else if (cycle.quietMs < profile.quietMs) return;
  }
  endCycle(appliance, cycle, nowMs);
}

/** True once power has been sustained. `kw` is what it has drawn since it was last seen. */
function hasStarted({ spec, memory, readings }: Programme, nowMs: number, kw: number | undefined): boolean {
  const { programme } = memory;
  const spanMs = nowMs - memory.seenAtMs;
  if (kw === undefined) {
    programme.activeMs = 0;
    // A new appliance keeps its 1 until the first quiet reading, so that it works at once.
    if (programme.unsureMs !== 1) programme.unsureMs = Math.min(LONGEST_DOUBT_MS, programme.unsureMs + spanMs);
  } else if (kw > spec.startKw) programme.activeMs += spanMs;
  else {
    programme.activeMs = Math.max(0, programme.activeMs - (spanMs * spec.startMs) / DRAIN_MS);
    programme.unsureMs = Math.max(0, programme.unsureMs - spanMs);
  }
  if (programme.unsureMs === 1 && (readings.powerKw ?? Number.POSITIVE_INFINITY) <= spec.startKw)
    programme.unsureMs = 0;
  return programme.activeMs >= spec.startMs;
}

/** How soon a start would be certain, if its power stays up. A dryer heats sooner than the next tick comes. */
export function startCertainInMs({ spec, memory, readings }: Programme): number | undefined {
  const { waiting, running, activeMs } = memory.programme;
  return waiting || running || (readings.powerKw ?? 0) <= spec.startKw ? undefined : spec.startMs - activeMs;
}

export function awaitTurn(appliance: Programme, moment: Moment): void {
  const { programme, plug } = appliance.memory;
  programme.waiting = { ...openRequest(appliance, moment), isRushed: false };
  programme.ended = undefined;
  programme.activeMs = 0;
  if (!appliance.spec.usesStartAction) return;
  // Waiting for the start action counts as a hold.
  programme.waiting.heldAtMs = moment.nowMs;
  programme.waiting.startMark = appliance.readings.startMark;
  Object.assign(plug, { isOn: false, isHeld: true, isUnseen: false });
}

function dropStartAction({ memory }: Programme): void {
  Object.assign(memory.plug, { isOn: true, isHeld: false, pending: undefined });
}

function watchLoading(appliance: Programme, moment: Moment, isStarted: boolean): void {
  const { memory, readings } = appliance;
  const { programme } = memory;
  if (readings.isPresent === false) programme.isLoadHandled = false;
  const { waiting } = programme;
  if (waiting) waiting.startMark ??= readings.startMark;
  // A person or the watchdog has pressed it, and a second press could pause the machine or wash the load again.
  const isPressed = waiting && readings.startMark !== undefined && readings.startMark !== waiting.startMark;
  if (isStarted || isPressed) {
    const isOurs = memory.plug.pending !== undefined;
    const cycle = beginCycle(appliance, isOurs ? 'cycle' : 'by-hand', moment.nowMs);
    if (!isOurs) Object.assign(cycle, { isWhole: isStarted && !isPressed, lastActiveMs: moment.nowMs });
    dropStartAction(appliance);
  } else if (programme.waiting && readings.isPresent === false && !memory.plug.pending) {
    programme.waiting = undefined;
    dropStartAction(appliance);
  } else if (readings.isPresent && !programme.isLoadHandled && !programme.waiting) awaitTurn(appliance, moment);
  if (readings.isPresent) programme.isLoadHandled = true;
}

/** By the time that its sensor shows a start, the machine may be heating. */
export function isSensorTooSlow(appliance: Programme): boolean {
  return !appliance.spec.usesStartAction && (powerDelayMs(appliance) ?? 0) > LONGEST_DOUBT_MS;
}

function watchPlug(appliance: Programme, moment: Moment): void {
  const { programme, plug } = appliance.memory;
  const { nowMs } = moment;
  if (programme.unsureMs > 0) beginCycle(appliance, 'already-running', nowMs);
  else if (nowMs < programme.letRunUntilMs) beginCycle(appliance, 'left-to-finish', nowMs);
  else if (plug.isUnseen || !plug.isOn) beginCycle(appliance, 'not-held', nowMs);
  else if (isSensorTooSlow(appliance)) beginCycle(appliance, 'already-running', nowMs);
  else {
    programme.heatsAtOnce = (appliance.readings.powerKw ?? 0) >= HEATING_KW;
    awaitTurn(appliance, moment);
  }
}

function watchHold(appliance: Programme, moment: Moment, heldAtMs: number, { wasSeen, toggle }: SinceLastSeen): void {
  const { plug } = appliance.memory;
  const { nowMs } = moment;
  // By now it is heating, and a plug that obeyed at last would cut a running cycle.
  const mayBeOn = isConfirmedOn(plug) || isUnconfirmed(plug);
  const isQuiet = (appliance.readings.powerKw ?? Number.POSITIVE_INFINITY) <= appliance.spec.startKw && !isQuick(plug);
  const isTooLate = mayBeOn && !isQuiet && nowMs - heldAtMs >= 2 * retryMs(moment);
  if (plug.isHeld && !isTooLate) return;
  const cycle = beginCycle(appliance, plug.isHeld ? 'not-held' : toggle ? 'by-hand' : 'cycle', nowMs);
  // Released while its switch could not be read, it may be anywhere in its cycle.
  if (!wasSeen) Object.assign(cycle, { isWhole: false, lastActiveMs: nowMs });
}

export function observeProgramme(appliance: Programme, moment: Moment, since: SinceLastSeen): void {
  const { spec, memory, readings } = appliance;
  const { toggle } = since;
  learnPowerSensor(appliance, moment.nowMs, since, spec.startKw);
  // A plug's last reading may outlive the power that it measured.
  const kw = since.wasSeen && !since.wasOn && !spec.usesStartAction ? 0 : since.kw;
  const { programme } = memory;
  const { waiting, running } = programme;
  if (waiting) followDeadline(appliance, waiting, moment);
  if (running) {
    const isMidCycle = moment.nowMs - (running.lastActiveMs ?? 0) < 2 * MINUTE_MS + moment.tickMs;
    if (toggle === false && isMidCycle) programme.letRunUntilMs = moment.nowMs + LET_RUN_MS;
    // Many machines say "loaded" all through a cycle. Only one that says it anew in the quiet afterwards is.
    if (readings.isPresent === false) programme.isLoadHandled = false;
    else if (readings.isPresent && (isMidCycle || kw === undefined)) programme.isLoadHandled = true;
    followCycle(appliance, running, moment, kw);
    return;
  }
  if (waiting?.heldAtMs !== undefined) watchHold(appliance, moment, waiting.heldAtMs, since);
  if (programme.running) return;
  if (spec.usesStartAction) watchLoading(appliance, moment, hasStarted(appliance, moment.nowMs, kw));
  else if (!waiting && hasStarted(appliance, moment.nowMs, kw)) watchPlug(appliance, moment);
}
