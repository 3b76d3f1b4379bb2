import { sum } from '../../../common/numbers';
import { HOUR_MS, hoursOf, MINUTE_MS } from '../../../common/time';
import { followingOf, planPower } from '../../logic/plan/power-plan';
import { hasRoom, isWorthWaiting, meanPrice, type PriceView, type Run, STEP_MS } from '../../logic/plan/price-view';
import { queuedRuns } from '../../logic/plan/queue-plan';
import { isAllowed, planRuns, type RunTask, runsAtOnce } from '../../logic/plan/run-plan';
import { describeRuns } from '../../logic/request';
import type { Moment, Plan } from '../../logic/types';
import { wholeNeedMs } from './job';
import type { Flexible, Job } from './memory';

/** A passing cloud or kettle must not start or stop a charger. */
const START_AFTER_MS = MINUTE_MS;
const STOP_AFTER_MS = 3 * MINUTE_MS;
const STOP_BELOW_SHARE = 0.7;

interface Planning {
  job: Job;
  task: RunTask;
  view: PriceView;
  surplusKw: number | undefined;
}

function cheapestRuns(
  appliance: Flexible,
  moment: Moment,
  planning: Planning,
): Pick<Partial<Plan>, 'runs' | 'following'> {
  const { job, task, view, surplusKw } = planning;
  const { nowMs, conditions } = moment;
  const { queueRule: rule, prices } = conditions;
  if (rule) {
    const patience = { startMs: job.openedAtMs, endMs: task.span.endMs - wholeNeedMs(appliance) };
    return { runs: queuedRuns(view, { rule, patience }, task) };
  }
  // On its last starts it cannot follow the sun in and out, and is planned as if it were on or off.
  if (!appliance.spec.setpoint || task.startsLeft <= 1) return { runs: planRuns(view, task) };
  const minKw = Math.min(appliance.spec.minKw, task.kw);
  const plan = planPower(view, task, minKw);
  const canFollow = plan && prices && surplusKw !== undefined;
  return {
    runs: plan?.runs,
    following: canFollow ? followingOf(view, plan, { nowMs, surplusKw, minKw, prices }) : undefined,
  };
}

const kwhOf = (runs: readonly Run[]): number => sum(runs.map((run) => run.kw * hoursOf(run)));

/** A start that was announced stands when the new one is only minutes from it and saves next to nothing. */
function steadied({ view, task }: Planning, runs: Run[], earlier: Run[] = []): Run[] {
  const [startMs = 0, earlierMs = 0] = [runs[0]?.startMs, earlier[0]?.startMs];
  const isNear = earlierMs > task.span.startMs + STEP_MS && Math.abs(startMs - earlierMs) <= 2 * STEP_MS;
  const isKept =
    isNear &&
    Math.abs(kwhOf(earlier) - kwhOf(runs)) < (task.kw * STEP_MS) / HOUR_MS / 2 &&
    earlier.every((run) => run.endMs <= task.span.endMs && isAllowed(task, run) && hasRoom(view, run, 0.9 * run.kw)) &&
    !isWorthWaiting(meanPrice(view, earlier), meanPrice(view, runs));
  return isKept ? earlier : runs;
}

export function planJob(appliance: Flexible, moment: Moment, planning: Planning): Omit<Plan, 'key' | 'outlook'> {
  const { job, task, view } = planning;
  const atOnce = runsAtOnce(task);
  const atOncePrice = meanPrice(view, atOnce);
  job.atOncePrice ??= atOncePrice;
  const describe = (runs: Run[]): Omit<Plan, 'key' | 'outlook'> =>
    describeRuns(view, moment, { runs, kwh: (task.kw * task.runMs) / HOUR_MS, atOncePrice: job.atOncePrice ?? 0 });
  const cheapest = cheapestRuns(appliance, moment, planning);
  // Whole steps may not fit a bad day where minutes do. It is then started in time by its deadline.
  const isRetried = !cheapest.runs && task.mayLeaveMs;
  const { runs, following } = isRetried
    ? cheapestRuns(appliance, moment, { ...planning, task: { ...task, mayLeaveMs: undefined } })
    : cheapest;
  if (!runs) return describe(atOnce);
  const isGain = moment.conditions.queueRule || job.hasWaited || isWorthWaiting(atOncePrice, meanPrice(view, runs));
  return isGain ? { ...describe(steadied(planning, runs, appliance.plan?.runs)), following } : describe(atOnce);
}

/** The power that the plan asks for now. With the sun it moves between plans. */
export function plannedKw(appliance: Flexible, plan: Plan, nowMs: number, surplusKw: number | undefined): number {
  const { spec, memory } = appliance;
  const { following } = plan;
  const isOn = memory.plug.isOn === true;
  const isEnough = (surplusKw ?? 0) >= (following?.fromKw ?? spec.minKw) * (isOn ? STOP_BELOW_SHARE : 1);
  if (appliance.surplus?.isEnough !== isEnough) appliance.surplus = { isEnough, sinceMs: nowMs };
  if (!following || surplusKw === undefined)
    return plan.runs.find(({ startMs, endMs }) => startMs <= nowMs && nowMs < endMs)?.kw ?? 0;
  const steadyMs = nowMs - appliance.surplus.sinceMs;
  const isRidingOut = appliance.wish.why.code === 'following-surplus' && steadyMs < STOP_AFTER_MS;
  const isFollowing = isOn ? isEnough || isRidingOut : isEnough && steadyMs >= START_AFTER_MS;
  return Math.max(following.firmKw, isFollowing ? Math.max(spec.minKw, surplusKw) : 0);
}
