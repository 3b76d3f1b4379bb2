// A water heater with a temperature sensor: heated as often as its draws need, in the cheapest hours.
import { InputError, type Problem, warning } from '../../../common/explanation';
import { DAY_MS, HOUR_MS, MINUTE_MS } from '../../../common/time';
import { drawnKw } from '../../logic/appliance';
import type { ApplianceKind } from '../../logic/kind';
import { isConfirmedOn, mayDraw, switchPlug } from '../../logic/plug';
import { isTargetIgnored, restoreTarget, steerTarget } from '../../logic/target';
import { fromCelsius } from '../../logic/temperature';
import type { Effect, Moment } from '../../logic/types';
import { learnTank } from './learning';
import { type Tank, tankMemory } from './memory';
import { believedC, HYSTERESIS_K, heaterKw, idleKw } from './model';
import { command, followPeople } from './people';
import { sensorFault } from './sensor';
import { checkTankSettings, type TankSettings, tankFields, tankSpec } from './spec';
import { boostTarget, isStarting, isThermostatTooLow, tankWish } from './wish';

/** Any sooner, and each call of its thermostat would stop the load that had taken its room under the fuse. */
const DORMANT_AFTER_MS = 30 * MINUTE_MS;

function idleMs({ memory, drewAtMs = 0, awakeSinceMs = 0, readings }: Tank): number {
  if (readings.powerKw === undefined || !isConfirmedOn(memory.plug)) return 0;
  return memory.seenAtMs - Math.max(drewAtMs, awakeSinceMs, memory.plug.changedAtMs);
}

function isFull({ memory: { tank, target } }: Tank): boolean {
  const isRaised = target?.sent !== undefined && target.sent.value !== target.owners;
  return !isRaised && believedC(tank) > (tank.topC ?? Number.POSITIVE_INFINITY) - HYSTERESIS_K / 2;
}

function effects(tank: Tank, grantedKw: number, moment: Moment): Effect[] {
  const { memory, wish, readings } = tank;
  const { plug } = memory;
  const isBoosted = wish.why.code === 'storing-surplus' && grantedKw > 0 && isConfirmedOn(plug) && !plug.isHeld;
  const canSet = readings.target?.value !== undefined && !tank.isShadow;
  const steering = canSet ? steerTarget(memory, isBoosted ? boostTarget(tank) : undefined, moment.nowMs) : [];
  return wish.power === 'leave' ? steering : [...steering, ...switchPlug(plug, grantedKw > 0, moment)];
}

function problems(tank: Tank, { nowMs }: Moment): Problem[] {
  const { spec, memory, readings } = tank;
  const { override, isCold } = memory.tankRun;
  const fault = isStarting(tank, nowMs) ? undefined : sensorFault(memory.tank, nowMs);
  const hasNoTarget = !spec.target || (isConfirmedOn(memory.plug) && readings.target && !memory.target);
  return [
    fault !== undefined && warning(`appliance/temperature-doubted/${fault}`),
    isThermostatTooLow(tank) &&
      warning('appliance/thermostat-too-low', { top: fromCelsius(memory.tank.topC ?? 0, spec.unit), unit: spec.unit }),
    isCold && !fault && idleMs(tank) > HOUR_MS && warning('appliance/nothing-ran/stalled'),
    spec.maxC !== undefined && hasNoTarget === true && warning('appliance/no-target'),
    isTargetIgnored(memory, nowMs) && warning('appliance/target-ignored'),
    override?.isOn === false && nowMs - override.sinceMs > DAY_MS && warning('appliance/left-off'),
  ].filter((problem) => problem !== false);
}

export const tank: ApplianceKind<Tank, TankSettings> = {
  name: 'tank',
  presets: {},
  fields: tankFields,
  checkSettings: checkTankSettings,
  replaces: (chosenKind, settings) => chosenKind === 'interruptible' && settings.minTemperature !== undefined,
  specOf: tankSpec,
  memory: tankMemory,
  isInterruptible: true,

  observe(tank, moment, since) {
    const { memory, readings } = tank;
    if (isConfirmedOn(memory.plug)) memory.tankRun.poweredAtMs = moment.nowMs;
    if ((readings.powerKw ?? 0) > idleKw(tank)) tank.drewAtMs = moment.nowMs;
    if (!tank.isShadow) learnTank(tank, moment, since);
    followPeople(tank, moment.nowMs, since);
  },
  wish: tankWish,
  claim(tank, { nowMs }) {
    const { spec, memory, readings } = tank;
    const { plug } = memory;
    const kw = heaterKw(tank);
    const isPastMinimumOn = isConfirmedOn(plug) && nowMs >= plug.changedAtMs + spec.minOnMs;
    const stops = !readings.mayShed && isPastMinimumOn ? 'freely' : 'overload';
    return {
      minKw: kw,
      reservedKw: mayDraw(plug) ? Math.max(drawnKw(tank), kw) : 0,
      stops: plug.isUnseen ? 'never' : stops,
    };
  },
  effects,
  release: ({ memory }) => restoreTarget(memory, memory.seenAtMs),

  pendingLoad(tank, nowMs) {
    const { spec, plan, wish } = tank;
    const kw = heaterKw(tank);
    const run = plan?.runs.find(({ startMs, endMs }) => startMs <= nowMs && nowMs < endMs);
    const runMs = wish.power === 'on' && run ? run.endMs - nowMs : 0;
    return { kw, minKw: kw, runMs, restartMs: spec.minOnMs + spec.minOffMs, request: undefined, windows: undefined };
  },
  assumedKw: (tank) => (isConfirmedOn(tank.memory.plug) && !isFull(tank) ? heaterKw(tank) : 0),
  currentRun: (tank, kw) =>
    kw > idleKw(tank)
      ? { joinsFromMs: tank.memory.seenAtMs - MINUTE_MS, request: tank.plan && tank.outline?.request }
      : undefined,
  isDormant: (tank) => idleMs(tank) >= DORMANT_AFTER_MS,

  command,
  topics: [],
  receive(_tank, topic) {
    throw new InputError(`A water heater that is planned by temperature takes no "${topic}".`);
  },
  watch(shadow, real) {
    // The home's own timers switch it meanwhile, which must not count as an override once we take over.
    Object.assign(real.memory.tankRun, { override: undefined, rush: undefined });
    Object.assign(shadow, { isShadow: true, step: real.step });
    Object.assign(shadow.memory, { tank: real.memory.tank, target: real.memory.target });
    return undefined;
  },
  problems,
  curve: ({ spec, memory, plan, outline }) => ({
    unit: spec.unit,
    past: memory.tank.past,
    planned: (plan && outline?.curve) ?? [],
    marks: [fromCelsius(spec.minC, spec.unit)],
  }),
};
