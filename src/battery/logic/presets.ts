// Every way to reach an inverter: the general ones here, and one file for each make in `../presets`.
import inverters from '../presets';
import type { ControlMap } from './control-map';
import { NUMBER, type Preset, SELECT, set } from './preset';

const NO_STEPS: ControlMap = { normal: [], hold: [], charge: [], discharge: [] };

const scripts: Preset = {
  label: 'A script for each mode',
  note: 'Each script gets the variables mode, power_w and power_kw. A mode without a script is never used.',
  roles: [
    { key: 'normalScript', label: 'Normal', domains: ['script'] },
    { key: 'holdScript', label: 'Hold', domains: ['script'], optional: 'drops-mode' },
    { key: 'chargeScript', label: 'Charge', domains: ['script'], optional: 'drops-mode' },
    { key: 'dischargeScript', label: 'Discharge', domains: ['script'], optional: 'drops-mode' },
  ],
  modes: {
    normal: [{ entity: '{normalScript}' }],
    hold: [{ entity: '{holdScript}' }],
    charge: [{ entity: '{chargeScript}' }],
    discharge: [{ entity: '{dischargeScript}' }],
  },
};

const select: Preset = {
  label: 'A mode select and a power number',
  note: 'The power is written in the unit of the number: W, kW, A or %.',
  roles: [
    { key: 'mode', label: 'Mode', domains: SELECT },
    { key: 'powerLimit', label: 'Power', domains: NUMBER },
    { key: 'normalOption', label: 'Option for normal', fallback: 'normal' },
    { key: 'holdOption', label: 'Option for hold', fallback: 'hold' },
    { key: 'chargeOption', label: 'Option for charge', fallback: 'charge' },
    { key: 'dischargeOption', label: 'Option for discharge', fallback: 'discharge' },
  ],
  modes: {
    normal: [set('mode', '{normalOption}')],
    hold: [set('mode', '{holdOption}')],
    charge: [set('powerLimit', '{power}'), set('mode', '{chargeOption}')],
    discharge: [set('powerLimit', '{power}'), set('mode', '{dischargeOption}')],
  },
};

export const PRESETS = {
  messages: {
    label: 'Messages only',
    note: 'Each command leaves the node as a message, for your own flow to pass on.',
    roles: [],
    modes: NO_STEPS,
  },
  scripts,
  select,
  ...inverters,
  custom: { label: 'Your own steps', note: 'List the steps of each mode.', roles: [], modes: NO_STEPS },
} satisfies Record<string, Preset>;

export type PresetId = keyof typeof PRESETS;
export const PRESET_IDS = Object.keys(PRESETS) as PresetId[];
