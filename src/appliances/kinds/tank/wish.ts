// The rules of a tank, in the order in which they win.
import { DAY_MS, HOUR_MS, MINUTE_MS } from '../../../common/time';
import { drawnKw } from '../../logic/appliance';
import { isModeOurs } from '../../logic/modes';
import { priceAt } from '../../logic/plan/price-view';
import type { ReasonCode } from '../../logic/reasons';
import {
  currentPlan,
  handsOffCode,
  marginMs,
  wishNothing,
  wishOff,
  wishOn,
  wishWithoutPrices,
} from '../../logic/request';
import { isTargetOurs, targetFor } from '../../logic/target';
import { fromCelsius } from '../../logic/temperature';
import type { Moment, Surroundings, Why, Wish } from '../../logic/types';
import type { Tank } from './memory';
import { believedC, HYSTERESIS_K, hasLearned, heaterKw } from './model';
import { planTank } from './plan';
import { sensorFault } from './sensor';

/** It heats at once from this far above its lowest temperature, until that far. */
const COLD_K = { from: 0.5, until: 2.5 };
/** A draw that takes this much within a step is worth a new plan. */
const REPLAN_K = 4;
/** Of its power: the surplus at which a boost starts, and ends. Both must have lasted. */
const SURPLUS = { startShare: 0.9, stopShare: 0.6, steadyMs: 3 * MINUTE_MS };
/** Surplus that a battery would store is priced near the import price, and is left to it. */
const SPARE_PRICE_SHARE = 0.7;
const STARTING_MS = 2 * MINUTE_MS;

export function isThermostatTooLow({ spec, memory }: Tank): boolean {
  return (memory.tank.topC ?? Number.POSITIVE_INFINITY) < spec.minC + HYSTERESIS_K;
}

/** The raised target, if it may have one. */
export function boostTarget({ spec, memory, readings }: Tank): number | undefined {
  const owners = memory.target?.owners;
  if (spec.maxC === undefined || !readings.target || typeof owners !== 'number') return undefined;
  const target = targetFor(readings.target, spec.maxC, 'below');
  // The watchdog keeps one way back for an entity, so its mode and its target are never both ours.
  return target > owners && !isModeOurs(memory.plug) ? target : undefined;
}

function isBoostTime(tank: Tank, { nowMs, conditions }: Moment, { view, surplusKw }: Surroundings): boolean {
  const { spec, memory } = tank;
  if (spec.maxC === undefined || surplusKw === undefined || !view || boostTarget(tank) === undefined) return false;
  const kw = heaterKw(tank);
  const isBoosting = tank.wish.why.code === 'storing-surplus';
  const isSpare = priceAt(view, nowMs, 0, kw) < SPARE_PRICE_SHARE * (conditions.prices?.importPrice ?? 0);
  const isEnough = surplusKw + drawnKw(tank) >= kw * (isBoosting ? SURPLUS.stopShare : SURPLUS.startShare) && isSpare;
  if (tank.surplus?.isEnough !== isEnough) tank.surplus = { isEnough, sinceMs: nowMs };
  if (nowMs < memory.tankRun.noBoostUntilMs) return false;
  if (nowMs - tank.surplus.sinceMs < SURPLUS.steadyMs) return isBoosting;
  return isEnough && (isBoosting || believedC(memory.tank) < spec.maxC - HYSTERESIS_K);
}

function wishByPlan(tank: Tank, moment: Moment, around: Surroundings): Wish {
  const { spec, memory } = tank;
  const { tankRun: run, plug } = memory;
  const { nowMs } = moment;
  const { view } = around;
  const celsius = believedC(memory.tank);
  const why = (code: ReasonCode, toC = spec.minC, startMs?: number): Why => {
    const [now, to] = [memory.tank.sensor?.celsius ?? celsius, toC].map((one) => fromCelsius(one, spec.unit, 0));
    return { code, startMs, values: { now, to, unit: spec.unit } };
  };
  const falls = Math.max(0, Math.floor(((tank.step?.startC ?? celsius) - celsius) / REPLAN_K));
  const facts = `${falls} ${memory.skipUntilMs} ${memory.tank.heatedFullyAtMs}`;
  const plan = view && currentPlan(tank, moment, around, facts, () => planTank(tank, moment, view));
  if (!plan) tank.plan = undefined;
  if (nowMs < memory.skipUntilMs) return wishOff({ code: 'skipped' });

  const kw = heaterKw(tank);
  if (plan && nowMs >= (tank.outline?.fullHeatUpAtMs ?? Number.POSITIVE_INFINITY))
    run.rush ??= { cause: 'full-heat-up', untilMs: nowMs + DAY_MS };
  if (nowMs >= run.poweredAtMs + (spec.longestHoldMs ?? Number.POSITIVE_INFINITY) - marginMs(moment))
    run.rush ??= { cause: 'longest-hold', untilMs: nowMs + HOUR_MS };
  run.isCold = celsius < spec.minC + (run.isCold ? COLD_K.until : COLD_K.from);
  if (run.isCold) return wishOn(kw, 'due', why('tank-cold'));
  if (run.rush) return wishOn(kw, 'due', { code: run.rush.cause });
  if (!plan) return wishWithoutPrices(tank, moment, 0);
  if (isBoostTime(tank, moment, around)) return wishOn(kw, 'price', why('storing-surplus', spec.maxC));
  const next = plan.runs.find(({ endMs }) => endMs > nowMs);
  if (next && next.startMs <= nowMs) return wishOn(kw, 'price', why('tank-heating', tank.outline?.peakC));
  if (plug.isOn && isTargetOurs(memory)) return wishOn(kw, 'price', { code: 'restoring-target' });
  return wishOff(why(plan.isForSolar ? 'tank-waiting-for-solar' : 'tank-waiting', spec.minC, next?.startMs));
}

function keepMinimumTimes(tank: Tank, wish: Wish, nowMs: number): Wish {
  const { plug } = tank.memory;
  const freeAtMs = plug.changedAtMs + (plug.isOn ? tank.spec.minOnMs : tank.spec.minOffMs);
  if (nowMs >= freeAtMs || (wish.power === 'on') === plug.isOn || wish.why.code === 'skipped') return wish;
  if (plug.isOn) return wishOn(heaterKw(tank), 'price', { code: 'minimum-on' });
  return wishOff({ code: 'minimum-off', startMs: freeAtMs });
}

/** Why its own thermostat has control, if so. */
function unplannedCode(tank: Tank, moment: Moment): ReasonCode | undefined {
  const handsOff = handsOffCode(tank, moment);
  if (handsOff) return handsOff;
  if (sensorFault(tank.memory.tank, moment.nowMs)) return 'temperature-doubted';
  if (isThermostatTooLow(tank)) return 'fail-safe';
  return hasLearned(tank) ? undefined : 'tank-learning';
}

/** Readings take a moment to come after a restart. */
export function isStarting({ awakeSinceMs = 0 }: Tank, nowMs: number): boolean {
  return nowMs - awakeSinceMs < STARTING_MS;
}

export function tankWish(tank: Tank, moment: Moment, around: Surroundings): Wish {
  const { plug, tankRun, skipUntilMs } = tank.memory;
  const { override, rush } = tankRun;
  const kw = heaterKw(tank);
  const unplanned = unplannedCode(tank, moment);
  if (unplanned || override || rush?.cause === 'run-now') tank.plan = undefined;
  if (override && !override.isOn) return wishNothing({ code: override.untilMs ? 'run-ended' : 'switched-off' });
  if (rush?.cause === 'run-now') return wishOn(kw, 'person', { code: 'run-now' });
  if (handsOffCode(tank, moment) && unplanned)
    return plug.isHeld || plug.isOn ? wishOn(kw, 'due', { code: unplanned }) : wishNothing({ code: unplanned });
  if (override) return wishOn(kw, 'person', { code: 'by-hand' });
  // Nobody was seen to switch it off, so it is ours to schedule.
  if (plug.isOn === false && !plug.isUnseen) plug.isHeld = true;
  if (!unplanned) return keepMinimumTimes(tank, wishByPlan(tank, moment, around), moment.nowMs);
  if (moment.nowMs < skipUntilMs) return wishOff({ code: 'skipped' });
  return keepMinimumTimes(tank, wishOn(kw, 'due', { code: unplanned }), moment.nowMs);
}
