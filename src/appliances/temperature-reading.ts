// Reads a temperature from a sensor, a thermostat, a water heater or a weather entity.
import { failure, warning } from '../common/explanation';
import { numberFrom } from '../metering/logic/units';
import { domainOf } from '../platform/home-assistant/entity-ids';
import type { EntityState, HomeAssistant } from '../platform/home-assistant/home-assistant';
import { type EntityValue, readState } from './entities';
import type { TemperatureSpec } from './logic/spec';
import { type TemperatureUnit, toCelsius } from './logic/temperature';

const ATTRIBUTES: Record<string, string> = {
  climate: 'current_temperature',
  water_heater: 'current_temperature',
  weather: 'temperature',
};
/** Thermostats do not name their unit, but the top of their range gives it away. */
const HIGHEST_CELSIUS = { tank: 100, room: 60 };
const KELVIN_AT_ZERO = 273.15;

export function unitOf({ attributes }: EntityState, { of, unit }: TemperatureSpec): TemperatureUnit {
  const named = attributes.unit_of_measurement ?? attributes.temperature_unit;
  if (named === '°C' || named === '°F') return named;
  const highest = numberFrom(attributes.max_temp);
  if (highest === undefined) return unit;
  return highest > HIGHEST_CELSIUS[of] ? '°F' : '°C';
}

/** In °C. */
export function readTemperature(
  homeAssistant: HomeAssistant | undefined,
  { entityId, role }: { entityId: string; role: string },
  spec: TemperatureSpec,
): EntityValue<number> {
  const { value: state, problem } = readState(homeAssistant, { entityId, role });
  if (!state) return { problem };
  const attribute = ATTRIBUTES[domainOf(entityId)];
  const value = numberFrom(attribute ? state.attributes[attribute] : state.state);
  const unit = state.attributes.unit_of_measurement;
  if (value === undefined && attribute)
    return { problem: warning('metering/entity-unavailable', { label: role, entityId, state: 'unknown' }) };
  if (value === undefined || (unit && !['°C', '°F', 'K'].includes(String(unit)))) {
    const shown = `${state.state} ${unit ?? ''}`.trim().slice(0, 40);
    return { problem: failure('appliance/unusable-entity/temperature', { entityId, role, state: shown }) };
  }
  return { value: unit === 'K' ? value - KELVIN_AT_ZERO : toCelsius(value, unitOf(state, spec)) };
}
