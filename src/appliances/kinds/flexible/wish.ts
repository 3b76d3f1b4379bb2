// The rules of an interruptible or adjustable appliance, in the order in which they win.

import { DAY_MS, HOUR_MS, MINUTE_MS, type Slot } from '../../../common/time';
import { allowedWindows, timeWithin } from '../../logic/deadline';
import { planRuns, type RunTask } from '../../logic/plan/run-plan';
import { mayDraw, retryMs } from '../../logic/plug';
import {
  currentPlan,
  handsOffCode,
  marginMs,
  wishNothing,
  wishOff,
  wishOn,
  wishToWait,
  wishWithoutPrices,
} from '../../logic/request';
import type { Moment, Surroundings, Wish } from '../../logic/types';
import { fullKw, isFloorUnseen, leftMs, wholeNeedMs } from './job';
import type { Flexible, Job } from './memory';
import { planJob, plannedKw } from './plan';

const TOP_UP_MS = HOUR_MS;
/** A car may take less than it is offered, which shows only once it charges. */
const CHARGING_MARGIN = 0.1;

function windowsUntil(appliance: Flexible, untilMs: number, { nowMs, conditions }: Moment): Slot[] {
  const { allowed } = appliance;
  if (!allowed || nowMs < allowed.startMs || allowed.endMs < Math.max(untilMs, nowMs + DAY_MS)) {
    const span = { startMs: nowMs, endMs: Math.max(untilMs, nowMs) + 2 * DAY_MS };
    const windows = allowedWindows(appliance.spec.allowedHours, span, conditions.timeZone);
    appliance.allowed = { ...span, windows };
  }
  return appliance.allowed?.windows ?? [];
}

export function isAllowedNow(appliance: Flexible, moment: Moment): boolean {
  const { nowMs } = moment;
  return timeWithin(windowsUntil(appliance, nowMs, moment), { startMs: nowMs, endMs: nowMs + 1 }) > 0;
}

function holdLimitMs({ spec, memory }: Flexible, moment: Moment): number {
  return memory.flexible.poweredAtMs + (spec.longestHoldMs ?? Number.POSITIVE_INFINITY) - marginMs(moment);
}

export function taskFor(appliance: Flexible, job: Job, moment: Moment, span: Slot, runMs: number): RunTask {
  const { spec, memory } = appliance;
  const isOn = memory.plug.isOn === true;
  const starts = Math.max(1, Math.round((spec.maxStartsPerDay * (job.deadlineMs - job.openedAtMs)) / DAY_MS));
  return {
    span,
    windows: windowsUntil(appliance, span.endMs, moment),
    runMs,
    kw: fullKw(appliance),
    isOn,
    minOnMs: spec.minOnMs,
    minOffMs: spec.minOffMs,
    startsLeft: Math.max(isOn ? 0 : 1, starts - job.starts),
    firstStartByMs: isOn ? undefined : holdLimitMs(appliance, moment),
  };
}

/** A run that is done may leave a long wait for the next. It gets a top-up at the cheapest time in its second half. */
function isTopUpTime(appliance: Flexible, job: Job, moment: Moment, around: Surroundings): boolean {
  const { nowMs } = moment;
  const { view } = around;
  const limitMs = holdLimitMs(appliance, moment);
  const halfMs = (appliance.memory.flexible.poweredAtMs + limitMs) / 2;
  if (!view || limitMs > job.deadlineMs || nowMs < halfMs) {
    appliance.plan = undefined;
    return false;
  }
  const { runs } = currentPlan(appliance, moment, around, 'top-up', () => {
    const task = taskFor(appliance, job, moment, { startMs: nowMs, endMs: limitMs + TOP_UP_MS }, TOP_UP_MS);
    return { runs: planRuns(view, { ...task, minOnMs: TOP_UP_MS }) ?? [], saving: 0, isForSolar: false };
  });
  return (runs[0]?.startMs ?? limitMs) <= nowMs;
}

function wishForJob(appliance: Flexible, job: Job, moment: Moment, around: Surroundings): Wish {
  const { spec, memory } = appliance;
  const { nowMs } = moment;
  const { deadlineMs } = job;
  const runMs = leftMs(appliance, job);
  const windows = windowsUntil(appliance, deadlineMs, moment);
  const reserveMs = marginMs(moment) + (spec.setpoint ? runMs * CHARGING_MARGIN : 0);
  const usableMs = (fromMs: number): number => timeWithin(windows, { startMs: fromMs, endMs: deadlineMs }) - reserveMs;
  // Once it is off it must stay off for a while, so it stops only when there is time for that.
  const restMs = mayDraw(memory.plug) ? spec.minOffMs + retryMs(moment) + 2 * moment.tickMs : 0;
  const isDue = usableMs(nowMs) - (around.lostMs?.(nowMs) ?? 0) - restMs <= runMs;
  const window = windows.find(({ endMs }) => endMs > nowMs);
  const isInWindow = window !== undefined && window.startMs <= nowMs;
  const { view, surplusKw } = around;
  if (isDue || !view) {
    appliance.plan = undefined;
    if (!isInWindow) return wishOff({ code: 'outside-hours', startMs: window?.startMs, deadlineMs });
    if (!isDue) return wishWithoutPrices(appliance, moment, deadlineMs);
    return wishOn(spec.maxKw, 'due', { code: appliance.isLate ? 'late' : 'deadline', deadlineMs });
  }
  const span = { startMs: nowMs, endMs: deadlineMs - reserveMs };
  const facts = `${job.openedAtMs} ${deadlineMs} ${memory.told.needKwh} ${memory.plug.isOn}`;
  const plan = currentPlan(appliance, moment, around, facts, () => {
    const { lostMs } = view;
    const mayLeaveMs = lostMs && ((fromMs: number): number => usableMs(fromMs) - lostMs(fromMs));
    const task = { ...taskFor(appliance, job, moment, span, runMs), mayLeaveMs };
    return planJob(appliance, moment, { job, task, view, surplusKw });
  });
  const kw = isInWindow ? plannedKw(appliance, plan, nowMs, surplusKw) : 0;
  if (kw === 0) return wishToWait(plan, nowMs, deadlineMs);
  const code = plan.following && kw > plan.following.firmKw ? 'following-surplus' : 'best-time';
  return wishOn(kw >= fullKw(appliance) ? spec.maxKw : Math.max(spec.minKw, kw), 'price', { code, deadlineMs });
}

export function wishByRules(appliance: Flexible, job: Job, moment: Moment, around: Surroundings): Wish {
  const { spec, memory } = appliance;
  const { flexible } = memory;
  const { nowMs } = moment;
  const isDone = leftMs(appliance, job) === 0;
  if (nowMs < memory.skipUntilMs) return wishOff({ code: 'skipped' });
  if (flexible.isBelowFloor) return wishOn(spec.maxKw, 'due', { code: 'below-floor' });
  if (nowMs >= holdLimitMs(appliance, moment) || (isDone && isTopUpTime(appliance, job, moment, around)))
    flexible.rush ??= { cause: 'longest-hold', leftMs: Math.min(TOP_UP_MS, wholeNeedMs(appliance)) };
  const { rush } = flexible;
  if (rush && (rush.cause === 'longest-hold' || isAllowedNow(appliance, moment)))
    return wishOn(spec.maxKw, 'due', { code: rush.cause === 'late' ? 'making-up' : rush.cause });
  if (job.secondTryMs !== undefined) return wishOff({ code: 'second-try', deadlineMs: job.deadlineMs });
  if (isDone) return wishOff({ code: job.isSatisfied ? 'satisfied' : 'done', deadlineMs: job.deadlineMs });
  return wishForJob(appliance, job, moment, around);
}

function keepMinimumTimes({ spec, memory }: Flexible, wish: Wish, nowMs: number): Wish {
  const { plug } = memory;
  const freeAtMs = plug.changedAtMs + (plug.isOn ? spec.minOnMs : spec.minOffMs);
  if (nowMs >= freeAtMs || (wish.power === 'on') === plug.isOn || wish.why.code === 'skipped') return wish;
  const { deadlineMs } = wish.why;
  if (plug.isOn) return wishOn(spec.minKw, 'price', { code: 'minimum-on', deadlineMs });
  return wishOff({ code: 'minimum-off', startMs: freeAtMs, deadlineMs });
}

function noteLateness(appliance: Flexible, job: Job, moment: Moment): void {
  const { flexible, skipUntilMs } = appliance.memory;
  const runMs = leftMs(appliance, job);
  const span = { startMs: Math.max(moment.nowMs, skipUntilMs), endMs: job.deadlineMs };
  const isShort = runMs > timeWithin(windowsUntil(appliance, job.deadlineMs, moment), span) + MINUTE_MS;
  appliance.isLate = isShort && skipUntilMs < job.deadlineMs;
  appliance.isMakingUp = flexible.rush?.cause === 'late';
}

/** `rules` decide where no person or fault does. */
export function flexibleWish(appliance: Flexible, moment: Moment, around: Surroundings, rules = wishByRules): Wish {
  const { spec, memory } = appliance;
  const { flexible, plug } = memory;
  const { job, override } = flexible;
  const handsOff = handsOffCode(appliance, moment) ?? (isFloorUnseen(appliance, moment.nowMs) && 'floor-unseen');
  const isRushed = flexible.rush?.cause === 'run-now';
  if (handsOff || !job || override || isRushed) {
    appliance.plan = undefined;
    appliance.isLate = false;
    appliance.isMakingUp = false;
  }
  if (override && !override.isOn) return wishNothing({ code: override.untilMs ? 'run-ended' : 'switched-off' });
  if (isRushed) return wishOn(override?.kw ?? spec.maxKw, 'person', { code: 'run-now' });
  if (handsOff) {
    const kw = override?.kw ?? spec.setpoint?.fallbackKw ?? spec.maxKw;
    if (!plug.isHeld && !plug.isOn) return wishNothing({ code: handsOff });
    const wish = wishOn(kw, 'due', { code: handsOff });
    return appliance.readings.mayShed ? keepMinimumTimes(appliance, wish, moment.nowMs) : wish;
  }
  if (!job) return wishNothing({ code: 'unplugged' });
  if (override) return wishOn(override.kw ?? spec.maxKw, 'person', { code: 'by-hand' });
  // Nobody was seen to switch it off, so it is ours to schedule.
  if (plug.isOn === false && !plug.isUnseen) plug.isHeld = true;
  noteLateness(appliance, job, moment);
  return keepMinimumTimes(appliance, rules(appliance, job, moment, around), moment.nowMs);
}
