// The inverter presets follow their integrations' documentation. None has run on hardware.
import type { ControlMap, ControlStep } from './control-map';

/** Something the owner fills in. Steps refer to it as "{key}". A mode that uses an empty role is left out. */
export interface Role {
  key: string;
  label: string;
  /** The kinds of entity that fit. Absent for plain text. */
  domains?: string[];
  /** What the integration calls it. */
  hint?: string;
  /** Used when it is left empty. */
  fallback?: string;
  isOptional?: boolean;
}

export interface Preset {
  label: string;
  /** What the owner must know or do first. */
  note: string;
  /** True when the integration's battery power is usually positive while discharging. */
  isPowerInverted?: boolean;
  roles: Role[];
  modes: ControlMap;
}

const SELECT = ['select', 'input_select'];
const NUMBER = ['number', 'input_number'];
const UNTRIED = 'Follows the documentation of the integration, and has not run on hardware.';
const NO_STEPS: ControlMap = { normal: [], hold: [], charge: [], discharge: [] };

const set = (role: string, value: string | number): ControlStep => ({ entity: `{${role}}`, value });

const scripts: Preset = {
  label: 'A script for each mode',
  note: 'Each script gets the variables mode, power_w and power_kw. A mode without a script is never used.',
  roles: [
    { key: 'normalScript', label: 'Normal', domains: ['script'] },
    { key: 'holdScript', label: 'Hold', domains: ['script'], isOptional: true },
    { key: 'chargeScript', label: 'Charge', domains: ['script'], isOptional: true },
    { key: 'dischargeScript', label: 'Discharge', domains: ['script'], isOptional: true },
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

const deye: Preset = {
  label: 'Deye / Sunsynk',
  note: `${UNTRIED} Switch on "Use Timer" and "Grid charge enabled", and let one programme cover the whole day.`,
  isPowerInverted: true,
  roles: [
    { key: 'capacity', label: 'Programme capacity', domains: NUMBER, hint: 'Prog1 Capacity, Program 1 SOC' },
    { key: 'gridCharge', label: 'Programme charge', domains: SELECT, hint: 'Prog1 charge, Program 1 Charging' },
    { key: 'chargeCurrent', label: 'Charge current', domains: NUMBER, hint: 'Battery Max Charge current' },
    { key: 'dischargeCurrent', label: 'Discharge current', domains: NUMBER, hint: 'Battery Max Discharge current' },
    { key: 'workMode', label: 'Work mode', domains: SELECT, hint: 'Load Limit, Work Mode', isOptional: true },
    { key: 'gridOption', label: 'Option for grid charging', fallback: 'Allow Grid' },
    { key: 'noGridOption', label: 'Option for no grid charging', fallback: 'No Grid or Gen' },
    { key: 'exportOption', label: 'Option for exporting', fallback: 'Allow Export' },
  ],
  modes: {
    normal: [],
    // A discharge current of zero would also cut the backup circuit off in a power cut. The capacity does not.
    hold: [set('gridCharge', '{noGridOption}'), set('capacity', 100)],
    charge: [set('chargeCurrent', '{power}'), set('capacity', 100), set('gridCharge', '{gridOption}')],
    discharge: [
      set('dischargeCurrent', '{power}'),
      set('capacity', '{reservePercent}'),
      set('workMode', '{exportOption}'),
    ],
  },
};

const victron: Preset = {
  label: 'Victron ESS',
  note: `${UNTRIED} Enable writing in the integration. Victron follows a grid setpoint, so the battery's power is approximate.`,
  roles: [
    { key: 'setpoint', label: 'Grid setpoint', domains: NUMBER, hint: 'settings_ess_acpowersetpoint' },
    { key: 'dischargeLimit', label: 'Discharge limit', domains: NUMBER, hint: 'settings_ess_maxdischargepower' },
  ],
  modes: {
    normal: [],
    hold: [set('dischargeLimit', 0)],
    charge: [set('dischargeLimit', 0), set('setpoint', '{gridPower}')],
    discharge: [set('dischargeLimit', '{power}'), set('setpoint', '{gridPower}')],
  },
};

const forcible = (direction: string): ControlStep => ({
  action: `huawei_solar.forcible_${direction}`,
  data: { device_id: '{device}', power: '{powerW}', duration: 60 },
  expiresAfterMinutes: 60,
});

const huawei: Preset = {
  label: 'Huawei',
  note: `${UNTRIED} Set the integration up with "Elevate permissions".`,
  roles: [
    { key: 'device', label: 'Id of the Batteries device' },
    { key: 'dischargeLimit', label: 'Discharge limit', domains: NUMBER, hint: 'Maximum discharging power' },
  ],
  modes: {
    normal: [{ action: 'huawei_solar.stop_forcible_charge', data: { device_id: '{device}' } }],
    hold: [set('dischargeLimit', 0)],
    charge: [forcible('charge')],
    discharge: [forcible('discharge')],
  },
};

const volatile = (...steps: ControlStep[]): ControlStep[] => steps.map((step) => ({ ...step, isVolatile: true }));
const remoteControl = (option: string, ...steps: ControlStep[]): ControlStep[] =>
  volatile(set('control', option), ...steps, set('repeatFor', 900), { entity: '{trigger}', expiresAfterMinutes: 15 });

const solax: Preset = {
  label: 'SolaX Gen4 and later',
  note: `${UNTRIED} Its commands are not stored, and end by themselves within 15 minutes.`,
  roles: [
    { key: 'control', label: 'Power control', domains: SELECT, hint: 'remotecontrol_power_control' },
    { key: 'activePower', label: 'Active power', domains: NUMBER, hint: 'remotecontrol_active_power' },
    { key: 'repeatFor', label: 'Repeat duration', domains: NUMBER, hint: 'remotecontrol_autorepeat_duration' },
    { key: 'trigger', label: 'Trigger', domains: ['button', 'input_button'], hint: 'remotecontrol_trigger' },
  ],
  modes: {
    normal: volatile(set('control', 'Disabled'), { entity: '{trigger}' }),
    hold: remoteControl('Enabled No Discharge'),
    charge: remoteControl('Enabled Battery Control', set('activePower', '{signedPower}')),
    discharge: remoteControl('Enabled Battery Control', set('activePower', '{signedPower}')),
  },
};

const remoteEms = (option: string, limit: ControlStep): ControlStep[] => [
  limit,
  set('remoteEms', 'on'),
  set('mode', option),
];

const sigenergy: Preset = {
  label: 'Sigenergy',
  note: `${UNTRIED} Switch the integration's read-only mode off, and enable its control entities.`,
  roles: [
    { key: 'remoteEms', label: 'Remote EMS', domains: ['switch', 'input_boolean'], hint: 'Remote EMS' },
    { key: 'mode', label: 'Control mode', domains: SELECT, hint: 'Remote EMS Control Mode' },
    { key: 'chargeLimit', label: 'Charge limit', domains: NUMBER, hint: 'plant_ess_max_charging_limit' },
    { key: 'dischargeLimit', label: 'Discharge limit', domains: NUMBER, hint: 'plant_ess_max_discharging_limit' },
  ],
  modes: {
    normal: [set('mode', 'Maximum Self Consumption')],
    hold: remoteEms('Maximum Self Consumption', set('dischargeLimit', 0)),
    charge: remoteEms('Command Charging (PV First)', set('chargeLimit', '{power}')),
    discharge: remoteEms('Command Discharging (PV First)', set('dischargeLimit', '{power}')),
  },
};

const forceFor = (role: string, minutes: number): ControlStep => ({
  action: 'number.set_value',
  entity: `{${role}}`,
  data: { value: minutes },
  ...(minutes > 0 && { expiresAfterMinutes: minutes }),
});

const givenergy: Preset = {
  label: 'GivEnergy (GivTCP)',
  note: `${UNTRIED} It charges and exports at full power, so leave grid charging off where the site has an import limit.`,
  isPowerInverted: true,
  roles: [
    { key: 'pauseMode', label: 'Pause mode', domains: SELECT, hint: 'Battery_pause_mode' },
    { key: 'forceCharge', label: 'Force charge', domains: ['number'], hint: 'Force_Charge_Num' },
    { key: 'forceExport', label: 'Force export', domains: ['number'], hint: 'Force_Export_Num' },
  ],
  modes: {
    normal: [set('pauseMode', 'Disabled'), forceFor('forceCharge', 0), forceFor('forceExport', 0)],
    hold: [set('pauseMode', 'PauseDischarge')],
    charge: [forceFor('forceCharge', 120)],
    discharge: [forceFor('forceExport', 120)],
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
  deye,
  victron,
  huawei,
  solax,
  sigenergy,
  givenergy,
  custom: { label: 'Your own steps', note: 'List the steps of each mode.', roles: [], modes: NO_STEPS },
} satisfies Record<string, Preset>;

export type PresetId = keyof typeof PRESETS;
export const PRESET_IDS = Object.keys(PRESETS) as PresetId[];
