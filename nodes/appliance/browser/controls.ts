// The fields that say how an appliance is switched.
import presets from '../../../src/appliances/chargers';
import type { ChargerPreset } from '../../../src/appliances/logic/charger';
import {
  ACTION_DOMAINS,
  guessOffOption,
  guessOnOption,
  isIn,
  MODE_DOMAINS,
  SELECT_DOMAINS,
  SWITCH_DOMAINS,
} from '../../../src/appliances/logic/control-words';
import { KINDS } from '../../shared/browser/entities';
import { entity } from '../../shared/browser/entity-field';
import { choice, text } from '../../shared/browser/fields';
import { type Condition, type Dialog, type Field, isBlank, textOf, type Values } from '../../shared/browser/form';

const CHARGERS: Record<string, ChargerPreset> = presets;

export const chargerOf = (values: Values): ChargerPreset | undefined => CHARGERS[textOf(values.charger)];
const switchIsIn =
  (domains: string[]): Condition =>
  (values) =>
    isIn(domains, textOf(values.switchEntity).trim());
const optionsOf = (values: Values, dialog: Dialog): string[] =>
  dialog.entity(textOf(values.switchEntity))?.options ?? [];

export function chargerField(when: Condition): Field {
  const chargers = Object.entries(CHARGERS).map(([id, { label }]) => [id, label] as const);
  return choice('charger', 'Charger', [['', 'Any other'], ...chargers], {
    when,
    hint: (values) => chargerOf(values)?.hint,
  });
}

export const switchFields: Field[] = [
  entity(
    'switchEntity',
    'Switch',
    { domains: [...SWITCH_DOMAINS, ...MODE_DOMAINS, ...ACTION_DOMAINS] },
    {
      hint: (values) =>
        values.switchEntity
          ? undefined
          : 'Its plug, relay, mode, thermostat or start button. Without one, it is switched by message.',
    },
  ),
  entity(
    'stopEntity',
    'Stop with',
    { domains: ACTION_DOMAINS },
    {
      when: switchIsIn(ACTION_DOMAINS),
      isRequired: switchIsIn(ACTION_DOMAINS),
      check: (values) =>
        !isBlank(values.stopEntity) && values.stopEntity === values.switchEntity
          ? 'Choose another than the one that starts it.'
          : undefined,
    },
  ),
  text('offOption', 'Off option', {
    when: switchIsIn(MODE_DOMAINS),
    placeholder: (values, dialog) =>
      chargerOf(values)?.offOption ??
      (switchIsIn(SELECT_DOMAINS)(values) ? guessOffOption(optionsOf(values, dialog)) : 'off'),
    hint(values, dialog) {
      const options = optionsOf(values, dialog);
      return options.length > 0 ? `The one that holds it, of: ${options.join(', ')}.` : 'The mode that holds it.';
    },
  }),
  text('onOption', 'On option', {
    when: switchIsIn(MODE_DOMAINS),
    placeholder: (values, dialog) =>
      chargerOf(values)?.onOption ?? guessOnOption(optionsOf(values, dialog)) ?? 'The mode that you left it in',
    hint: 'The one for our runs. Yours comes back when we let go.',
    check: (values) =>
      !isBlank(values.onOption) && values.onOption === values.offOption
        ? 'Choose another than the off option.'
        : undefined,
  }),
];

export function chargerEntityFields(when: Condition): Field[] {
  const needsNoNumber: Condition = (values) =>
    chargerOf(values) !== undefined && !chargerOf(values)?.entities.setpointEntity;
  return [
    entity(
      'setpointEntity',
      'Setpoint',
      { domains: ['number', 'input_number', 'script'] },
      {
        when: (values) => when(values) && (!needsNoNumber(values) || !isBlank(values.setpointEntity)),
        hint: 'The number that sets its current or power, or a script that takes “value”.',
      },
    ),
    entity(
      'pluggedInEntity',
      'Plugged in',
      { fits: (one) => KINDS.onOff.fits?.(one) === true || (one.id.startsWith('sensor.') && one.unit === '') },
      {
        when,
        isRequired: (values) =>
          when(values) && chargerOf(values)?.currentAction !== undefined && isBlank(values.setpointEntity),
        hint: 'On while a car is plugged in, or the charger’s status.',
      },
    ),
    text('unpluggedStates', 'Unplugged when', {
      when: (values) =>
        when(values) && (textOf(values.pluggedInEntity).startsWith('sensor.') || !isBlank(values.unpluggedStates)),
      placeholder: 'The usual words',
      hint: 'Only if the node asks: its states without a car, with commas between.',
    }),
  ];
}
