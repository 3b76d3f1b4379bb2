import { DateTime } from 'luxon';
import { HOUR_MS } from '../../../common/time';
import type { Moment } from '../../logic/types';
import { forgetTaper, leftMs } from '../flexible/job';
import type { Car } from './memory';

/** A car that is still there this long after its departure is not about to leave. */
const LATE_FOR_MS = 6 * HOUR_MS;

function nextDepartureMs({ spec }: Car, afterMs: number, timeZone: string): number | undefined {
  const today = DateTime.fromMillis(afterMs, { zone: timeZone }).startOf('day');
  for (let days = 0; days <= 7; days++) {
    const day = today.plus({ days });
    const named = spec.departures[day.weekday - 1];
    const minute = named === undefined ? spec.deadline.minuteOfDay : named;
    if (minute === null || minute === undefined) continue;
    const timeMs = day.set({ hour: Math.floor(minute / 60), minute: minute % 60 }).toMillis();
    if (timeMs > afterMs) return timeMs;
  }
  return undefined;
}

/** Makes the weekday's departure its deadline, unless a helper or a message gives one. */
export function followDepartures(car: Car, { nowMs, conditions: { timeZone } }: Moment): void {
  const { spec, memory, readings } = car;
  if (spec.departures.length === 0 || readings.isPresent === false) return;
  const afterMs = memory.flexible.job?.openedAtMs ?? nowMs;
  if (readings.deadline && (readings.deadline.atMs ?? Number.POSITIVE_INFINITY) > afterMs) return;
  if (car.departure?.afterMs !== afterMs || car.departure.timeZone !== timeZone) {
    const rule = { withinMs: spec.deadline.withinMs, atMs: nextDepartureMs(car, afterMs, timeZone) };
    car.departure = { afterMs, timeZone, rule };
  }
  car.readings = { ...readings, deadline: car.departure.rule };
}

/** A car that stays plugged in is planned again for its next departure. */
export function endPastJob(car: Car, nowMs: number): void {
  const { flexible, told } = car.memory;
  const { job } = flexible;
  if (!job || nowMs < job.deadlineMs || (leftMs(car, job) > 0 && nowMs < job.deadlineMs + LATE_FOR_MS)) return;
  forgetTaper(car);
  flexible.job = undefined;
  told.needKwh = undefined;
}
