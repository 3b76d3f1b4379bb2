// Gathers an appliance's readings, from entities and from messages.

import { InputError, type Problem, wordProblem } from '../common/explanation';
import { HOUR_MS } from '../common/time';
import { numberIn, openFlowSensor, readEntity } from '../metering/sensor';
import type { Undo } from '../platform/clock/clock';
import type { EntityState, HomeAssistant } from '../platform/home-assistant/home-assistant';
import type { InputMessage, ServiceContext } from '../platform/services/service';
import { setpointScale } from './controls/calls';
import { parseDeadline } from './logic/deadline';
import type { Appliance, Readings } from './logic/types';
import { DEADLINE_FORMS, flagFrom, flagIn, numberInPayload, shown } from './logic/payloads';
import { type ApplianceSettings, kwPerSetpointUnit, setpointRange } from './settings';

/** These do not pass by themselves, so nothing may be held on the strength of such an entity. */
const LASTING_FAULTS = ['entity-missing', 'unknown-unit', 'unusable-entity', 'ha-not-chosen'];
const FLOOR_MESSAGE_LIFE_MS = HOUR_MS;

const NO_POWER_READING: Problem = {
  code: 'no-power-reading',
  severity: 'warning',
  status: 'no power reading',
  cause: 'The start of a programme is seen by its power, and there is no reading.',
  cure: 'Choose the plug\'s power sensor, or send "power" messages.',
};

export interface Senses {
  /** Reads through this connection from now on, and says when something cannot wait for the next tick. */
  attach(homeAssistant: HomeAssistant | undefined, onUrgentChange: () => void): Undo;
  read(timeZone: string): { readings: Readings; problems: Problem[] };
  /** False for a topic that is no reading. Throws an `InputError`. */
  feed(message: InputMessage, timeZone: string): boolean;
  /** Nothing reports its switch, so it is taken to obey. */
  isSwitchAssumed(): boolean;
}

function unusable(state: EntityState, label: string, fault: string, cure: string): Problem {
  const cause = `The ${label} ${state.entity_id} ${fault}.`;
  return { code: 'unusable-entity', severity: 'error', status: 'unusable entity', cause, cure };
}

function setpointFault(state: EntityState, settings: ApplianceSettings): Problem | undefined {
  const { unit_of_measurement: unit, min, max } = state.attributes;
  if (unit && !(settings.setpointUnit === 'A' ? ['A'] : ['W', 'kW']).includes(String(unit))) {
    const fault = `has the unit ${shown(unit)}, while the node is set to ${settings.setpointUnit}`;
    return unusable(state, 'setpoint', fault, 'Choose a number in A, W or kW, and the matching unit.');
  }
  const { minimum, maximum } = setpointRange(settings);
  const scale = setpointScale(state);
  if (!(minimum / scale < Number(min) || maximum / scale > Number(max))) return undefined;
  const fault = `takes ${min} to ${max}, while the node is set to ${minimum / scale} to ${maximum / scale}`;
  return unusable(state, 'setpoint', fault, "Set the node's minimum and maximum within that range.");
}

export function openSenses(context: ServiceContext, settings: ApplianceSettings, appliance: Appliance): Senses {
  const { spec, memory } = appliance;
  const { clock } = context.host;
  const isProgramme = spec.kind === 'programme';
  const usesStartAction = isProgramme && spec.usesStartAction;
  const entities = {
    power: settings.powerEntity,
    'switch-state': usesStartAction ? '' : settings.switchEntity,
    floor: isProgramme ? '' : settings.floorEntity,
    'plugged-in': isProgramme ? '' : settings.pluggedInEntity,
    loaded: usesStartAction ? settings.loadedEntity : '',
    deadline: settings.deadlineEntity,
  };
  const presenceEntity = entities['plugged-in'] || entities.loaded;
  const powerOptions = { entityId: entities.power, label: 'power sensor' };
  let power = openFlowSensor(context, powerOptions);
  let homeAssistant: HomeAssistant | undefined;
  let fedIsOn: boolean | undefined;
  let fedFloor: { value: number; atMs: number } | undefined;
  let deadlineText: string | undefined;
  let problems: Problem[] = [];

  function stateOf(entityId: string, label: string): EntityState | undefined {
    if (entityId === '') return undefined;
    const { state, problem } = readEntity({ homeAssistant }, entityId, label);
    if (problem) problems.push(problem);
    return state;
  }

  function parsed<Value>(
    entityId: string,
    label: string,
    parse: (state: EntityState) => Value | undefined,
    expected: string,
  ): Value | undefined {
    const state = stateOf(entityId, label);
    const value = state && parse(state);
    if (state && value === undefined)
      problems.push(unusable(state, label, `reads ${shown(state.state)}`, `Choose one that gives ${expected}.`));
    return value;
  }

  const flagOf = (entityId: string, label: string): boolean | undefined =>
    parsed(entityId, label, ({ state }) => flagFrom(state), 'on or off');

  function readSwitch(): Pick<Readings, 'isOn' | 'wasSwitchedByUser' | 'startMark'> {
    const entityId = entities['switch-state'];
    if (entityId !== '') {
      const wasSwitchedByUser = Boolean(homeAssistant?.state(entityId)?.context.user_id);
      return { isOn: flagOf(entityId, 'switch'), wasSwitchedByUser };
    }
    if (usesStartAction && settings.startEntity !== '') {
      // A button is "unknown" until its first press.
      const state = homeAssistant?.state(settings.startEntity);
      if (state?.state !== 'unknown' && !stateOf(settings.startEntity, 'start action')) return {};
      return {
        isOn: memory.plug.isOn ?? true,
        startMark: state && String(state.attributes.last_triggered ?? state.state),
      };
    }
    return { isOn: fedIsOn ?? memory.plug.isOn ?? true };
  }

  function readPowerKw(): number | undefined {
    const kw = power.powerKw();
    // Many flows pass on only changes, and an idle machine has none for days.
    if (isProgramme && entities.power === '' && kw === undefined && (memory.powerKw ?? Infinity) <= spec.startKw)
      return memory.powerKw;
    const problem = power.problem() ?? (isProgramme && !usesStartAction && !power.isInUse() && NO_POWER_READING);
    if (problem) problems.push(problem);
    // Some plugs count consumption as negative.
    return kw === undefined ? undefined : Math.abs(kw);
  }

  function readSetpointKw(): number | undefined {
    if (spec.kind !== 'adjustable') return undefined;
    if (settings.setpointEntity === '') return memory.flexible.setpoint?.kw;
    const state = stateOf(settings.setpointEntity, 'setpoint');
    const fault = state && setpointFault(state, settings);
    if (fault) problems.push(fault);
    const value = fault ? undefined : numberIn(state);
    return value === undefined ? undefined : value * setpointScale(state) * kwPerSetpointUnit(settings);
  }

  function readFloor(): number | undefined {
    if (entities.floor !== '') return parsed(entities.floor, 'floor sensor', numberIn, 'a number');
    return fedFloor && clock.nowMs() - fedFloor.atMs <= FLOOR_MESSAGE_LIFE_MS ? fedFloor.value : undefined;
  }

  function readPresence(): boolean | undefined {
    if (presenceEntity === '') return memory.told.isPresent;
    const { lastRead } = memory;
    const isPresent = flagOf(presenceEntity, isProgramme ? 'loaded sensor' : 'plugged-in sensor');
    lastRead.isPresent = isPresent ?? lastRead.isPresent;
    // A car may be plugged in behind a sensor that has failed.
    return isPresent ?? (lastRead.isPresent || !homeAssistant?.isReady() ? lastRead.isPresent : undefined);
  }

  function readDeadline(timeZone: string): Readings['deadline'] {
    if (entities.deadline === '') return memory.told.deadline;
    const { lastRead } = memory;
    const parse = ({ state }: EntityState): Readings['deadline'] => {
      if (state !== deadlineText) lastRead.deadline = parseDeadline(state, timeZone);
      deadlineText = state;
      return lastRead.deadline;
    };
    return parsed(entities.deadline, 'deadline helper', parse, DEADLINE_FORMS) ?? lastRead.deadline;
  }

  function tellDeadline(payload: unknown, timeZone: string): void {
    const isCleared = payload === '' || payload === null;
    const rule = parseDeadline(payload instanceof Date ? payload.toJSON() : payload, timeZone);
    if (!rule && !isCleared) throw new InputError(`"deadline" takes ${DEADLINE_FORMS}, not ${shown(payload)}.`);
    if ((rule?.atMs ?? Infinity) <= clock.nowMs()) throw new InputError(`The deadline ${shown(payload)} is past.`);
    memory.told.deadline = rule;
  }

  const feeders: Record<keyof typeof entities, (message: InputMessage, timeZone: string) => void> = {
    power: ({ payload, unit }) => power.feed(payload, unit),
    'switch-state'({ payload }) {
      if (usesStartAction) throw new InputError('An appliance with a start action has no switch.');
      fedIsOn = flagIn('switch-state', payload);
    },
    floor({ payload }) {
      if (isProgramme || !spec.floor) throw new InputError('Set a floor in the node before sending "floor".');
      fedFloor = { value: numberInPayload('floor', payload, -1e6, 1e6), atMs: clock.nowMs() };
    },
    'plugged-in'({ payload }) {
      if (isProgramme) throw new InputError('A programme is not plugged in: send "power", or "loaded".');
      memory.told.isPresent = flagIn('plugged-in', payload);
    },
    loaded({ payload }) {
      if (!usesStartAction) throw new InputError('Only a programme with a start action takes "loaded".');
      memory.told.isPresent = flagIn('loaded', payload);
      memory.programme.isLoadHandled = false;
    },
    deadline: ({ payload }, timeZone) => tellDeadline(payload, timeZone),
  };

  return {
    attach(connection, onUrgentChange) {
      homeAssistant = connection;
      if (entities.power !== '') power = openFlowSensor({ ...context, homeAssistant }, powerOptions);
      const urgent = [entities['switch-state'], presenceEntity, isProgramme ? entities.power : ''].filter(Boolean);
      const undos = urgent.map((entityId) => connection?.onState(entityId, onUrgentChange));
      undos.push(connection?.onReadyChange(onUrgentChange), power.close);
      return () => {
        for (const undo of undos) undo?.();
      };
    },
    read(timeZone) {
      problems = [];
      const { forwardKwh, backwardKwh } = power.totals();
      const { isOn, wasSwitchedByUser, startMark } = readSwitch();
      const readings: Readings = {
        isOn,
        wasSwitchedByUser,
        startMark,
        powerKw: readPowerKw(),
        totalKwh: forwardKwh + backwardKwh,
        setpointKw: readSetpointKw(),
        wasSetByUser: Boolean(homeAssistant?.state(settings.setpointEntity)?.context.user_id),
        floor: readFloor(),
        isPresent: readPresence(),
        deadline: readDeadline(timeZone),
      };
      readings.isFaulty = problems.some(({ code }) => LASTING_FAULTS.includes(code));
      // A lost connection is the problem of every entity at once.
      const isFirst = (problem: Problem, index: number): boolean =>
        problems.findIndex((other) => wordProblem(other).cause === wordProblem(problem).cause) === index;
      return { readings, problems: problems.filter(isFirst) };
    },
    feed(message, timeZone) {
      const topic = String(message.topic) as keyof typeof entities;
      if (!Object.hasOwn(entities, topic)) return false;
      if (entities[topic] !== '')
        throw new InputError(`"${topic}" is read from ${entities[topic]}. Empty that field to use messages.`);
      feeders[topic](message, timeZone);
      return true;
    },
    isSwitchAssumed: () => entities['switch-state'] === '' && fedIsOn === undefined,
  };
}
