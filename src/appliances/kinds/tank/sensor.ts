// Whether the tank's sensor can be believed.
import { clamp } from '../../../common/numbers';
import { DAY_MS, HOUR_MS, MINUTE_MS } from '../../../common/time';
import type { Tank, TankModel } from './memory';
import { AMBIENT_C, lossPerHour } from './model';

export type SensorFault = 'silent' | 'frozen' | 'jumped';

/** Since the last tick. */
interface Passed {
  spanMs: number;
  poweredMs: number;
  heatedMs: number;
}

const SILENCE_MS = 15 * MINUTE_MS;
/** It may rise by this much between two values, and by that much more for each hour with power. */
const JUMP = { kelvin: 6, perHour: 40 };
/** A value that comes back within the first time was a glitch, which is forgiven after the second. */
const GLITCH = { withinMs: 20 * MINUTE_MS, forgivenMs: 30 * MINUTE_MS, nearK: 3 };
/** In a layered tank, the water below the sensor is heated first. */
const STILL_WHILE_HEATED_MS = 2 * HOUR_MS;
const STILL_HOURS = { least: 2, most: 12 };

export function followSensor(tank: Tank, nowMs: number, passed: Passed): void {
  const model = tank.memory.tank;
  const celsius = tank.readings.values?.temperature;
  const { sensor, doubt } = model;
  if (doubt && nowMs >= doubt.untilMs) model.doubt = undefined;
  if (sensor) sensor.poweredMs += passed.poweredMs;
  if (sensor && tank.readings.powerKw !== undefined) sensor.heatedMs += passed.heatedMs;
  if (celsius === undefined || celsius <= 0 || celsius >= 100) return;
  const fresh = { celsius, seenAtMs: nowMs, stillMs: 0, poweredMs: 0, heatedMs: 0, unseenDrawK: 0 };
  if (!sensor) {
    model.sensor = { ...fresh, resolutionK: 1 };
    return;
  }
  const riseK = celsius - sensor.celsius;
  if (riseK === 0) {
    sensor.seenAtMs = nowMs;
    sensor.stillMs += passed.spanMs;
    return;
  }
  // Nobody knows what heated it while we were away.
  const unseenMs = Math.max(0, nowMs - sensor.seenAtMs - passed.spanMs);
  if (riseK > JUMP.kelvin + (JUMP.perHour * (sensor.poweredMs + unseenMs)) / HOUR_MS) {
    const beforeC = doubt?.beforeC ?? Math.max(sensor.celsius, tank.step?.startC ?? 0);
    model.doubt = { sinceMs: nowMs, untilMs: nowMs + DAY_MS, beforeC };
  }
  if (model.doubt && nowMs - model.doubt.sinceMs <= GLITCH.withinMs && celsius <= model.doubt.beforeC + GLITCH.nearK)
    model.doubt.untilMs = nowMs + GLITCH.forgivenMs;
  Object.assign(sensor, fresh).resolutionK = Math.min(sensor.resolutionK, Math.abs(riseK));
}

export function sensorFault(model: TankModel, nowMs: number): SensorFault | undefined {
  const { sensor, doubt } = model;
  if (!sensor || nowMs - sensor.seenAtMs > SILENCE_MS) return 'silent';
  if (doubt) return 'jumped';
  // Standing losses alone must move it by a few of its steps.
  const hours = (3 * sensor.resolutionK) / (lossPerHour(model) * Math.max(1, sensor.celsius - AMBIENT_C));
  const isStill = sensor.stillMs > clamp(hours, STILL_HOURS.least, STILL_HOURS.most) * HOUR_MS;
  return isStill || Math.min(sensor.stillMs, sensor.heatedMs) > STILL_WHILE_HEATED_MS ? 'frozen' : undefined;
}
