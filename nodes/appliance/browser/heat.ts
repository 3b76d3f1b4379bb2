// The fields of appliances that are planned by temperature.
import { isIn, SELECT_DOMAINS } from '../../../src/appliances/logic/control-words';
import { type FAHRENHEIT_ABOVE, settingInCelsius, unitOfSetting } from '../../../src/appliances/logic/temperature';
import type { EntityKind } from '../../shared/browser/entities';
import { entity } from '../../shared/browser/entity-field';
import { type FieldOptions, number, text, time } from '../../shared/browser/fields';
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

export function roomFields(when: Condition): Field[] {
  const isSgReady: Condition = (values) => when(values) && isIn(SELECT_DOMAINS, textOf(values.thermostatEntity));
  return [
    entity(
      'thermostatEntity',
      'Thermostat',
      { domains: ['climate', ...SELECT_DOMAINS] },
      {
        when,
        isRequired: when,
        hint: 'A thermostat, or an SG Ready select. Its supply is never switched.',
      },
    ),
    text('blockOption', 'Block option', { when: isSgReady, placeholder: 'The obvious one' }),
    text('boostOption', 'Boost option', { when: isSgReady, placeholder: 'The obvious one' }),
    degrees('comfortLow', 'Comfortable from', 'room', { when, isRequired: when }),
    degrees('comfortHigh', 'Comfortable up to', 'room', {
      when,
      isRequired: when,
      check: mustExceed('comfortHigh', 'comfortLow', 'room'),
      hint: 'Keep your own target inside this band. A wider one saves more.',
    }),
    entity(
      'outdoorEntity',
      'Outdoors',
      { fits: ({ id, unit }) => unit.startsWith('°') || isIn(['weather'], id) },
      {
        when,
        hint: 'Blank: the first weather entity.',
      },
    ),
  ];
}

export function setbackFields(when: Condition): Field[] {
  const keys = ['setbackFrom', 'setbackUntil', 'setbackLow', 'setbackHigh'];
  const isRequired: Condition = (values) => when(values) && keys.some((key) => !isBlank(values[key]));
  return [
    time('setbackFrom', 'Setback from', { isRequired }),
    time('setbackUntil', 'Setback until', { isRequired }),
    degrees('setbackLow', 'Then from', 'room', { placeholder: ({ comfortLow }) => textOf(comfortLow) }),
    degrees('setbackHigh', 'Then up to', 'room', {
      placeholder: ({ comfortHigh }) => textOf(comfortHigh),
      check: mustExceed('setbackHigh', 'setbackLow', 'room'),
    }),
  ];
}

/** A room shares the temperature sensor. */
export function tankFields(when: Condition, isRoom: Condition): Field[] {
  const isPlanned: Condition = (values) => when(values) && !isBlank(values.minTemperature);
  const hasTarget: Condition = ({ switchEntity, temperatureEntity, maxTemperature }) =>
    [switchEntity, temperatureEntity].some((id) => isIn(['water_heater'], textOf(id))) || !isBlank(maxTemperature);
  return [
    entity('temperatureEntity', 'Temperature sensor', TEMPERATURES, {
      when: (values) => when(values) || isRoom(values),
      isRequired: (values) => isRoom(values) && isIn(SELECT_DOMAINS, textOf(values.thermostatEntity)),
      hint: (values) =>
        isIn(THERMOSTATS, textOf(values.thermostatEntity) || textOf(values.switchEntity))
          ? 'Blank: the thermostat’s own.'
          : undefined,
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
