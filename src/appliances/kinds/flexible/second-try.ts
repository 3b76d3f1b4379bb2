// Drawing nothing does not always mean that an appliance has had enough for this run.
import { allowedWindows, timeWithin } from '../../logic/deadline';
import type { ReasonCode } from '../../logic/reasons';
import { marginMs } from '../../logic/request';
import type { Moment } from '../../logic/types';
import type { Flexible, Job } from './memory';

const RUNNING_FOR_THE_JOB: ReasonCode[] = ['best-time', 'following-surplus', 'deadline', 'late', 'no-prices'];
/** Of the time from one deadline to the next. */
const REST_SHARE = 1 / 4;
/** More than the planner's own reserve, so that a second try is not late from the start. */
const TIME_FACTOR = 1.25;

function candidatesMs({ spec, readings, wish }: Flexible, job: Job, nowMs: number): number[] {
  if (readings.isPresent !== undefined) return [];
  const restMs = (job.deadlineMs - job.openedAtMs) * REST_SHARE;
  // Nothing says whether the car is full or away.
  if (spec.mayBeAway) return [nowMs + restMs, nowMs + restMs / 2];
  // Early in a run, a tank that had power for another reason, or took none, is only still hot from the last one.
  const hasBeenHeated = job.ranMs > 0 && RUNNING_FOR_THE_JOB.includes(wish.why.code);
  return hasBeenHeated ? [] : [job.openedAtMs + restMs];
}

/** When to plan the `owedMs` of an appliance that has stopped drawing again. Undefined when its run is over. */
export function secondTryMs(appliance: Flexible, job: Job, owedMs: number, moment: Moment): number | undefined {
  const { nowMs, conditions } = moment;
  if (owedMs === 0) return undefined;
  return candidatesMs(appliance, job, nowMs).find((startMs) => {
    const span = { startMs, endMs: job.deadlineMs };
    const windows = allowedWindows(appliance.spec.allowedHours, span, conditions.timeZone);
    return startMs > nowMs && timeWithin(windows, span) >= owedMs * TIME_FACTOR + marginMs(moment);
  });
}
