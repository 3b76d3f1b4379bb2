// The fields of appliances that are planned by temperature.
import { isIn } from '../../../src/appliances/logic/control-words';
import { type FAHRENHEIT_ABOVE, settingInCelsius, unitOfSetting } from '../../../src/appliances/logic/temperature';
import type { EntityKind } from '../../shared/browser/entities';
import { entity } from '../../shared/browser/entity-field';
import { type FieldOptions, number } from '../../shared/browser/fields';
import { type Condition, type Field, isBlank, textOf, type Values } from '../../shared/browser/form';
import { numberIn, type Range } from '../../shared/browser/inputs';

type Of = keyof typeof FAHRENHEIT_ABOVE;

const THERMOSTATS = ['water_heater', 'climate'];
const RANGES: Record<Of, Range> = { tank: [20, 176], room: [5, 95] };
const TEMPERATURES: EntityKind = { fits: ({ id, unit }) => unit.startsWith('°') || isIn(THERMOSTATS, id) };

function degrees(key: string, label: string, of: Of, options: FieldOptions): Field {
  const unit = (values: Values): string =>
    isBlank(values[key]) ? '°C or °F' : unitOfSetting(numberIn(values[key]) || 0, of);
  return number(key, label, unit, RANGES[of], options);
}

function mustExceed(key: string, lowerKey: string, of: Of): FieldOptions['check'] {
  return (values) => {
    if (isBlank(values[key]) || isBlank(values[lowerKey])) return undefined;
    const celsius = (name: string): number => settingInCelsius(numberIn(values[name]) || 0, of);
    return celsius(key) > celsius(lowerKey) ? undefined : 'Enter more than the lowest temperature.';
  };
}

export function tankFields(when: Condition): Field[] {
  const isPlanned: Condition = (values) => when(values) && !isBlank(values.minTemperature);
  const hasTarget: Condition = ({ switchEntity, temperatureEntity, maxTemperature }) =>
    [switchEntity, temperatureEntity].some((id) => isIn(['water_heater'], textOf(id))) || !isBlank(maxTemperature);
  return [
    entity('temperatureEntity', 'Temperature sensor', TEMPERATURES, {
      when,
      hint: (values) => (isIn(THERMOSTATS, textOf(values.switchEntity)) ? 'Blank: the thermostat’s own.' : undefined),
    }),
    degrees('minTemperature', 'Lowest temperature', 'tank', {
      when,
      isRequired: (values) => when(values) && !isBlank(values.temperatureEntity),
      hint: 'With it, the tank is planned by temperature. It learns the rest.',
    }),
    number('tankLitres', 'Tank size', 'litres', [5, 5000], { when: isPlanned, hint: 'Optional.' }),
    degrees('maxTemperature', 'Highest temperature', 'tank', {
      when: (values) => isPlanned(values) && hasTarget(values),
      check: mustExceed('maxTemperature', 'minTemperature', 'tank'),
      hint: 'Optional: solar surplus heats it up to this. Water above 50 °C (122 °F) scalds, so fit a mixing valve first.',
    }),
  ];
}
