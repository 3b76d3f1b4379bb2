import { sum } from '../../../common/numbers';
import { DAY_MS, HOUR_MS, type Slot } from '../../../common/time';
import { isWorthWaiting, meanPrice, type PriceView } from '../../logic/plan/price-view';
import { queuedStart } from '../../logic/plan/queue-plan';
import { switchPlug } from '../../logic/plug';
import {
  currentPlan,
  describeRuns,
  handsOffCode,
  marginMs,
  wishNothing,
  wishOff,
  wishOn,
  wishToWait,
  wishWithoutPrices,
} from '../../logic/request';
import type { Effect, Moment, Plan, Surroundings, Wish } from '../../logic/types';
import { bestStart, cycleRuns } from './best-start';
import { beginCycle, profileFor, SILENT_START_MS } from './cycle';
import type { Cycle, Programme, Waiting } from './memory';

const SHOWN_AS_DONE_MS = 2 * HOUR_MS;

function planStart(
  appliance: Programme,
  waiting: Waiting,
  moment: Moment,
  view: PriceView,
  starts: Slot,
): Omit<Plan, 'key' | 'outlook'> {
  const profile = profileFor(appliance);
  const kwh = sum(profile.binsKwh);
  const priceFrom = (startMs: number): number => meanPrice(view, cycleRuns(profile, startMs));
  const rule = moment.conditions.queueRule;
  const patience = { startMs: waiting.openedAtMs, endMs: starts.endMs };
  const cheapestMs = (): number => {
    const best = bestStart(view, profile, starts);
    return waiting.hasWaited || isWorthWaiting(priceFrom(starts.startMs), best.price) ? best.startMs : starts.startMs;
  };
  const startMs = rule ? queuedStart(view, { rule, patience }, starts, kwh, profile.peakKw) : cheapestMs();
  waiting.atOncePrice ??= priceFrom(moment.nowMs);
  const runs = cycleRuns(profile, startMs);
  return describeRuns(view, moment, { runs, kwh, atOncePrice: waiting.atOncePrice });
}

function wishWhileWaiting(appliance: Programme, waiting: Waiting, moment: Moment, around: Surroundings): Wish {
  const { nowMs } = moment;
  const { longestMs, peakKw } = profileFor(appliance);
  const { skipUntilMs, plug } = appliance.memory;
  const isSkipped = nowMs < skipUntilMs;
  if (isSkipped && waiting.deadlineMs < skipUntilMs + longestMs) waiting.deadlineMs += DAY_MS;
  const { deadlineMs } = waiting;
  const latestMs = deadlineMs - longestMs - marginMs(moment) - (around.lostMs?.(nowMs) ?? 0);
  const handsOff = handsOffCode(appliance, moment);
  appliance.isLate = !handsOff && nowMs + longestMs > deadlineMs;

  if (handsOff) return wishOn(peakKw, 'due', { code: handsOff });
  if (waiting.isRushed) return wishOn(peakKw, 'person', { code: 'run-now' });
  // A release that is on its way cannot be called back.
  if (plug.pending?.isOn) return wishOn(peakKw, 'cycle', appliance.wish.why);
  if (isSkipped) return wishOff({ code: 'skipped', deadlineMs });
  if (nowMs >= latestMs) return wishOn(peakKw, 'due', { code: appliance.isLate ? 'late' : 'deadline', deadlineMs });
  const { view } = around;
  if (!view) return wishWithoutPrices(appliance, moment, deadlineMs);
  const plan = currentPlan(appliance, moment, around, `${waiting.openedAtMs} ${deadlineMs}`, () =>
    planStart(appliance, waiting, moment, view, { startMs: nowMs, endMs: latestMs }),
  );
  const isTime = (plan.runs[0]?.startMs ?? nowMs) <= nowMs;
  return isTime ? wishOn(peakKw, 'price', { code: 'best-time', deadlineMs }) : wishToWait(plan, nowMs, deadlineMs);
}

/** It was released, and has drawn nothing. */
export function hasFailedToRun({ memory, readings }: Programme, nowMs: number): boolean {
  const { running, ended } = memory.programme;
  if (!running) return ended?.hasRun === false && nowMs - ended.atMs < DAY_MS;
  return readings.powerKw !== undefined && running.lastActiveMs === undefined && running.quietMs >= SILENT_START_MS;
}

function wishWhileRunning(appliance: Programme, cycle: Cycle, moment: Moment, around: Surroundings): Wish {
  const { plug } = appliance.memory;
  const profile = profileFor(appliance);
  currentPlan(appliance, moment, { ...around, viewKey: 0 }, `running ${cycle.startedAtMs}`, () => ({
    runs: cycleRuns(profile, cycle.startedAtMs),
    saving: 0,
    isForSolar: false,
  }));
  if (plug.isOn === false && !plug.isHeld) return wishNothing({ code: 'switched-off' });
  const code = hasFailedToRun(appliance, moment.nowMs) ? 'nothing-ran' : cycle.cause;
  return wishOn(profile.peakKw, 'cycle', { code, deadlineMs: cycle.request?.deadlineMs });
}

export function programmeWish(appliance: Programme, moment: Moment, around: Surroundings): Wish {
  const { programme, plug } = appliance.memory;
  if (programme.waiting) return wishWhileWaiting(appliance, programme.waiting, moment, around);
  if (programme.running) return wishWhileRunning(appliance, programme.running, moment, around);
  appliance.isLate = false;
  appliance.plan = undefined;
  // Nothing waits, so a hold that is left over, as from another kind, must go.
  if (plug.isHeld) return wishOn(appliance.spec.maxKw, 'due', { code: 'idle' });
  const handsOff = handsOffCode(appliance, moment);
  if (handsOff) return wishNothing({ code: handsOff });
  if (plug.isOn === false) return wishNothing({ code: 'plug-off' });
  if (hasFailedToRun(appliance, moment.nowMs)) return wishNothing({ code: 'nothing-ran-idle' });
  const isJustDone = programme.ended && moment.nowMs - programme.ended.atMs < SHOWN_AS_DONE_MS;
  return wishNothing({ code: isJustDone ? 'finished' : 'idle' });
}

export function switchProgramme(appliance: Programme, isOn: boolean, moment: Moment): Effect[] {
  const { programme, plug } = appliance.memory;
  const { waiting } = programme;
  if (waiting && !isOn) {
    waiting.heldAtMs ??= moment.nowMs;
    waiting.hasWaited = true;
  } else if (waiting && waiting.heldAtMs === undefined) beginCycle(appliance, 'cycle', moment.nowMs);
  return switchPlug(plug, isOn, moment);
}
