// Learns a tank from its sensor: how fast it heats and cools, when water is drawn, and where its thermostat stops.
import { roundTo } from '../../../common/numbers';
import { DAY_MS, HOUR_MS, MINUTE_MS } from '../../../common/time';
import { notePoint } from '../../logic/curve';
import { STEP_MS, stepOf } from '../../logic/plan/price-view';
import { isConfirmedOn } from '../../logic/plug';
import { isTargetOurs } from '../../logic/target';
import { fromCelsius } from '../../logic/temperature';
import type { Moment, SinceLastSeen } from '../../logic/types';
import { localMs } from '../heat/steps';
import { meanDrawK, noteFall } from './draws';
import type { Tank } from './memory';
import { AMBIENT_C, drawsOf, HYSTERESIS_K, heaterKw, idleKw, lossPerHour } from './model';
import { followSensor, sensorFault } from './sensor';

const RISES_KEPT = 48;
/** Older quarter-hours fade over about five days. */
const COOLING_KEPT_SHARE = 0.998;
/** A larger change is a draw. */
const QUIET_K = 1;
/** Without a power sensor, only a temperature that has long stopped rising shows that the thermostat is satisfied. */
const SATISFIED_AFTER_MS = { byPower: 5 * MINUTE_MS, byTemperature: 2 * HOUR_MS };
/** One early stop, as in the middle of a draw, lowers the known top by no more than this. */
const TOP_FALLS_K = 2;

/** So far in the running step: the fall beyond standing losses, and for how long it has heated. */
export function measureStep(
  { step, memory: { tank: model } }: Tank,
  nowMs: number,
): { fallK: number; heatedHours: number } {
  if (!step || !model.sensor) return { fallK: 0, heatedHours: 0 };
  const { celsius } = model.sensor;
  const lostK = (lossPerHour(model) * (celsius - AMBIENT_C) * (nowMs - step.startMs)) / HOUR_MS;
  const fallK = step.startC - celsius - lostK;
  // Without a power sensor, nobody knows for how much of the step its thermostat was calling.
  const isUnknown = step.heatedMs > 0 && step.kwh === 0 && celsius > (model.topC ?? 0) - HYSTERESIS_K;
  return isUnknown
    ? { fallK: Math.max(-lostK, fallK), heatedHours: 0 }
    : { fallK, heatedHours: step.heatedMs / HOUR_MS };
}

function learnFromStep(tank: Tank, step: NonNullable<Tank['step']>, celsius: number, nowMs: number): void {
  const model = tank.memory.tank;
  const hours = (nowMs - step.startMs) / HOUR_MS;
  const heatedHours = step.heatedMs / HOUR_MS;
  const riseK = celsius - step.startC;
  const isMeasured = tank.readings.powerKw !== undefined;
  if (isMeasured ? heatedHours > 0.6 * hours : heatedHours > 0.9 * hours && riseK > 0) {
    const lostK = lossPerHour(model) * (celsius - AMBIENT_C) * hours;
    model.rises = [...model.rises, roundTo((riseK + lostK) / heatedHours, 2)].slice(-RISES_KEPT);
    if (step.kwh > 0) model.kw = 0.8 * (model.kw ?? step.kwh / heatedHours) + (0.2 * step.kwh) / heatedHours;
  } else if (step.heatedMs === 0 && Math.abs(riseK) <= QUIET_K) {
    const { cooling } = model;
    cooling.kelvin = COOLING_KEPT_SHARE * cooling.kelvin - riseK;
    cooling.kelvinHours = COOLING_KEPT_SHARE * cooling.kelvinHours + Math.max(0, celsius - AMBIENT_C) * hours;
  }
  const measured = measureStep(tank, nowMs);
  noteFall(model.draws, step.localStep, measured.fallK, measured.heatedHours);
  model.learnedSteps++;
}

function followStep(tank: Tank, { nowMs, conditions }: Moment, isSound: boolean): void {
  const model = tank.memory.tank;
  const { step } = tank;
  const { sensor } = model;
  if (step && !isSound) step.isSound = false;
  if (!sensor || (step && stepOf(step.startMs) === stepOf(nowMs))) return;
  const spanMs = nowMs - (step?.startMs ?? nowMs);
  const isWhole = spanMs > 0.6 * STEP_MS && spanMs < 1.7 * STEP_MS;
  if (step && sensor.stillMs >= spanMs) sensor.unseenDrawK += Math.max(0, meanDrawK(drawsOf(tank), step.localStep));
  if (step?.isSound && isWhole) learnFromStep(tank, step, sensor.celsius, nowMs);
  const localStep = stepOf(localMs(nowMs, conditions.timeZone));
  tank.step = { startMs: nowMs, localStep, startC: sensor.celsius, heatedMs: 0, kwh: 0, isSound };
  if (sensor.seenAtMs === nowMs) notePoint(model.past, nowMs, fromCelsius(sensor.celsius, tank.spec.unit));
}

/** Notices when its thermostat has ended a heat-up. */
function followThermostat(tank: Tank, nowMs: number): void {
  const { memory, readings } = tank;
  const model = memory.tank;
  const celsius = model.sensor?.celsius ?? 0;
  if (!isConfirmedOn(memory.plug)) {
    tank.heatUp = undefined;
    return;
  }
  tank.heatUp ??= { lowC: celsius, peakC: celsius, activeAtMs: nowMs, hasDrawn: false, isBoosted: false };
  const { heatUp } = tank;
  const kw = readings.powerKw;
  heatUp.isBoosted ||= isTargetOurs(memory);
  if (celsius < heatUp.lowC) heatUp.lowC = celsius;
  if (kw === undefined ? celsius > heatUp.peakC : kw > idleKw(tank)) {
    Object.assign(heatUp, { activeAtMs: nowMs, peakC: celsius });
    heatUp.hasDrawn ||= kw !== undefined || celsius >= heatUp.lowC + QUIET_K;
  } else heatUp.peakC = Math.max(heatUp.peakC, celsius);
  if (nowMs - heatUp.activeAtMs < SATISFIED_AFTER_MS[kw === undefined ? 'byTemperature' : 'byPower']) return;
  tank.heatUp = undefined;
  // A heater that never drew may have a tripped cut-out, and proves no heat-up.
  if (!heatUp.hasDrawn) return;
  const { topC = heatUp.peakC, doubt } = model;
  if (heatUp.peakC > topC - HYSTERESIS_K) model.heatedFullyAtMs = nowMs;
  if (heatUp.isBoosted) return;
  // A sensor that has read too high since its jump would let the water go cold.
  if (doubt && heatUp.peakC > topC + HYSTERESIS_K) doubt.untilMs = nowMs + DAY_MS;
  if (!sensorFault(model, nowMs)) model.topC = Math.max(heatUp.peakC, topC - TOP_FALLS_K);
}

/** Its thermostat may have switched between two ticks, which the energy shows. */
function timeHeatedMs(tank: Tank, lastKw: number | undefined, kwh: number, spanMs: number): number {
  if (lastKw === undefined || spanMs <= 0) return spanMs;
  const meanKw = (kwh * HOUR_MS) / spanMs;
  const shownKw = Math.max(lastKw, tank.readings.powerKw ?? 0);
  if (meanKw <= idleKw(tank)) return 0;
  return spanMs * Math.min(1, meanKw / (shownKw > idleKw(tank) ? shownKw : heaterKw(tank)));
}

export function learnTank(tank: Tank, moment: Moment, since: SinceLastSeen): void {
  const { memory, step } = tank;
  const { nowMs } = moment;
  const spanMs = since.wasSeen && !since.hasLeapt ? nowMs - memory.seenAtMs : 0;
  const kwh = since.kwh ?? ((since.kw ?? 0) * spanMs) / HOUR_MS;
  const heatedMs = since.wasOn ? timeHeatedMs(tank, since.kw, kwh, spanMs) : 0;
  if (step && heatedMs > 0) Object.assign(step, { heatedMs: step.heatedMs + heatedMs, kwh: step.kwh + kwh });
  followSensor(tank, nowMs, { spanMs, heatedMs, poweredMs: since.wasOn ? spanMs : 0 });
  followThermostat(tank, nowMs);
  followStep(tank, moment, memory.tank.sensor?.seenAtMs === nowMs && !sensorFault(memory.tank, nowMs));
}
