// Charging beyond the target, with energy that is cheaper than the next charges are expected to be.
import { mean, sum } from '../../../common/numbers';
import { DAY_MS, HOUR_MS, hoursOf, type Slot } from '../../../common/time';
import { meritOrder } from '../../logic/plan/merit-order';
import { followingOf, planPower } from '../../logic/plan/power-plan';
import { type PriceView, priceDuring } from '../../logic/plan/price-view';
import { stepsOf } from '../../logic/plan/run-plan';
import { currentPlan } from '../../logic/request';
import type { Moment, Plan, Surroundings } from '../../logic/types';
import { fullKw } from '../flexible/job';
import type { Job } from '../flexible/memory';
import { plannedKw } from '../flexible/plan';
import { taskFor } from '../flexible/wish';
import type { Car } from './memory';
import { kwhUpTo } from './need';

/** Of the price level. Later prices are partly guessed, and a fuller battery ages faster. */
const LEAST_GAIN = 0.1;
const DAYS_AHEAD = 2;

/** Somewhat under what the energy would cost in the coming days, at the hours of this stay. */
function worthwhilePrice(car: Car, job: Job, view: PriceView): number {
  const kw = fullKw(car);
  const stayMs = Math.min(DAY_MS, job.deadlineMs - job.openedAtMs);
  const prices = Array.from({ length: DAYS_AHEAD }, (_, day) => job.deadlineMs + (day + 1) * DAY_MS)
    .flatMap((endMs) => stepsOf({ startMs: endMs - stayMs, endMs }))
    .map((step) => priceDuring(view, step, 0, kw))
    .sort((a, b) => a - b);
  if (prices.length === 0) return Number.NEGATIVE_INFINITY;
  const extraKwh = ((car.spec.topUpPercent - car.spec.targetPercent) / 100) * car.spec.capacityKwh;
  const cheapest = prices.slice(0, Math.ceil((4 * DAYS_AHEAD * extraKwh) / kw));
  return mean(cheapest) - (LEAST_GAIN * sum(prices.map(Math.abs))) / prices.length;
}

/** It covers the target's energy too, so that cheap hours before those of the target are not lost. */
function planTopUp(
  car: Car,
  job: Job,
  moment: Moment,
  { view, surplusKw }: Surroundings & { view: PriceView },
): Omit<Plan, 'key' | 'outlook'> {
  const { nowMs, conditions } = moment;
  const { prices } = conditions;
  const price = worthwhilePrice(car, job, view);
  const plain = { ...view, pull: undefined };
  const task = taskFor(car, job, moment, { startMs: nowMs, endMs: job.deadlineMs }, 0);
  const minKw = Math.min(car.spec.minKw, task.kw);
  const steps = stepsOf(task.span);
  const cheap = meritOrder(plain, task, steps, minKw).filter((offer) => offer.price < price);
  const cheapKwh = sum(cheap.map(({ step, fromKw, toKw }) => (toKw - fromKw) * hoursOf(steps[step] as Slot)));
  const kwh = Math.min(cheapKwh, kwhUpTo(car, car.spec.topUpPercent));
  const plan = (kwh > 0 && planPower(plain, { ...task, runMs: (kwh / task.kw) * HOUR_MS }, minKw)) || {
    runs: [],
    marginalPrice: price,
  };
  const following =
    prices && surplusKw !== undefined ? followingOf(plain, plan, { nowMs, surplusKw, minKw, prices }) : undefined;
  return { runs: plan.runs, following, saving: 0, isForSolar: false };
}

/** The power that a top-up asks for now. Its plan is kept beside the one for the target. */
export function topUpKw(car: Car, job: Job, moment: Moment, around: Surroundings): number {
  const { view } = around;
  if (!view) return 0;
  const own = { ...car, plan: car.topUp?.plan, surplus: car.topUp?.surplus };
  const facts = `${job.deadlineMs} ${car.memory.plug.isOn} ${car.isLevelUnknown}`;
  const plan = currentPlan(own, moment, around, facts, () => planTopUp(car, job, moment, { ...around, view }));
  const kw = plannedKw(own, plan, moment.nowMs, around.surplusKw);
  car.topUp = { plan, surplus: own.surplus };
  return kw;
}
