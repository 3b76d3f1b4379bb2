// What all kinds share: a deadline, a plan that is kept until something changes, and the reasons not to wait.
import { DateTime } from 'luxon';
import { MINUTE_MS } from '../../common/time';
import { deadlineOf } from './deadline';
import type { Appliance } from './kind';
import type { RunRequest } from './memory';
import { bandPricesAt, meanPrice, type PriceView, type Run, STEP_MS } from './plan/price-view';
import type { ReasonCode } from './reasons';
import type { Moment, Plan, Surroundings, Why, Wish } from './types';

/** Prices take a moment to come after a restart, which is no reason to give up a hold. */
const PRICE_GRACE_MS = 2 * MINUTE_MS;
const DAYLIGHT_HOURS = { from: 7, until: 19 };

/** It aims to finish this long before its deadline, for slow plugs and staggered releases. */
export function marginMs({ tickMs, replyMs }: Moment): number {
  return 5 * MINUTE_MS + 2 * tickMs + replyMs;
}

/** Follows a helper or a message that moves the deadline. A date that is past gives way to the setting. */
export function followDeadline({ spec, readings }: Appliance, request: RunRequest, moment: Moment): void {
  const rule = readings.deadline ?? spec.deadline;
  const ruleKey = `${rule.withinMs ?? ''} ${rule.minuteOfDay ?? ''} ${rule.atMs ?? ''}`;
  const { nowMs, conditions } = moment;
  const isRezoned = !conditions.isTimeZoneGuessed && (request.timeZone ?? conditions.timeZone) !== conditions.timeZone;
  if (ruleKey === request.ruleKey && !isRezoned) return;
  request.timeZone = conditions.timeZone;
  request.ruleKey = ruleKey;
  request.deadlineMs =
    deadlineOf(rule, request.openedAtMs, nowMs, conditions.timeZone) ??
    deadlineOf(spec.deadline, request.openedAtMs, nowMs, conditions.timeZone) ??
    nowMs;
}

export function openRequest(appliance: Appliance, moment: Moment): RunRequest {
  const request = { openedAtMs: moment.nowMs, deadlineMs: moment.nowMs, ruleKey: '', hasWaited: false };
  followDeadline(appliance, request, moment);
  return request;
}

/** Why we must not control it now, if so. */
export function handsOffCode({ memory, readings }: Appliance, { conditions }: Moment): ReasonCode | undefined {
  if (readings.isFaulty) return 'fail-safe';
  return memory.isPaused || conditions.isPaused ? 'paused' : undefined;
}

export function wishOn(kw: number, urgency: Wish['urgency'], why: Why): Wish {
  return { power: 'on', kw, urgency, why };
}

export function wishOff(why: Why): Wish {
  return { power: 'off', kw: 0, urgency: 'price', why };
}

export function wishNothing(why: Why): Wish {
  return { power: 'leave', kw: 0, urgency: 'price', why };
}

export function wishWithoutPrices(appliance: Appliance, { nowMs, tickMs }: Moment, deadlineMs: number): Wish {
  const isEarly = nowMs - (appliance.awakeSinceMs ?? nowMs) < PRICE_GRACE_MS + 2 * tickMs;
  if (isEarly && appliance.memory.plug.isHeld) return wishOff({ code: 'awaiting-prices', deadlineMs });
  return wishOn(appliance.spec.maxKw, 'due', { code: 'no-prices', deadlineMs });
}

export function wishToWait({ runs, saving, isForSolar }: Plan, nowMs: number, deadlineMs: number): Wish {
  const startMs = runs.find((run) => run.startMs > nowMs)?.startMs;
  return wishOff({ code: isForSolar ? 'waiting-for-solar' : 'waiting-for-price', startMs, deadlineMs, saving });
}

/** Plans again on each step of the grid, and when the prices, the other plans or `facts` change. */
export function currentPlan(
  appliance: Appliance,
  { nowMs, conditions }: Moment,
  { viewKey }: Surroundings,
  facts: string,
  makePlan: () => Omit<Plan, 'key' | 'outlook'>,
): Plan {
  const key = `${Math.floor(nowMs / STEP_MS)} ${viewKey} ${facts}`;
  if (appliance.plan?.key !== key || appliance.plan.outlook !== conditions.outlook)
    appliance.plan = { ...makePlan(), key, outlook: conditions.outlook };
  return appliance.plan;
}

/** The outlook does not say why a slot is cheap. By day, a little power that costs less than a lot is surplus. */
function isSolarAt(view: PriceView, timeMs: number, timeZone: string): boolean {
  const prices = bandPricesAt(view.outlook, timeMs);
  const dearest = prices.at(-1) ?? 0;
  if (dearest - (prices[0] ?? 0) <= 0.2 * Math.abs(dearest)) return false;
  const { hour } = DateTime.fromMillis(timeMs, { zone: timeZone });
  return hour >= DAYLIGHT_HOURS.from && hour < DAYLIGHT_HOURS.until;
}

export function describeRuns(
  view: PriceView,
  { nowMs, conditions }: Moment,
  { runs, kwh, atOncePrice }: { runs: Run[]; kwh: number; atOncePrice: number },
): Omit<Plan, 'key' | 'outlook'> {
  const next = runs.find((run) => run.startMs > nowMs);
  const isForSolar = next !== undefined && isSolarAt(view, next.startMs, conditions.timeZone);
  return { runs, saving: kwh * (atOncePrice - meanPrice(view, runs)), isForSolar };
}
