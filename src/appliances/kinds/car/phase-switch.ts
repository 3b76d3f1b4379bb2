// Puts a three-phase charger on one phase while the surplus is too small for three, and then back on its owner's option.
import { DAY_MS, HOUR_MS, MINUTE_MS, SECOND_MS } from '../../../common/time';
import { mayDraw } from '../../logic/plug';
import { handsOffCode, wishOff } from '../../logic/request';
import { isTargetIgnored, observeTarget, steerTarget } from '../../logic/target';
import type { Effect, Moment, SinceLastSeen, Surroundings, Wish } from '../../logic/types';
import { adopt } from '../charger';
import { powerFlexible } from '../flexible/effects';
import { isWorking } from '../flexible/job';
import type { Car } from './memory';
import { carWish, mayTakeExtra } from './wish';

const STEADY_MS = 10 * MINUTE_MS;
/** Back on three phases by the evening, so that the night never depends on a switching. */
const SUNLESS_MS = HOUR_MS;
const LEAST_GAP_MS = 30 * MINUTE_MS;
const MOST_TIMES_A_DAY = 3;
/** A car has stopped drawing this long after its charger was switched off. */
const STOPPING_MS = 30 * SECOND_MS;
const PATIENCE_MS = 5 * MINUTE_MS;
/** Grid operators limit the load on a single phase. */
const MOST_AMPS_ON_ONE = 16;
/** Of the least power on three phases, so that a surplus at the edge does not switch to and fro. */
const AMPLE_SURPLUS = 1.15;

export function onePhaseOption({ readings }: Car): string | undefined {
  return readings.target?.options?.map(String).find((option) => /^(1|one|single)([ _-]?phase)?$/i.test(option));
}

const kwPerAmpOnOne = ({ spec }: Car): number => spec.typed.kwPerUnit / spec.typed.phaseCount;
const drawsOnSeveral = (car: Car): boolean => car.spec.setpoint.kwPerUnit > 1.5 * kwPerAmpOnOne(car);
const isReadable = ({ readings }: Car): boolean => readings.target?.value !== undefined;

function isLeftAlone(car: Car, moment: Moment): boolean {
  const { job, override } = car.memory.flexible;
  return !job || override !== undefined || handsOffCode(car, moment) !== undefined;
}

/** The select has yet to show what we want. */
function isSwitching({ memory: { car, target } }: Car, nowMs: number): boolean {
  const { option, changedAtMs } = car.phases;
  return target?.seen !== (option ?? target?.owners) && Math.abs(nowMs - changedAtMs) < PATIENCE_MS;
}

function want(car: Car, option: string | undefined, nowMs: number): void {
  const { phases } = car.memory.car;
  if (option === phases.option) return;
  Object.assign(phases, { option, changedAtMs: nowMs });
  if (option) phases.onOneAtMs = [...phases.onOneAtMs, nowMs].slice(-MOST_TIMES_A_DAY);
  car.phaseCause = undefined;
}

/** An amp counts as on one phase only from when the select shows that until we tell it otherwise. */
function rescale(car: Car, since: SinceLastSeen): void {
  const { spec, memory } = car;
  const { flexible, target } = memory;
  const { phases } = memory.car;
  const { usual } = phases;
  const isOnOne = target?.sent?.value === target?.seen && target?.seen !== target?.owners;
  if (isOnOne === (usual !== undefined)) return;
  const { kwPerUnit } = spec.setpoint;
  phases.usual = isOnOne ? { kwPerUnit, fullKw: flexible.fullKw } : undefined;
  adopt(car, usual?.kwPerUnit ?? kwPerAmpOnOne(car), usual ? 'all' : 'unknown', since);
  flexible.fullKw = usual?.fullKw;
  if (flexible.rush) flexible.rush.leftMs *= kwPerUnit / spec.setpoint.kwPerUnit;
  // Under a limit it then starts at the least current again.
  car.session = undefined;
}

export function observePhases(car: Car, moment: Moment, since: SinceLastSeen): void {
  const { spec, memory, readings } = car;
  const { phases } = memory.car;
  const { nowMs } = moment;
  if (car.isShadow || (!spec.target && !phases.usual)) return;
  if (!spec.target) memory.target = undefined;
  const isByPerson = observeTarget(memory, readings.target, nowMs, since.wasSeen);
  const wasOnOne = phases.usual !== undefined;
  rescale(car, since);
  const isBack = wasOnOne && !phases.usual;
  const hasFailed = phases.usual ? drawsOnSeveral(car) : !isBack && phases.option && !isSwitching(car, nowMs);
  // A select that stays on one phase leaves less power for the departure.
  if (isTargetIgnored(memory, nowMs) && memory.target?.seen === onePhaseOption(car))
    memory.flexible.fullKw = spec.setpoint.maximum * kwPerAmpOnOne(car);
  if (isByPerson || hasFailed) phases.leftAloneAtMs = nowMs;
  if (isByPerson || hasFailed || isBack || (isLeftAlone(car, moment) && isReadable(car))) want(car, undefined, nowMs);
}

function hasLasted(car: Car, cause: string | undefined, nowMs: number, spanMs: number): boolean {
  if (car.phaseCause?.cause !== cause) car.phaseCause = cause === undefined ? undefined : { cause, sinceMs: nowMs };
  const isRested = Math.abs(nowMs - car.memory.car.phases.changedAtMs) >= LEAST_GAP_MS;
  return isRested && nowMs - (car.phaseCause?.sinceMs ?? nowMs) >= spanMs;
}

function mayPause({ spec, memory: { plug } }: Car, nowMs: number): boolean {
  return !mayDraw(plug) || nowMs >= plug.changedAtMs + spec.minOnMs;
}

function wishOnThree(car: Car, moment: Moment, around: Surroundings): Wish {
  const { spec, memory } = car;
  const { job } = memory.flexible;
  const { onOneAtMs, leftAloneAtMs = 0, option: wanted } = memory.car.phases;
  const { nowMs } = moment;
  const { surplusKw = 0 } = around;
  const wish = carWish(car, moment, around);
  if (!job || wanted || !drawsOnSeveral(car) || spec.setpoint.minimum > MOST_AMPS_ON_ONE) return wish;
  const takesSun = wish.why.code === 'solar-only' || car.plan?.following?.firmKw === 0;
  const isSmall = surplusKw >= spec.setpoint.minimum * kwPerAmpOnOne(car) && surplusKw < spec.minKw;
  const isUseful = takesSun && isSmall && wish.urgency === 'price';
  if (!hasLasted(car, isUseful ? 'small' : undefined, nowMs, STEADY_MS)) return wish;
  const isToday = (timeMs: number): boolean => Math.abs(nowMs - timeMs) < DAY_MS;
  const isSpent = isToday(leftAloneAtMs) || onOneAtMs.filter(isToday).length >= MOST_TIMES_A_DAY;
  const option = onePhaseOption(car);
  if (!isSpent && option !== memory.target?.owners && mayPause(car, nowMs) && mayTakeExtra(car, job, moment))
    want(car, option, nowMs);
  return wish;
}

/** It plans with the power of three phases, as long as it can have that back. */
function wishOnOne(
  car: Car,
  usual: { kwPerUnit: number; fullKw?: number },
  moment: Moment,
  around: Surroundings,
): Wish {
  const { spec, memory } = car;
  const { flexible } = memory;
  const { fullKw } = flexible;
  const { nowMs } = moment;
  const { surplusKw = 0 } = around;
  const mostKw = Math.min(spec.maxKw, MOST_AMPS_ON_ONE * spec.setpoint.kwPerUnit);
  const canReturn = isReadable(car);
  const lostMs = (fromMs: number): number => (around.lostMs?.(fromMs) ?? 0) + spec.minOnMs + PATIENCE_MS;
  car.spec = { ...spec, maxKw: canReturn ? spec.setpoint.maximum * usual.kwPerUnit : mostKw };
  if (canReturn) flexible.fullKw = usual.fullKw;
  const wish = carWish(car, moment, { ...around, lostMs });
  car.spec = spec;
  flexible.fullKw = fullKw;

  const isNeeded = wish.kw > mostKw && wish.why.code !== 'following-surplus';
  const isAmple = wish.kw > Math.max(mostKw, AMPLE_SURPLUS * spec.setpoint.minimum * usual.kwPerUnit);
  const isSunless = wish.power !== 'on' && surplusKw < spec.minKw;
  const cause = isAmple ? 'ample' : isSunless ? 'sunless' : undefined;
  const hasChanged = hasLasted(car, cause, nowMs, isAmple ? STEADY_MS : SUNLESS_MS);
  if (canReturn && (isNeeded || hasChanged) && mayPause(car, nowMs)) want(car, undefined, nowMs);
  return { ...wish, kw: Math.min(wish.kw, mostKw) };
}

export function wishWithPhases(car: Car, moment: Moment, around: Surroundings): Wish {
  if (!car.spec.target || car.isShadow || isLeftAlone(car, moment)) return carWish(car, moment, around);
  const { usual } = car.memory.car.phases;
  const wish = usual ? wishOnOne(car, usual, moment, around) : wishOnThree(car, moment, around);
  const { deadlineMs, values } = wish.why;
  return isSwitching(car, moment.nowMs) ? wishOff({ code: 'switching-phases', deadlineMs, values }) : wish;
}

/** Where it is not ours to stop, the owner's option comes back at the least current. */
export function effectsWithPhases(car: Car, grantedKw: number, moment: Moment): Effect[] {
  const { spec, memory, readings } = car;
  const { plug } = memory;
  const { nowMs } = moment;
  if (!spec.target || car.isShadow || !isReadable(car)) return powerFlexible(car, grantedKw, moment);
  const isAwaited = isSwitching(car, nowMs);
  const effects = powerFlexible(car, isAwaited ? Math.min(grantedKw, spec.minKw) : grantedKw, moment);
  const { option } = memory.car.phases;
  const hasStopped =
    !mayDraw(plug) && nowMs - plug.changedAtMs >= STOPPING_MS && !isWorking(car, readings.powerKw ?? 0);
  const maySwitch = hasStopped || (option === undefined && (!isAwaited || isLeftAlone(car, moment)));
  return maySwitch ? [...effects, ...steerTarget(memory, option, nowMs)] : effects;
}
