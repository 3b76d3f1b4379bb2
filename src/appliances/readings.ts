// Gathers an appliance's readings, from entities and from messages.

import { failure, InputError, type Problem, warning, wordProblem } from '../common/explanation';
import { HOUR_MS } from '../common/time';
import { openFlowSensor } from '../metering/sensor';
import type { Undo } from '../platform/clock/clock';
import type { EntityState, HomeAssistant } from '../platform/home-assistant/home-assistant';
import type { InputMessage, ServiceContext } from '../platform/services/service';
import type { Controls } from './controls';
import { targetReadingOf } from './controls/target';
import { type EntityValue, readFlag, readNumber, readParsed, readPluggedIn } from './entities';
import { LONGEST_WAIT_HOURS, parseDeadline } from './logic/deadline';
import type { Appliance } from './logic/kind';
import { flagIn, numberInPayload } from './logic/payloads';
import { keepDeadline, keepPresence, tellDeadline } from './logic/remembered';
import type { SensorSpec } from './logic/spec';
import { toCelsius } from './logic/temperature';
import type { Readings } from './logic/types';
import type { ApplianceSettings } from './settings';
import { readSwitch } from './switch-reading';
import { readTemperature } from './temperature-reading';
import { openWeather } from './weather';

/** These do not pass by themselves, so nothing may be held on the strength of such an entity. */
const LASTING_FAULTS = ['entity-missing', 'unknown-unit', 'unusable-entity', 'ha-not-chosen'];
const MESSAGE_LIFE_MS = HOUR_MS;

export interface ApplianceReader {
  /** Reads through this connection from now on, and says when something cannot wait for the next tick. */
  attach(homeAssistant: HomeAssistant | undefined, onUrgentChange: () => void): Undo;
  read(timeZone: string): { readings: Readings; problems: Problem[] };
  /** Of the messages that `feed` takes. */
  topics: string[];
  /** Throws an `InputError`. */
  feed(topic: string, message: InputMessage, timeZone: string): void;
  /** Nothing reports its switch, so it is taken to obey. */
  isSwitchAssumed(): boolean;
  /** To be stored. */
  powerGapsMs(): number[];
}

/** A lost connection is the problem of every entity at once. */
function distinct(problems: Problem[]): Problem[] {
  if (problems.length < 2) return problems;
  const causes = problems.map((problem) => wordProblem(problem).cause);
  return problems.filter((_, index) => causes.indexOf(causes[index] ?? '') === index);
}

export function openReader(
  context: ServiceContext,
  settings: ApplianceSettings,
  appliance: Appliance,
  controls: Controls,
): ApplianceReader {
  const { kind, spec, memory } = appliance;
  const { clock } = context.host;
  const { powerEntity, deadlineEntity } = settings;
  const switchStateEntity = controls.switch.isReadBack ? controls.switch.entityId : '';
  const entityByTopic = new Map([
    ['power', powerEntity],
    ['switch-state', switchStateEntity],
    ['deadline', deadlineEntity],
    ...[...spec.sensors, ...(spec.presence ? [spec.presence] : [])].map(
      ({ topic, entityId }) => [topic, entityId] as const,
    ),
  ]);
  const powerOptions = { entityId: powerEntity, label: 'role/appliance-power', savedGapsMs: memory.powerGapsMs };
  const fedValues = new Map<string, { value: number; atMs: number }>();
  const weather = spec.outdoor && openWeather(spec.outdoor.entityId, spec.outdoor.temperature);
  let power = openFlowSensor(context, powerOptions);
  let homeAssistant: HomeAssistant | undefined;
  let fedIsOn: boolean | undefined;
  let deadlineText: string | undefined;
  let problems: Problem[] = [];

  function noted<Value>({ value, problem }: EntityValue<Value>): Value | undefined {
    if (problem) problems.push(problem);
    return value;
  }

  function addSwitch(readings: Readings): void {
    const reading = readSwitch(homeAssistant, controls.switch, appliance, readings);
    const { isByUser: wasSwitchedByUser, mode, runMode, isOnByPower } = reading;
    const isOn = noted(reading);
    if (controls.switch.isReadBack) Object.assign(readings, { isOn, wasSwitchedByUser, mode, runMode, isOnByPower });
    else if (!reading.problem)
      Object.assign(readings, { isOn: fedIsOn ?? memory.plug.isOn ?? true, startMark: reading.useMark });
  }

  function readPowerKw(): number | undefined {
    const kw = power.powerKw();
    const { startKw } = spec;
    // Many flows pass on only changes, and an idle machine has none for days.
    if (startKw !== undefined && powerEntity === '' && kw === undefined && (memory.powerKw ?? Infinity) <= startKw)
      return memory.powerKw;
    const isMissed = startKw !== undefined && !spec.usesStartAction && !power.isInUse();
    noted({ problem: power.problem() ?? (isMissed ? warning('appliance/no-power-reading') : undefined) });
    // Some plugs count consumption as negative.
    return kw === undefined ? undefined : Math.abs(kw);
  }

  function readSetpoint(): Pick<Readings, 'setpointKw' | 'wasSetByUser'> {
    if (!spec.setpoint || !controls.setpoint) return {};
    const reading = controls.setpoint.read(homeAssistant);
    const value = noted(reading);
    if (!controls.setpoint.isReadBack) return { setpointKw: memory.setpoint?.kw };
    return {
      setpointKw: value === undefined ? undefined : value * spec.setpoint.kwPerUnit,
      wasSetByUser: reading.isByUser,
    };
  }

  function readSensor(sensor: SensorSpec): number | undefined {
    const { entityId, temperature } = sensor;
    if (entityId !== '')
      return noted(
        temperature ? readTemperature(homeAssistant, sensor, temperature) : readNumber(homeAssistant, sensor),
      );
    const fed = fedValues.get(sensor.topic);
    if (!fed || clock.nowMs() - fed.atMs > MESSAGE_LIFE_MS) return undefined;
    return temperature ? toCelsius(fed.value, temperature.unit) : fed.value;
  }

  function readPresence(): boolean | undefined {
    if (!spec.presence?.entityId) return memory.told.isPresent;
    const read = spec.presence.absentWords ? readPluggedIn : readFlag;
    return keepPresence(memory, noted(read(homeAssistant, spec.presence)), homeAssistant?.isReady() === true);
  }

  function readDeadline(timeZone: string): Readings['deadline'] {
    if (deadlineEntity === '') return memory.told.deadline;
    const parse = ({ state }: EntityState): Readings['deadline'] => {
      if (state !== deadlineText) keepDeadline(memory, parseDeadline(state, timeZone));
      deadlineText = state;
      return memory.lastRead.deadline;
    };
    const reading = readParsed(homeAssistant, { entityId: deadlineEntity, role: 'role/deadline' }, parse, (facts) =>
      failure('appliance/unusable-entity/deadline', { ...facts, hours: LONGEST_WAIT_HOURS }),
    );
    return noted(reading) ?? memory.lastRead.deadline;
  }

  return {
    attach(connection, onUrgentChange) {
      homeAssistant = connection;
      if (powerEntity !== '')
        power = openFlowSensor({ ...context, homeAssistant }, { ...powerOptions, savedGapsMs: memory.powerGapsMs });
      const urgent = [
        switchStateEntity,
        spec.switching.stopEntity,
        spec.presence?.entityId ?? '',
        spec.startKw === undefined ? '' : powerEntity,
      ];
      const undos = urgent.filter(Boolean).map((entityId) => connection?.onState(entityId, onUrgentChange));
      undos.push(connection?.onReadyChange(onUrgentChange), power.close);
      return () => {
        for (const undo of undos) undo?.();
      };
    },
    read(timeZone) {
      problems = [];
      const { forwardKwh, backwardKwh } = power.totals();
      const powerKw = readPowerKw();
      const { setpointKw, wasSetByUser } = readSetpoint();
      const values: Readings['values'] = {};
      for (const sensor of spec.sensors) values[sensor.topic] = readSensor(sensor);
      const readings: Readings = {
        powerKw,
        powerReports: power.freshness,
        totalKwh: forwardKwh + backwardKwh,
        setpointKw,
        wasSetByUser,
        values,
        isPresent: readPresence(),
        deadline: readDeadline(timeZone),
      };
      if (spec.target)
        readings.target = targetReadingOf(homeAssistant?.state(spec.target.entityId), spec.target.temperature);
      if (weather) {
        values.outdoor = noted(weather.read(homeAssistant, clock.nowMs()));
        readings.outdoorForecast = weather.forecast();
      }
      addSwitch(readings);
      readings.isFaulty = problems.some(({ code }) => LASTING_FAULTS.includes(code));
      return { readings, problems: distinct(problems) };
    },
    topics: [...new Set([...entityByTopic.keys(), ...kind.topics])],
    feed(topic, { payload, unit }, timeZone) {
      const entityId = entityByTopic.get(topic);
      if (entityId) throw new InputError(`"${topic}" is read from ${entityId}. Empty that field to use messages.`);
      if (topic === 'power') power.feed(payload, unit);
      else if (topic === 'deadline') tellDeadline(memory, payload, clock.nowMs(), timeZone);
      else if (topic === 'switch-state') {
        if (spec.usesStartAction) throw new InputError('An appliance with a start action has no switch.');
        fedIsOn = flagIn(topic, payload);
      } else if (spec.sensors.some((sensor) => sensor.topic === topic))
        fedValues.set(topic, { value: numberInPayload(topic, payload, -1e6, 1e6), atMs: clock.nowMs() });
      else kind.receive(appliance, topic, payload, clock.nowMs());
    },
    powerGapsMs: () => power.freshness.gapsMs(),
    isSwitchAssumed: () => !controls.switch.isReadBack && fedIsOn === undefined,
  };
}
