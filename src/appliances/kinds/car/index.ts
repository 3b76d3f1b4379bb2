// A charger whose car reports its level: it is charged to a percentage, not with a fixed energy.
import { InputError, type Problem, warning } from '../../../common/explanation';
import { HOUR_MS } from '../../../common/time';
import type { ApplianceKind } from '../../logic/kind';
import { shown } from '../../logic/payloads';
import { isTargetIgnored, restoreTarget } from '../../logic/target';
import type { Moment } from '../../logic/types';
import { adjustable } from '../adjustable';
import { fullKw, leftMs } from '../flexible/job';
import { levelCurve } from './curve';
import { type Car, carMemory, modeOf } from './memory';
import { kwhUpTo, observeCar } from './need';
import { effectsWithPhases, observePhases, onePhaseOption, wishWithPhases } from './phase-switch';
import { type CarSettings, CHARGE_MODES, carFields, carSpecOf, checkCarSettings, hasLevel } from './spec';

/** Of the capacity. Even an hourly sensor has followed by then. */
const UNCONFIRMED_SHARE = 0.4;

function tellMode(car: Car, payload: unknown): void {
  const mode = CHARGE_MODES.find((one) => one === String(payload).trim().toLowerCase());
  if (!mode && payload !== '' && payload !== null)
    throw new InputError(`"charge-mode" takes ${CHARGE_MODES.join(', ')} or "", not ${shown(payload)}.`);
  car.memory.car.toldMode = mode;
}

function problems(car: Car, moment: Moment): Problem[] {
  const { spec, memory, readings } = car;
  const value = readings.values?.level ?? 0;
  const isUnconfirmed = !car.isShadow && memory.car.level.unconfirmedKwh > UNCONFIRMED_SHARE * spec.capacityKwh;
  const { netKw, isMeasuring } = moment.conditions;
  const lacksMeter = car.wish.why.code === 'solar-only' && netKw === undefined && !isMeasuring;
  const entityId = readings.isPresent === false || readings.isOn === undefined ? undefined : spec.target?.entityId;
  const cannotSwitch = entityId !== undefined && (!onePhaseOption(car) || isTargetIgnored(memory, moment.nowMs));
  return [
    ...adjustable.problems(car, moment),
    (value < 0 || value > 100) && warning('car/level-doubted/range', { value }),
    isUnconfirmed && warning('car/level-doubted'),
    cannotSwitch && warning('car/phases-not-switched', { entityId }),
    lacksMeter && warning('car/no-surplus-reading'),
  ].filter((problem) => problem !== false);
}

export const car: ApplianceKind<Car, CarSettings> = {
  ...adjustable,
  name: 'car',
  presets: {},
  fields: carFields,
  checkSettings: checkCarSettings,
  replaces: (chosenKind, settings) => chosenKind === adjustable.name && hasLevel(settings),
  specOf(settings, preset, base) {
    const spec = adjustable.specOf(settings, preset, base);
    const level = { topic: 'level', entityId: settings.levelEntity, role: 'role/car-level' };
    const target = settings.phaseEntity === '' ? undefined : { entityId: settings.phaseEntity };
    return { ...spec, ...carSpecOf(settings), sensors: [...spec.sensors, level], target };
  },
  memory: carMemory,
  observe(car, moment, since) {
    observeCar(car, moment, since);
    observePhases(car, moment, since);
  },
  wish: wishWithPhases,
  effects: effectsWithPhases,
  release: (car) => [...(adjustable.release?.(car) ?? []), ...restoreTarget(car.memory, car.memory.seenAtMs)],
  command(car, topic, moment) {
    adjustable.command(car, topic, moment);
    const { job, rush } = car.memory.flexible;
    if (topic !== 'run-now' || !job || !rush || leftMs(car, job) > 0) return;
    const isShort = modeOf(car) === 'solar' && !car.memory.car.isAtTarget;
    rush.leftMs = (kwhUpTo(car, isShort ? car.spec.targetPercent : 100) / fullKw(car)) * HOUR_MS;
  },
  topics: [...adjustable.topics, 'charge-mode'],
  receive(car, topic, payload, nowMs) {
    if (topic === 'charge-mode') tellMode(car, payload);
    else adjustable.receive(car, topic, payload, nowMs);
  },
  watch(shadow, real, realKw, nowMs) {
    shadow.isShadow = true;
    shadow.memory.car.toldMode = real.memory.car.toldMode;
    return adjustable.watch(shadow, real, realKw, nowMs);
  },
  problems,
  curve: levelCurve,
};
