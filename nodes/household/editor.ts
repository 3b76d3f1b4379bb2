import { type EntityKind, FLOW_LIST, KINDS } from '../shared/browser/entities';
import { entity, gridMeterFields, invertToggle } from '../shared/browser/entity-field';
import { choice, name, number, slotLength, toggle } from '../shared/browser/fields';
import { type Form, isBlank } from '../shared/browser/form';
import { connectionRow, energyButton } from '../shared/browser/home-rows';
import { homeAssistantLink, neighbourhoodLink, nodeLink } from '../shared/browser/links';
import { runningNodes } from '../shared/browser/node-red';
import { fromEnergySettings } from './browser/energy-fill';

const PHASE_SENSOR: EntityKind = {
  fits: (found) => KINDS.power.fits?.(found) || (found.unit === 'A' && found.id.startsWith('sensor.')),
};
const DIMMING_SIGNAL: EntityKind = {
  fits: (found) => KINDS.power.fits?.(found) || /^(binary_sensor|input_boolean|switch)\./.test(found.id),
};
const hasPhaseLimit = (values: Record<string, unknown>): boolean => !isBlank(values.phaseLimitKw);

export const householdForm: Form = {
  type: 'commons-household',
  title: 'household',
  canvas: { icon: 'commons-household.svg', color: '#a9d8c4' },
  label: () => 'Home',
  rows: [
    name('Home'),
    homeAssistantLink(),
    connectionRow,
    energyButton((settings, values) =>
      fromEnergySettings(settings, values, runningNodes('commons-battery').length > 0),
    ),
    ...gridMeterFields('Power or energy. Separate several sensors with commas.'),
    entity('pvEntity', 'Solar', FLOW_LIST, { directions: ['producing', 'drawing'], invertedBy: 'isPvInverted' }),
    invertToggle('isPvInverted', 'Invert: it is negative while producing', 'pvEntity'),
    entity('loadEntity', 'Load', FLOW_LIST, {
      directions: ['using', 'giving'],
      hint: 'All that the home uses. Not needed with a grid sensor. With no sensor at all, appliances wait for cheap prices only.',
    }),
    choice(
      'language',
      'Language',
      [
        ['', 'As Home Assistant'],
        ['en', 'English'],
        ['de', 'Deutsch'],
        ['nl', 'Nederlands'],
      ],
      { hint: 'Of the reasons and problems that residents read.' },
    ),
    toggle('isWatchOnly', 'Watch only', { hint: 'Appliances decide and explain, and nothing is switched.' }),
  ],
  sections: [
    {
      title: 'Neighbours, tariff and battery',
      rows: [
        neighbourhoodLink('Not needed for a home on its own, or with its coordinator in this Node-RED.'),
        toggle('isPlanPrivate', 'Keep the plan private', {
          hint: 'The coordinator then does not hear when this home plans to use energy, and its battery cannot plan for that.',
          when: (values) => Boolean(values.neighbourhood) || values.isPlanPrivate === true,
        }),
        nodeLink('tariff', 'Tariff', {
          hint: 'Used whenever there is no coordinator.',
          isNeeded: (values) => !values.neighbourhood && runningNodes('commons-coordinator').length === 0,
        }),
        toggle('meterIncludesBattery', 'Meter includes the battery', {
          hint: 'A first guess. The household measures it, and then takes the battery’s flow out of this home’s.',
        }),
        nodeLink('battery', 'Battery', {
          when: (values) => values.meterIncludesBattery === true || runningNodes('commons-battery').length > 1,
          isNeeded: (values) => values.meterIncludesBattery === true,
        }),
      ],
    },
    {
      title: 'Main fuse',
      rows: [
        number('powerLimitKw', 'Power limit', 'kW', [0.1, 10_000], { hint: 'Appliances start only while they fit.' }),
        number('phaseLimitKw', 'Limit per phase', 'kW', [0.1, 10_000], {
          hint: '25 A at 230 V is 5.75 kW. Sensors in amps are counted at 230 V.',
        }),
        ...[1, 2, 3].map((phase) =>
          entity(`phase${phase}Entity`, `Phase ${phase}`, PHASE_SENSOR, { when: hasPhaseLimit }),
        ),
      ],
    },
    {
      title: 'Dimming by the grid operator',
      rows: [
        entity('dimmingEntity', 'Dimming signal', DIMMING_SIGNAL, {
          hint: 'On while dimmed, or the limit itself in W or kW. It may also come by message.',
        }),
        toggle('isDimmingInverted', 'Invert: it is off while dimmed'),
        number('dimmedLimitKw', 'Dimmed limit', 'kW', [0, 10_000], { fallback: 4.2 }),
      ],
    },
    {
      title: 'Negative prices',
      rows: [
        entity(
          'exportLimitEntity',
          'Export limit',
          { domains: ['number', 'input_number'] },
          { hint: 'The inverter’s limit on export, not on its output. It is lowered while exporting costs money.' },
        ),
      ],
    },
    { title: 'Advanced', rows: [slotLength('Used until a coordinator names its own.')] },
  ],
};
