// The fields of a car that reports its level.
import { DEPARTURES_EXAMPLE, parseDepartures } from '../../../src/appliances/kinds/car/departures';
import { USUAL_TARGET_PERCENT } from '../../../src/appliances/kinds/flexible/presets';
import { SELECT_DOMAINS } from '../../../src/appliances/logic/control-words';
import { entity } from '../../shared/browser/entity-field';
import { choice, number, text } from '../../shared/browser/fields';
import { type Condition, type Field, isBlank, textOf, type Values } from '../../shared/browser/form';
import { numberIn } from '../../shared/browser/inputs';
import { chargerOf } from './controls';

export const hasLevel: Condition = (values) => !isBlank(values.levelEntity) || !isBlank(values.capacityKwh);

const targetOf = (values: Values): number => numberIn(values.targetPercent) || USUAL_TARGET_PERCENT;

const isOnThreePhases: Condition = (values) => numberIn(values.phaseCount) === 3 && values.setpointUnit !== 'W';
const maySwitchPhases: Condition = (values) =>
  !chargerOf(values) || chargerOf(values)?.entities.phaseEntity !== undefined;

export function carFields(isCharger: Condition): Field[] {
  const when: Condition = (values) => isCharger(values) && hasLevel(values);
  return [
    entity(
      'levelEntity',
      'Car’s level',
      { fits: ({ unit }) => unit === '%' },
      { when: isCharger, hint: 'Optional. With it, the car is charged to a percentage.' },
    ),
    number('capacityKwh', 'Capacity', 'kWh', [1, 1000], {
      when: isCharger,
      isRequired: (values) => !isBlank(values.levelEntity),
      hint: 'Of the car’s battery. The charging losses are learned.',
    }),
    number('targetPercent', 'Target', '%', [1, 100], { when, placeholder: String(USUAL_TARGET_PERCENT) }),
    number('minimumPercent', 'At once up to', '%', [0, 100], {
      when,
      hint: 'Below this it charges whatever the price.',
      check: (values) =>
        hasLevel(values) && (numberIn(values.minimumPercent) || 0) > targetOf(values)
          ? `Enter ${targetOf(values)} or less.`
          : undefined,
    }),
    number('topUpPercent', 'Top up to', '%', [1, 100], {
      when,
      hint: 'Optional. Beyond the target, while energy is cheaper than in the coming days.',
      check: (values) =>
        hasLevel(values) && (numberIn(values.topUpPercent) || 100) < targetOf(values)
          ? `Enter ${targetOf(values)} or more.`
          : undefined,
    }),
    choice(
      'chargeMode',
      'Charging',
      [
        ['cheapest', 'Cheapest, in time to leave'],
        ['solar', 'Solar only'],
        ['now', 'Now'],
      ],
      { when },
    ),
    entity(
      'phaseEntity',
      'Phase switch',
      { domains: SELECT_DOMAINS },
      {
        when: (values) =>
          when(values) && (!isBlank(values.phaseEntity) || (isOnThreePhases(values) && maySwitchPhases(values))),
        hint: 'Optional. The select that puts it on one phase, for a small surplus.',
        check: (values) =>
          isBlank(values.phaseEntity) || isOnThreePhases(values) ? undefined : 'This needs three phases, set in amps.',
      },
    ),
    text('departures', 'Departures', {
      when,
      hint: `For days that differ from “Ready by”, such as ${DEPARTURES_EXAMPLE}.`,
      check: ({ departures }) =>
        parseDepartures(textOf(departures)) ? undefined : `Enter days with a time or “none”: ${DEPARTURES_EXAMPLE}.`,
    }),
  ];
}
