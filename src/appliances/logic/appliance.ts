// One appliance of any kind: what it sees, what it wishes, and what people tell it.

import { DAY_MS, HOUR_MS, MINUTE_MS } from '../../common/time';
import { followClockBack, settleShelvedJob } from './clock-set-back';
import { awaitTurn, observeProgramme, type Programme } from '../kinds/programme/cycle';
import { nextMonthMs, nextTimeOfDay } from './deadline';
import { restoreSetpoint } from '../kinds/flexible/wish';
import { type Flexible, isWorking, leftMs, observeFlexible, wholeNeedMs } from '../kinds/flexible/job';
import type { Memory } from './memory';
import { followPeople } from '../kinds/flexible/overrides';
import { isConfirmedOn, observePlug } from './plug';
import { wishNothing } from './request';
import type { ApplianceSpec } from './spec';
import type { Appliance, Effect, Moment, Readings } from './types';

export const COMMANDS = ['run-now', 'skip-today', 'pause', 'resume'] as const;
export type Command = (typeof COMMANDS)[number];

/** A longer silence means that the process was frozen, or that the clock jumped. */
const LONGEST_STEP_MS = 15 * MINUTE_MS;
const HISTORY_MS = 7 * DAY_MS;
const MAX_RUNS_KEPT = 200;

export function createAppliance(spec: ApplianceSpec, memory: Memory): Appliance {
  const wish = wishNothing({ code: 'unavailable' });
  return { spec, memory, readings: {}, drawnKwh: 0, wish, why: wish.why, isLate: false, isMakingUp: false };
}

export function isProgramme(appliance: Appliance): appliance is Programme {
  return appliance.spec.kind === 'programme';
}

/** Measured, or else what it should be drawing. */
export function drawnKw(appliance: Appliance): number {
  const { spec, memory, readings, plan } = appliance;
  // A plug's last reading may outlive the power that it measured.
  if (memory.plug.isOn === false) return 0;
  if (readings.powerKw !== undefined) return readings.powerKw;
  if (isProgramme(appliance)) {
    const run = memory.programme.running && plan?.runs.find(({ endMs }) => endMs > memory.seenAtMs);
    return run ? run.kw : 0;
  }
  return isConfirmedOn(memory.plug) && readings.isPresent !== false ? (memory.flexible.setpoint?.kw ?? spec.maxKw) : 0;
}

function tally(appliance: Appliance, { nowMs, conditions }: Moment, fromMs: number): void {
  const { tally, programme, flexible } = appliance.memory;
  if (nowMs >= tally.today.endMs) tally.today = { endMs: nextTimeOfDay(0, nowMs, conditions.timeZone), saved: 0 };
  if (nowMs >= tally.month.endMs) tally.month = { endMs: nextMonthMs(nowMs, conditions.timeZone), saved: 0 };
  const kw = drawnKw(appliance);
  const kwh = (kw * (nowMs - fromMs)) / HOUR_MS;
  appliance.drawnKwh += kwh;
  const isRunning = isProgramme(appliance)
    ? programme.running && kw > appliance.spec.startKw
    : isWorking(appliance as Flexible, kw);
  if (!isRunning || kwh === 0) return;

  const last = tally.runs.at(-1);
  const sameRunSinceMs = isProgramme(appliance) ? (programme.running?.startedAtMs ?? 0) : fromMs - MINUTE_MS;
  if (last && last.endMs >= sameRunSinceMs) last.endMs = nowMs;
  else {
    const recent = tally.runs.filter(({ endMs }) => endMs > nowMs - HISTORY_MS);
    tally.runs = [...recent, { startMs: fromMs, endMs: nowMs }].slice(-MAX_RUNS_KEPT);
  }
  const request = isProgramme(appliance) ? programme.running?.request : flexible.job;
  if (!request?.hasWaited) return;
  tally.deferredKwh += kwh;
  if (request.atOncePrice === undefined || appliance.price === undefined) return;
  for (const period of [tally, tally.today, tally.month]) period.saved += kwh * (request.atOncePrice - appliance.price);
}

export function observe(appliance: Appliance, readings: Readings, moment: Moment): void {
  const { memory } = appliance;
  const { nowMs } = moment;
  const isContinuous =
    appliance.awakeSinceMs !== undefined && nowMs >= memory.seenAtMs && nowMs - memory.seenAtMs <= LONGEST_STEP_MS;
  settleShelvedJob(memory, nowMs, nowMs - memory.seenAtMs > LONGEST_STEP_MS);
  if (isContinuous) tally(appliance, moment, memory.seenAtMs);
  else {
    if (memory.seenAtMs - nowMs > LONGEST_STEP_MS) followClockBack(memory, moment);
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
  const since = { wasSeen, wasOn, setpointKw, kw, kwh, toggle: observePlug(memory.plug, readings, moment) };
  if (isProgramme(appliance)) observeProgramme(appliance, moment, since);
  else {
    observeFlexible(appliance as Flexible, moment, since);
    followPeople(appliance as Flexible, moment, since);
  }
  memory.seenAtMs = nowMs;
  memory.powerKw = readings.powerKw;
}

function runNow(appliance: Appliance, moment: Moment): void {
  const { programme, flexible, plug } = appliance.memory;
  if (isProgramme(appliance)) {
    if (appliance.spec.usesStartAction && !programme.running && !programme.waiting) awaitTurn(appliance, moment);
    if (programme.waiting) programme.waiting.isRushed = true;
    if (!programme.waiting && !programme.running) return;
  } else {
    if (!flexible.job) return;
    const owedMs = leftMs(appliance as Flexible, flexible.job);
    flexible.rush = { cause: 'run-now', leftMs: owedMs > 0 ? owedMs : wholeNeedMs(appliance as Flexible) };
    flexible.override = undefined;
    flexible.idleMs = 0;
  }
  // They may switch on through us what they switched off by hand.
  if (plug.isOn === false) plug.isHeld = true;
}

export function command(appliance: Appliance, topic: Command, moment: Moment): void {
  const { memory } = appliance;
  const { flexible, programme } = memory;
  if (topic === 'pause') memory.isPaused = true;
  else if (topic === 'skip-today') {
    memory.skipUntilMs = nextTimeOfDay(0, moment.nowMs, moment.conditions.timeZone);
    flexible.rush = undefined;
    if (flexible.override?.isOn) flexible.override = undefined;
    if (programme.waiting) programme.waiting.isRushed = false;
  } else {
    // A skip may have moved its deadline, which is now worked out again.
    if (programme.waiting && moment.nowMs < memory.skipUntilMs) programme.waiting.ruleKey = '';
    memory.skipUntilMs = 0;
    if (topic === 'run-now') runNow(appliance, moment);
    else {
      memory.isPaused = false;
      flexible.override = undefined;
    }
  }
}

/** What gives an appliance back to its own controls. The hold stays on record until the switch is seen to be on. */
export function letGo(appliance: Appliance, nowMs: number): Effect[] {
  const { plug } = appliance.memory;
  const effects = isProgramme(appliance) ? [] : restoreSetpoint(appliance as Flexible, plug.isHeld);
  if (!plug.isHeld) return effects;
  // An "off" that is on its way will still be obeyed, so its minimum time on begins anew.
  if (plug.pending?.isOn === false) plug.changedAtMs = nowMs;
  plug.pending = { isOn: true, firstSentMs: nowMs, lastSentMs: nowMs };
  return [...effects, { type: 'switch', isOn: true }];
}
