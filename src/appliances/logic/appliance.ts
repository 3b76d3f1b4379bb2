// One appliance of any kind: what it sees, what it wishes, and what people tell it.

import { DAY_MS, HOUR_MS, MINUTE_MS } from '../../common/time';
import { followClockBack } from './clock-set-back';
import { nextMonthMs, nextTimeOfDay } from './deadline';
import type { Appliance, ApplianceCommand, ApplianceKind } from './kind';
import { type ApplianceMemory, createMemory } from './memory';
import { handBackMode, isModeOurs, observeMode } from './modes';
import { noteDraw } from './plan/habits';
import { isConfirmedOn, observePlug } from './plug';
import { wishNothing } from './request';
import { assumeObeyed, isQuick } from './slow-switch';
import type { ApplianceSpec } from './spec';
import type { Effect, Moment, Readings } from './types';

/** A longer silence means that the process was frozen, or that the clock jumped. */
const LONGEST_STEP_MS = 15 * MINUTE_MS;
/** The tick at a slot's start waits for the grant, so at a slow pace one step can be longer than a tick. */
const longestStepMs = ({ tickMs }: Moment): number => Math.max(LONGEST_STEP_MS, 2 * tickMs);
const HISTORY_MS = 7 * DAY_MS;
const MAX_RUNS_KEPT = 200;

export function createAppliance(
  kind: ApplianceKind,
  spec: ApplianceSpec,
  nowMs: number,
  stored?: Partial<ApplianceMemory>,
): Appliance {
  const memory = { ...createMemory(nowMs), ...kind.memory.create(nowMs), ...stored };
  const wish = wishNothing({ code: 'unavailable' });
  return { kind, spec, memory, readings: {}, drawnKwh: 0, wish, why: wish.why, isLate: false };
}

/** It joins a household, where nothing of it has been counted or planned yet. */
export function wake(appliance: Appliance): void {
  Object.assign(appliance, { drawnKwh: 0, awakeSinceMs: undefined, plan: undefined, announcedKw: undefined });
}

/** Measured, or else what it should be drawing. */
export function drawnKw(appliance: Appliance): number {
  // A plug's last reading may outlive the power that it measured.
  if (appliance.memory.plug.isOn === false) return 0;
  return appliance.readings.powerKw ?? appliance.kind.assumedKw(appliance);
}

/** With what it has drawn since its last step, which the next one will count. */
export function drawnUntilKwh(appliance: Appliance, nowMs: number): number {
  const sinceMs = nowMs - appliance.memory.seenAtMs;
  const isContinuous = appliance.awakeSinceMs !== undefined && sinceMs > 0 && sinceMs <= LONGEST_STEP_MS;
  return appliance.drawnKwh + (isContinuous ? (drawnKw(appliance) * sinceMs) / HOUR_MS : 0);
}

function tally(appliance: Appliance, { nowMs, conditions }: Moment, fromMs: number): void {
  const { tally } = appliance.memory;
  if (nowMs >= tally.today.endMs) tally.today = { endMs: nextTimeOfDay(0, nowMs, conditions.timeZone), saved: 0 };
  if (nowMs >= tally.month.endMs) tally.month = { endMs: nextMonthMs(nowMs, conditions.timeZone), saved: 0 };
  const kw = drawnKw(appliance);
  const kwh = (kw * (nowMs - fromMs)) / HOUR_MS;
  appliance.drawnKwh += kwh;
  const run = appliance.kind.currentRun(appliance, kw);
  if (!run || kwh === 0) return;

  const last = tally.runs.at(-1);
  if (last && last.endMs >= run.joinsFromMs) last.endMs = nowMs;
  else {
    const recent = tally.runs.filter(({ endMs }) => endMs > nowMs - HISTORY_MS);
    tally.runs = [...recent, { startMs: fromMs, endMs: nowMs }].slice(-MAX_RUNS_KEPT);
  }
  const { request } = run;
  tally.requests ??= [];
  noteDraw(tally.requests, request, { startMs: fromMs, endMs: nowMs }, kwh);
  if (!request?.hasWaited) return;
  tally.deferredKwh += kwh;
  if (request.atOncePrice === undefined || appliance.price === undefined) return;
  for (const period of [tally, tally.today, tally.month]) period.saved += kwh * (request.atOncePrice - appliance.price);
}

export function observe(appliance: Appliance, readings: Readings, moment: Moment): void {
  const { memory } = appliance;
  const { nowMs } = moment;
  const isContinuous =
    appliance.awakeSinceMs !== undefined &&
    nowMs >= memory.seenAtMs &&
    nowMs - memory.seenAtMs <= longestStepMs(moment);
  const hasLeapt = nowMs - memory.seenAtMs > longestStepMs(moment);
  if (isContinuous) tally(appliance, moment, memory.seenAtMs);
  else {
    if (memory.seenAtMs - nowMs > LONGEST_STEP_MS) followClockBack(appliance, moment);
    memory.seenAtMs = Math.min(memory.seenAtMs, nowMs);
    memory.plug.changedAtMs = Math.min(memory.plug.changedAtMs, nowMs);
    memory.plug.isUnseen = true;
  }
  appliance.awakeSinceMs ??= nowMs;
  const kw = isContinuous ? appliance.readings.powerKw : undefined;
  const countedKwh = (readings.totalKwh ?? Number.NaN) - (appliance.readings.totalKwh ?? Number.NaN);
  const kwh = kw !== undefined && countedKwh >= 0 ? countedKwh : undefined;
  const wasOn = isConfirmedOn(memory.plug);
  const wasSeen = !memory.plug.isUnseen;
  const { setpointKw } = appliance.readings;
  appliance.readings = readings;
  const mayHaveStopped = memory.plug.pending?.isOn === false && !isQuick(memory.plug);
  const switched = observePlug(memory.plug, readings, moment);
  const toggle = observeMode(memory.plug, readings, nowMs, wasOn) || switched;
  const since = { hasLeapt, wasSeen, wasOn, mayHaveStopped, setpointKw, kw, kwh, toggle };
  appliance.kind.observe(appliance, moment, since);
  memory.seenAtMs = nowMs;
  memory.powerKw = readings.powerKw;
}

export function command(appliance: Appliance, topic: ApplianceCommand, moment: Moment): void {
  const { kind, memory } = appliance;
  kind.command(appliance, topic, moment);
  if (topic === 'pause' || topic === 'resume') memory.isPaused = topic === 'pause';
  if (topic === 'skip-today') memory.skipUntilMs = nextTimeOfDay(0, moment.nowMs, moment.conditions.timeZone);
  else if (topic !== 'pause') memory.skipUntilMs = 0;
}

/** What gives an appliance back to its own controls. The hold stays on record until the switch is seen to be on. */
export function release(appliance: Appliance, nowMs: number): Effect[] {
  const { plug } = appliance.memory;
  const effects = appliance.kind.release?.(appliance) ?? [];
  const mode = handBackMode(plug, nowMs);
  if (!plug.isHeld) return mode.isOurs ? [...effects, { type: 'switch', isOn: true, mode: mode.owners }] : effects;
  // An "off" that is on its way will still be obeyed, so its minimum time on begins anew.
  if (plug.pending?.isOn === false) plug.changedAtMs = nowMs;
  // A slow switch may yet show that "off", which must not pass for a person's.
  if (plug.pending?.isOn === false && !isQuick(plug)) assumeObeyed(plug, true, nowMs);
  plug.pending = { isOn: true, firstSentMs: nowMs, lastSentMs: nowMs };
  return [...effects, { type: 'switch', isOn: true, mode: mode.owners }];
}

/** Changes when something has happened that a crash must not undo. Counters are saved only now and then. */
export function signatureOf({ kind, memory }: Appliance): string {
  const { plug, setpoint, target, isPaused, skipUntilMs, told } = memory;
  const messages = [told.needKwh, told.isPresent, told.deadline && Object.values(told.deadline)];
  return [
    plug.isHeld,
    plug.mode?.owners,
    isModeOurs(plug),
    setpoint !== undefined,
    target?.sent && [target.owners, target.sent.value, target.sent.unshown],
    isPaused,
    skipUntilMs,
    messages,
    kind.memory.signature(memory),
  ].join();
}
