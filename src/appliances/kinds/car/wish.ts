// A car's own rules. A person, a fault and the minimum times come before them, as for any charger.
import { DAY_MS } from '../../../common/time';
import { wishOff, wishOn } from '../../logic/request';
import type { Moment, Plan, Surroundings, Wish } from '../../logic/types';
import { chargerWish } from '../charger';
import { leftMs } from '../flexible/job';
import type { Job } from '../flexible/memory';
import { plannedKw } from '../flexible/plan';
import { isAllowedNow, wishByRules } from '../flexible/wish';
import { type Car, modeOf } from './memory';
import { topUpKw } from './top-up';

/** Of the time that it needs, kept free before its departure for losses above the usual. */
const LOSS_MARGIN = 0.05;
/** A car's own limit may lie this far below the same target on its sensor. */
const SHORT_PERCENT = 2;

/** Energy that it does not need is taken only within its allowed hours and starts. */
export function mayTakeExtra(car: Car, job: Job, moment: Moment): boolean {
  const starts = car.spec.maxStartsPerDay * Math.max(1, Math.ceil((moment.nowMs - job.openedAtMs) / DAY_MS));
  return !car.isToppedUp && (car.memory.plug.isOn === true || job.starts < starts) && isAllowedNow(car, moment);
}

function hasStoppedShort(car: Car): boolean {
  const { spec, memory, readings, percent = 0 } = car;
  const isSatisfied = readings.isPresent === true && memory.flexible.job?.isSatisfied === true;
  return isSatisfied && modeOf(car) !== 'solar' && percent < spec.targetPercent - SHORT_PERCENT;
}

function wishForSun(car: Car, job: Job, moment: Moment, { surplusKw }: Surroundings): Wish {
  const { minKw, maxKw } = car.spec;
  const following = { firmKw: 0, fromKw: minKw };
  const plan: Plan = { key: '', outlook: undefined, runs: [], saving: 0, isForSolar: true, following };
  const kw = mayTakeExtra(car, job, moment) ? plannedKw(car, plan, moment.nowMs, surplusKw) : 0;
  return kw > 0 ? wishOn(Math.min(kw, maxKw), 'price', { code: 'following-surplus' }) : wishOff({ code: 'solar-only' });
}

function withTopUp(car: Car, job: Job, moment: Moment, around: Surroundings, wish: Wish): Wish {
  const { spec } = car;
  if (spec.topUpPercent === spec.targetPercent || !mayTakeExtra(car, job, moment)) return wish;
  const kw = Math.min(spec.maxKw, topUpKw(car, job, moment, around));
  const plan = car.topUp?.plan;
  if (wish.why.code === 'done') car.plan = plan;
  if (kw <= wish.kw) return wish;
  const code = plan?.following && kw > plan.following.firmKw ? 'following-surplus' : 'topping-up';
  return wishOn(Math.max(spec.minKw, kw), 'price', { code, deadlineMs: job.deadlineMs });
}

function wishByLevel(car: Car, job: Job, moment: Moment, around: Surroundings): Wish {
  const { spec, memory } = car;
  const { rush, isBelowFloor } = memory.flexible;
  const isSkipped = moment.nowMs < memory.skipUntilMs;
  // It may only be asleep, or wait for a schedule of its own. Once it draws, it is planned again.
  if (!isSkipped && hasStoppedShort(car) && isAllowedNow(car, moment))
    return wishOn(spec.maxKw, 'price', { code: 'stopped-short' });
  if (isSkipped || rush || isBelowFloor || job.isSatisfied) return wishByRules(car, job, moment, around);
  const mode = modeOf(car);
  const runMs = leftMs(car, job);
  if (car.isBelowMinimum || (mode === 'now' && runMs > 0)) {
    car.plan = undefined;
    return wishOn(spec.maxKw, 'due', { code: car.isBelowMinimum ? 'below-minimum' : 'charging-now' });
  }
  const lostMs = (fromMs: number): number => (around.lostMs?.(fromMs) ?? 0) + LOSS_MARGIN * runMs;
  const wish = wishByRules(car, job, moment, { ...around, lostMs });
  const isDone = wish.why.code === 'done';
  if (isDone && car.isAwaitingLevel) return wishOff({ code: 'awaiting-level', deadlineMs: job.deadlineMs });
  if (mode === 'solar') return isDone && !car.isToppedUp ? wishForSun(car, job, moment, around) : wish;
  return withTopUp(car, job, moment, around, wish);
}

export function carWish(car: Car, moment: Moment, around: Surroundings): Wish {
  const { spec, isLevelUnknown, shownPercent } = car;
  const wish = chargerWish(car, moment, around, (_, job, _moment, left) => wishByLevel(car, job, moment, left));
  if (!car.memory.flexible.job) return wish;
  const why = { ...wish.why };
  if (isLevelUnknown) {
    // Only an empty car would be late, and this one is unlikely to be empty.
    car.isLate = false;
    if (['late', 'deadline', 'below-minimum'].includes(why.code)) why.code = 'level-unknown';
  }
  const isBeyond = why.code === 'topping-up' || (car.memory.car.isAtTarget && why.code === 'following-surplus');
  const goalPercent = why.code === 'below-minimum' ? spec.minimumPercent : spec.targetPercent;
  why.values = {
    percent: shownPercent && Math.floor(shownPercent),
    targetPercent: isBeyond ? spec.topUpPercent : goalPercent,
  };
  return { ...wish, why };
}
