import {
  ADJUSTABLE_PRESETS,
  FLEXIBLE_DEFAULTS,
  INTERRUPTIBLE_PRESETS,
  USUAL_AMPS,
} from '../../src/appliances/kinds/flexible/presets';
import { PROGRAMME_DEFAULTS, PROGRAMME_PRESETS } from '../../src/appliances/kinds/programme/presets';
import { ROOM_PRESETS } from '../../src/appliances/kinds/room/presets';
import type { Preset } from '../../src/appliances/logic/preset';
import { KINDS } from '../shared/browser/entities';
import { entity } from '../shared/browser/entity-field';
import { always, choice, type FieldOptions, name, number, time, toggle } from '../shared/browser/fields';
import { type Condition, type Field, type Form, isBlank, textOf, type Values } from '../shared/browser/form';
import { connectionRow, watchdogRow } from '../shared/browser/home-rows';
import { numberIn, type Range } from '../shared/browser/inputs';
import { note } from '../shared/browser/layout';
import { nodeLink } from '../shared/browser/links';
import { linkedNode } from '../shared/browser/node-red';
import { carFields, hasLevel } from './browser/car';
import { chargerEntityFields, chargerField, switchFields } from './browser/controls';
import { roomFields, setbackFields, tankFields } from './browser/heat';

const PRESETS: Record<string, Preset> = {
  ...PROGRAMME_PRESETS,
  ...INTERRUPTIBLE_PRESETS,
  ...ADJUSTABLE_PRESETS,
  ...ROOM_PRESETS,
};
const DEFAULTS = { ...PROGRAMME_DEFAULTS, ...FLEXIBLE_DEFAULTS };

const presetOf = ({ preset }: Values): Preset => (PRESETS[textOf(preset)] ?? PRESETS.dishwasher) as Preset;
const isKind =
  (kind: string): Condition =>
  (values) =>
    (values.kind || presetOf(values).kind) === kind;
const isProgramme = isKind('programme');
const isAdjustable = isKind('adjustable');
const isRoom = isKind('room');
const isSwitched: Condition = (values) => !isRoom(values);
const isFlexible: Condition = (values) => !isProgramme(values);
const isTank: Condition = (values) => isKind('interruptible')(values) && !isBlank(values.minTemperature);
const mayBeTank: Condition = (values) =>
  isTank(values) || (isKind('interruptible')(values) && values.preset === 'water-heater');
const hasDeadline: Condition = (values) => !isTank(values) && !isRoom(values);
const hasNeed: Condition = (values) =>
  isFlexible(values) && !(isAdjustable(values) && hasLevel(values)) && hasDeadline(values);
const isGiven =
  (key: string): Condition =>
  (values) =>
    !isBlank(values[key]);
const usesStartAction: Condition = (values) => values.usesStartAction === true || !isBlank(values.startEntity);
const lacksConnection: Condition = ({ household }) => {
  const home = linkedNode('commons-household', household);
  return home !== undefined && !home.homeAssistant;
};

const KIND_HINTS: Record<string, string> = {
  programme: 'Start it as usual. It is paused at once, and runs in one go at the best time.',
  interruptible: 'It is switched on in the cheapest hours before its deadline.',
  tank: 'It is heated as often as your use of hot water needs, in the cheapest hours.',
  room: 'Its target moves within your comfort band, so that it runs less in dear hours.',
  adjustable: 'Its power follows the sun and the price.',
};

/** A blank takes the preset's value, unless its partner is given instead. */
function fromPreset(key: string, partner = ''): FieldOptions {
  const placeholder = (values: Values): string => {
    const own: Values = { ...presetOf(values) };
    const usual: Values = partner in own ? own : { ...DEFAULTS, ...own };
    return isBlank(values[partner]) ? textOf(usual[key]) : '';
  };
  return { placeholder };
}

function presetNumber(key: string, label: string, unit: string, range: Range, options?: FieldOptions): Field {
  return number(key, label, unit, range, { ...fromPreset(key), ...options });
}

function setpoints(values: Values): { minimum: number; maximum: number; fallback: number; wattsPerUnit: number } {
  const wattsPerAmp = (numberIn(values.voltage) || 230) * (numberIn(values.phaseCount) || 1);
  const wattsPerUnit = values.setpointUnit === 'W' ? 1 : wattsPerAmp;
  const maximum = numberIn(values.maximum) || (USUAL_AMPS.maximum * wattsPerAmp) / wattsPerUnit;
  const minimum = numberIn(values.minimum) || Math.min(maximum, (USUAL_AMPS.minimum * wattsPerAmp) / wattsPerUnit);
  return { minimum, maximum, fallback: numberIn(values.fallback) || maximum, wattsPerUnit };
}

function setpointFault(key: string, values: Values): string | undefined {
  const { minimum, maximum, fallback, wattsPerUnit } = setpoints(values);
  if (key === 'maximum') return maximum * wattsPerUnit > 100_000 ? 'That is over 100 kW. Check the unit.' : undefined;
  if (key === 'minimum') return minimum > maximum ? `Enter ${maximum} or less.` : undefined;
  const isOutside = minimum <= maximum && (fallback < minimum || fallback > maximum);
  return isOutside ? `Enter a number from ${minimum} to ${maximum}.` : undefined;
}

function setpoint(key: 'minimum' | 'maximum' | 'fallback', label: string, hint?: string): Field {
  return number(key, label, (values) => textOf(values.setpointUnit), [0.1, 100_000], {
    hint,
    placeholder: (values) => String(setpoints(values)[key]),
    check: (values) => setpointFault(key, values),
  });
}

export const applianceForm: Form = {
  type: 'commons-appliance',
  title: 'appliance',
  canvas: { icon: 'commons-appliance.svg', color: '#a9d8c4' },
  label: (values) => presetOf(values).label,
  rows: [
    choice(
      'preset',
      'Appliance',
      Object.entries(PRESETS).map(([id, { label }]) => [id, label]),
      { hint: (values) => KIND_HINTS[isTank(values) ? 'tank' : textOf(values.kind) || presetOf(values).kind] },
    ),
    name((values) => presetOf(values).label),
    nodeLink('household', 'Household', { isNeeded: always }),
    connectionRow,
    note('plain', 'To pick entities here, choose a Home Assistant connection in its household.', lacksConnection),
    chargerField(isAdjustable),
    ...switchFields.map(
      (field): Field => ({ ...field, when: (values) => isSwitched(values) && (field.when?.(values) ?? true) }),
    ),
    ...roomFields(isRoom),
    entity('powerEntity', 'Power sensor', KINDS.flow, {
      isRequired: (values) => isProgramme(values) && !isBlank(values.switchEntity) && !usesStartAction(values),
      hint: (values) =>
        isProgramme(values)
          ? 'It tells when a programme starts and ends.'
          : 'Optional. With it, the energy is measured.',
    }),
    ...chargerEntityFields(isAdjustable),
    ...carFields(isAdjustable),
    ...tankFields(mayBeTank, isRoom),
    time('readyBy', 'Ready by', { ...fromPreset('readyBy', 'withinHours'), when: hasDeadline }),
    presetNumber('withinHours', 'Or within', 'hours', [0.1, 72], {
      ...fromPreset('withinHours', 'readyBy'),
      when: hasDeadline,
      hint: 'Grey values are the preset’s. With both deadlines, the earlier one holds.',
    }),
    presetNumber('runHours', 'Run time', 'hours by each deadline', [0.01, 72], {
      ...fromPreset('runHours', 'energyKwh'),
      when: hasNeed,
    }),
    presetNumber('energyKwh', 'Or energy', 'kWh by each deadline', [0.01, 1000], {
      ...fromPreset('energyKwh', 'runHours'),
      when: hasNeed,
      check: (values) =>
        isBlank(values.runHours) || isBlank(values.energyKwh) ? undefined : 'Give hours or kWh, not both.',
    }),
    toggle('isWatchOnly', 'Watch only', { hint: 'It decides and explains, and switches nothing.' }),
    watchdogRow('gives this appliance its power back', (values) => !values.isWatchOnly),
  ],
  sections: [
    {
      title: 'If it forgets its programme without power',
      when: isProgramme,
      rows: [
        entity(
          'startEntity',
          'Start action',
          { domains: ['button', 'input_button', 'script', 'switch', 'input_boolean'] },
          {
            hint: 'Pressed at the best time. The plug is then left alone.',
          },
        ),
        toggle('usesStartAction', 'Start it by message', { when: (values) => isBlank(values.startEntity) }),
        entity('loadedEntity', 'Loaded', KINDS.onOff, {
          when: usesStartAction,
          hint: 'On while the machine may be started remotely.',
        }),
      ],
    },
    {
      title: 'Recognising a programme',
      when: isProgramme,
      rows: [
        presetNumber('startWatts', 'Started above', 'W', [1, 5000]),
        presetNumber('startSeconds', 'For at least', 'seconds', [1, 600]),
        presetNumber('quietMinutes', 'Ended after', 'quiet minutes', [1, 240]),
        presetNumber('cycleMinutes', 'Cycle length', 'minutes', [1, 720], {
          hint: 'Until its own cycles are measured.',
        }),
      ],
    },
    {
      title: 'Range of the setpoint',
      when: isAdjustable,
      rows: [
        choice('setpointUnit', 'Unit', [
          ['A', 'Amps'],
          ['W', 'Watts'],
        ]),
        number('voltage', 'Voltage', 'V', [90, 480], { fallback: 230 }),
        number('phaseCount', 'Phases', '', [1, 3], { fallback: 1 }),
        setpoint('minimum', 'Minimum'),
        setpoint('maximum', 'Maximum'),
        setpoint('fallback', 'Fallback', 'What it is left at when we stop steering it.'),
      ],
    },
    { title: 'Another band for part of the day', when: isRoom, rows: setbackFields(isRoom) },
    {
      title: 'Comfort and safety',
      when: isFlexible,
      rows: [
        entity('floorEntity', 'Floor sensor', KINDS.number, {
          when: hasDeadline,
          hint: 'Such as the water’s temperature, or the car’s charge.',
        }),
        number(
          'floor',
          'Floor',
          (values, dialog) => dialog.entity(textOf(values.floorEntity))?.unit,
          [-1000, 100_000],
          {
            when: hasDeadline,
            isRequired: isGiven('floorEntity'),
            hint: 'Below this it runs at once, whatever the price.',
          },
        ),
        number('floorMargin', 'Floor margin', 'above the floor', [0, 1000], { fallback: 3, when: isGiven('floor') }),
        presetNumber('longestHoldHours', 'Longest hold', 'hours without power (0: no limit)', [0, 168]),
        presetNumber('fullHeatUpDays', 'Full heat-up every', 'days (0: never)', [0, 60], {
          when: (values) => (!isAdjustable(values) && !isRoom(values)) || !isBlank(values.fullHeatUpDays),
        }),
      ],
    },
    {
      title: 'When it may run',
      when: isFlexible,
      rows: [
        time('allowedFrom', 'Allowed from', { when: isSwitched, isRequired: isGiven('allowedUntil') }),
        time('allowedUntil', 'Allowed until', { when: isSwitched, isRequired: isGiven('allowedFrom') }),
        presetNumber('minOnMinutes', 'Shortest run', 'minutes', [0, 720]),
        presetNumber('minOffMinutes', 'Shortest rest', 'minutes', [0, 720]),
        presetNumber('maxStartsPerDay', 'Most starts', 'a day', [1, 96], { when: hasDeadline }),
      ],
    },
    {
      title: 'Advanced',
      rows: [
        presetNumber('powerKw', 'Power', 'kW at most', [0.01, 100], { when: (values) => !isAdjustable(values) }),
        presetNumber('priority', 'Priority', 'from 1 to 10', [1, 10], {
          hint: 'The higher one goes first when power is short.',
        }),
        choice('phase', 'Phase', [
          ['unknown', 'Not known'],
          ['1', 'Phase 1'],
          ['2', 'Phase 2'],
          ['3', 'Phase 3'],
          ['all', 'All three'],
        ]),
        entity('deadlineEntity', 'Deadline helper', KINDS.deadline, {
          when: hasDeadline,
          hint: 'A time, a date and time, or a number of hours. It replaces the deadline above.',
        }),
        choice('kind', 'Kind', [
          ['', 'As the preset'],
          ['programme', 'Programme: runs once, in one go'],
          ['interruptible', 'Interruptible: on and off'],
          ['adjustable', 'Adjustable: at any power'],
        ]),
      ],
    },
  ],
};
