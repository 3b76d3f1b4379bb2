// Reads one entity of an appliance: its value, or why there is none. An empty entity id gives neither.
import { failure, type Problem } from '../common/explanation';
import { numberIn, readEntity } from '../platform/home-assistant/entity';
import type { EntityState, HomeAssistant } from '../platform/home-assistant/home-assistant';
import { pluggedInBy, wordOf } from './logic/control-words';
import { flagFrom } from './logic/payloads';
import type { SensorSpec } from './logic/spec';

type Source = Omit<SensorSpec, 'topic'>;
type Connection = HomeAssistant | undefined;

export interface EntityValue<Value> {
  value?: Value;
  problem?: Problem;
}

export function readState(homeAssistant: Connection, { entityId, role }: Source): EntityValue<EntityState> {
  if (entityId === '') return {};
  const { state, problem } = readEntity({ homeAssistant }, entityId, role);
  return { value: state, problem };
}

export function readParsed<Value>(
  homeAssistant: Connection,
  { entityId, role }: Source,
  parse: (state: EntityState) => Value | undefined,
  refusal: (facts: Source & { state: string }) => Problem,
): EntityValue<Value> {
  const { value: state, problem } = readState(homeAssistant, { entityId, role });
  if (!state) return { problem };
  const value = parse(state);
  return value === undefined ? { problem: refusal({ entityId, role, state: state.state.slice(0, 40) }) } : { value };
}

export function readFlag(homeAssistant: Connection, source: Source): EntityValue<boolean> {
  return readParsed(
    homeAssistant,
    source,
    ({ state }) => flagFrom(state),
    (facts) => failure('appliance/unusable-entity/flag', facts),
  );
}

export function readNumber(homeAssistant: Connection, source: Source): EntityValue<number> {
  return readParsed(homeAssistant, source, numberIn, (facts) => failure('appliance/unusable-entity/number', facts));
}

/** On or off, or a charger's status word. A word for a fault gives no value, and no problem of ours. */
export function readPluggedIn(
  homeAssistant: Connection,
  source: Source & { absentWords?: readonly string[] },
): EntityValue<boolean> {
  const parse = ({ state, attributes: { options } }: EntityState): ReturnType<typeof pluggedInBy> => {
    if (source.absentWords?.length) return !source.absentWords.includes(wordOf(state));
    return flagFrom(state) ?? pluggedInBy(state, Array.isArray(options) ? options : []);
  };
  const { value, problem } = readParsed(homeAssistant, source, parse, (facts) =>
    failure('appliance/unusable-entity/status', facts),
  );
  return { value: value === 'silent' ? undefined : value, problem };
}
