// Turns a car's level into the energy that it still needs.
import { HOUR_MS, MINUTE_MS } from '../../../common/time';
import { notePoint } from '../../logic/curve';
import type { Moment, SinceLastSeen } from '../../logic/types';
import { chargerLogic } from '../charger';
import { reopenJob } from '../flexible/job';
import { endPastJob, followDepartures } from './deadline';
import { allowForDriving, countEnergy, percentPerKwh, takeReading, undrivenPercent } from './level';
import { type Car, modeOf } from './memory';

/** On a motorway. */
const DRIVING_KW = 25;
/** After plugging in, a slow sensor gets this long to report, but no more than this share of the stay. */
const AWAIT_LEVEL_MS = 35 * MINUTE_MS;
const AWAIT_LEVEL_SHARE = 0.05;
const UNKNOWN_FROM_PERCENT = 15;
/** It aims this far above a level, which the sensor may have rounded up to. */
const ROUNDING_PERCENT = 0.5;
const REPLAN_KWH = 1;

/** Many integrations give 0 while the car sleeps. */
function sensorPercent({ readings }: Car): number | undefined {
  const percent = readings.values?.level;
  return percent !== undefined && percent > 0 && percent <= 100 ? percent : undefined;
}

export function kwhUpTo({ spec, memory, percent = 0 }: Car, goalPercent: number): number {
  return Math.max(0, goalPercent + ROUNDING_PERCENT - percent) / percentPerKwh(memory.car.level, spec.capacityKwh);
}

function renewNeed(car: Car, nowMs: number): void {
  const { spec, memory } = car;
  const { job } = memory.flexible;
  const { level } = memory.car;
  const awaitMs = job ? Math.min(AWAIT_LEVEL_MS, AWAIT_LEVEL_SHARE * (job.deadlineMs - job.openedAtMs)) : 0;
  const isAwaiting = level.drivenPercent > 0 && (!job || nowMs < job.openedAtMs + awaitMs);
  const undriven = undrivenPercent(level, spec.capacityKwh);
  const percent = Math.max(0, undriven - (isAwaiting ? 0 : level.drivenPercent));
  const isShown = percent === level.readPercent;
  const hasReached = (goalPercent: number, hadReached = true): boolean =>
    percent >= goalPercent + (hadReached || isShown ? 0 : ROUNDING_PERCENT);
  car.percent = percent;
  car.isLevelUnknown = level.drivenPercent + level.jumpedPercent >= UNKNOWN_FROM_PERCENT;
  car.shownPercent = car.isLevelUnknown ? undefined : Math.min(100, undriven);
  car.isAwaitingLevel = isAwaiting && car.isLevelUnknown;
  car.isBelowMinimum = !hasReached(spec.minimumPercent, !car.isBelowMinimum);
  car.isToppedUp = hasReached(spec.topUpPercent, car.isToppedUp);
  memory.car.isAtTarget = hasReached(spec.targetPercent, memory.car.isAtTarget);
  const isSolar = modeOf(car) === 'solar';
  const isMet = isSolar ? !car.isBelowMinimum : memory.car.isAtTarget;
  const needKwh = (job?.drawnKwh ?? 0) + (isMet ? 0 : kwhUpTo(car, isSolar ? spec.minimumPercent : spec.targetPercent));
  if (Math.abs(needKwh - (car.needKwh ?? 0)) > REPLAN_KWH) car.plan = undefined;
  car.needKwh = needKwh;
}

function followSensor(car: Car): void {
  const { level } = car.memory.car;
  const { job } = car.memory.flexible;
  const percent = sensorPercent(car);
  if (percent === undefined || percent === level.readPercent) return;
  // A car that drew nothing may have been away, and one that was full is no longer.
  if (job && percent < (level.readPercent ?? 0) - 1) reopenJob(job);
  takeReading(level, percent, car.spec.capacityKwh);
}

export function observeCar(car: Car, moment: Moment, since: SinceLastSeen): void {
  const { spec, memory } = car;
  const { flexible } = memory;
  const { level, past } = memory.car;
  const { nowMs } = moment;
  const { job } = flexible;
  const drawnKwh = job?.drawnKwh ?? 0;
  if (car.needKwh === undefined) renewNeed(car, nowMs);
  endPastJob(car, nowMs);
  followDepartures(car, moment);
  chargerLogic.observe(car, moment, since);

  const kwh = (job?.drawnKwh ?? 0) - drawnKwh;
  if (kwh < 0 || flexible.idleMs === 0) countEnergy(level, kwh);
  if (!since.wasSeen) level.isInStep = false;
  const isPresent = car.readings.isPresent ?? memory.lastRead.isPresent;
  if (isPresent === false || since.hasLeapt)
    allowForDriving(level, (DRIVING_KW * (nowMs - memory.seenAtMs)) / HOUR_MS, spec.capacityKwh);
  // Without a plugged-in sensor, it may have left at any departure.
  else if (isPresent === undefined && job && flexible.job !== job)
    allowForDriving(level, spec.capacityKwh, spec.capacityKwh);
  followSensor(car);
  renewNeed(car, nowMs);
  const shown = car.shownPercent ?? sensorPercent(car);
  if (shown !== undefined) notePoint(past, nowMs, shown);
}
