import { PRESETS } from '../../src/battery/logic/presets';
import inverters from '../../src/battery/presets';
import type { EnergySettings } from '../../src/platform/home-assistant/energy-settings';
import { KINDS } from '../shared/browser/entities';
import { entity, invertToggle } from '../shared/browser/entity-field';
import { always, choice, money, name, number, toggle } from '../shared/browser/fields';
import { type Form, isBlank, type Values } from '../shared/browser/form';
import { connectionRow, countersIn, type EnergyFill, energyButton, watchdogRow } from '../shared/browser/home-rows';
import { numberIn } from '../shared/browser/inputs';
import { notice } from '../shared/browser/layout';
import { homeAssistantLink } from '../shared/browser/links';
import { presetOf, rolesField, stepsField } from './browser/control';

const isBrand = ({ preset }: Values): boolean => String(preset) in inverters;

function presetNote({ values }: { values: Values }): unknown {
  const { note } = presetOf(values);
  return isBrand(values) ? notice('warning', `This preset has not run on hardware. ${note}`) : notice('plain', note);
}

function fromEnergySettings({ battery }: EnergySettings): EnergyFill {
  const only = (ids: string[]): string | undefined => (ids.length === 1 && !ids[0]?.includes(':') ? ids[0] : undefined);
  if (battery.stateOfCharge.length > 1)
    return { changes: {}, remark: 'They have several batteries, so pick this one’s sensors yourself.' };
  const { capacityKwh } = battery;
  const powerEntity = only(battery.power.map(({ entityId }) => entityId));
  const [chargedEnergyEntity, dischargedEnergyEntity] = [
    countersIn(battery.chargeEnergy),
    countersIn(battery.dischargeEnergy),
  ];
  const stateOfChargeEntity = only(battery.stateOfCharge);
  // Home Assistant counts discharging as positive, and we count charging.
  const flow = powerEntity
    ? { powerEntity, isPowerInverted: !battery.power[0]?.isInverted }
    : chargedEnergyEntity && dischargedEnergyEntity && { chargedEnergyEntity, dischargedEnergyEntity };
  return {
    changes: { ...flow, ...(stateOfChargeEntity && { stateOfChargeEntity }), ...(capacityKwh && { capacityKwh }) },
    remark: stateOfChargeEntity ? undefined : 'They do not name the state of charge.',
  };
}

/** A sign that the owner may already have checked is left alone. */
function withPreset(values: Values): Values {
  const sign = isBlank(values.powerEntity) && { isPowerInverted: presetOf(values).isPowerInverted ?? false };
  return { roles: {}, ...sign };
}

export const batteryForm: Form = {
  type: 'commons-battery',
  title: 'battery',
  canvas: { icon: 'commons-battery.svg', color: '#a9cbe8' },
  label: () => 'Battery',
  rows: [
    name('Battery'),
    homeAssistantLink(),
    connectionRow,
    number('capacityKwh', 'Capacity', 'kWh', [0.1, 100_000], { isRequired: always }),
    number('chargeKw', 'Charge power', 'kW at most', [0.05, 100_000], { isRequired: always }),
    number('dischargeKw', 'Discharge power', 'kW at most', [0.05, 100_000], { isRequired: always }),
    energyButton(fromEnergySettings),
    entity('stateOfChargeEntity', 'State of charge', KINDS.level),
    entity('powerEntity', 'Power sensor', KINDS.power, {
      directions: ['charging', 'discharging'],
      invertedBy: 'isPowerInverted',
    }),
    invertToggle('isPowerInverted', 'Invert: it is positive while discharging', 'powerEntity'),
    choice(
      'preset',
      'Inverter',
      Object.entries(PRESETS).map(([id, { label }]) => [id, label]),
      { follow: withPreset },
    ),
    { view: presetNote },
    rolesField,
    stepsField,
    toggle('isWatchOnly', 'Watch only', {
      fallback: true,
      hint: 'It decides and explains, and commands nothing. Turn this off once its advice looks right.',
    }),
    watchdogRow('returns the battery to normal', (values) => !values.isWatchOnly),
  ],
  sections: [
    {
      title: 'Reserve and power cuts',
      rows: [
        number('reservePercent', 'Reserve', '%', [0, 100], {
          fallback: 10,
          hint: 'It is never discharged below this.',
        }),
        entity('outageCalendarEntity', 'Power cut calendar', KINDS.calendar, {
          hint: 'Each of its events is a power cut.',
        }),
        number('backupPercent', 'Backup reserve', '% when a power cut begins', [0, 100], { fallback: 80 }),
      ],
    },
    {
      title: 'What it may do',
      rows: [
        toggle('mayChargeFromGrid', 'May charge from the grid', { fallback: true }),
        toggle('mayExport', 'May export stored energy'),
        number('acLimitKw', 'AC limit', 'kW', [0.1, 100_000], {
          hint: 'Only for a hybrid inverter whose panels can make more than this. The battery keeps room for the rest.',
        }),
        toggle('seesWholeSite', 'Inverter sees the whole site', {
          fallback: true,
          hint: 'Turn this off if its own current clamp does not see all homes.',
        }),
      ],
    },
    {
      title: 'Losses and wear',
      rows: [
        number('chargeEfficiencyPercent', 'Charge efficiency', '%', [50, 100], { fallback: 95 }),
        number('dischargeEfficiencyPercent', 'Discharge efficiency', '%', [50, 100], { fallback: 95 }),
        money('wearPerKwh', 'Wear', 'discharged kWh', [0, 1e6]),
      ],
    },
    {
      title: 'Energy meters, instead of a power sensor',
      rows: [
        entity('chargedEnergyEntity', 'Energy charged', { ...KINDS.energy, isList: true }),
        entity('dischargedEnergyEntity', 'Energy discharged', { ...KINDS.energy, isList: true }),
      ],
    },
    {
      title: 'Advanced',
      rows: [
        number('dwellMinutes', 'Dwell time', 'minutes', [0, 240], {
          fallback: 10,
          hint: 'A mode or power is kept this long. Returning to normal never waits.',
        }),
        number('deadBandKw', 'Dead band', 'kW', [0, 100_000], {
          placeholder: ({ chargeKw, dischargeKw }) =>
            String(Math.max(numberIn(chargeKw), numberIn(dischargeKw)) / 10 || ''),
          hint: 'A smaller change of power is not written.',
        }),
        number('maxWritesPerDay', 'Most writes', 'a day', [2, 100_000], {
          fallback: 40,
          hint: 'This spares the inverter’s flash memory.',
        }),
        number('batteryVolts', 'Battery voltage', 'V', [10, 1500], {
          fallback: 51.2,
          hint: 'For inverters that are set in amps, unless a voltage sensor is picked.',
        }),
      ],
    },
  ],
};
