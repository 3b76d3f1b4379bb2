import { type InverterPreset, NUMBER, SENSOR, SWITCH, set } from '../logic/preset';

// A negative limit forces the opposite direction. The inverter refuses two enabled limits that add up to less than
// zero, so a forced mode switches the other limit off, and a negative charge limit is undone before the next mode.
export default {
  label: 'Fronius',
  note: 'Allow inverter control via Modbus, on the inverter and in the integration. The power is a minimum: a larger surplus or load is still followed.',
  manual: {
    integration: 'Fronius in core',
    hold: 'Discharge limit 0',
    force: 'A negative limit for the opposite direction',
    endsByItself: 'Only by an option of the integration, an hour after Home Assistant stops',
  },
  isPowerInverted: true,
  roles: [
    {
      key: 'chargeLimit',
      label: 'Charge limit',
      domains: NUMBER,
      hint: 'Battery charge power limit',
      quirks: { isUndoneFirst: true, scaledBy: 'reference' },
    },
    {
      key: 'chargeLimiting',
      label: 'Charge limiting',
      domains: SWITCH,
      hint: 'Battery charge power limiting',
    },
    {
      key: 'dischargeLimit',
      label: 'Discharge limit',
      domains: NUMBER,
      hint: 'Battery discharge power limit',
      quirks: { scaledBy: 'reference' },
    },
    {
      key: 'dischargeLimiting',
      label: 'Discharge limiting',
      domains: SWITCH,
      hint: 'Battery discharge power limiting',
    },
    { key: 'gridCharging', label: 'Grid charging', domains: SWITCH, hint: 'Battery grid charging' },
    { key: 'reference', label: 'Power of 100 %', domains: SENSOR, hint: 'Battery power limit reference' },
  ],
  modes: {
    normal: [],
    hold: [set('dischargeLimit', 0), set('dischargeLimiting', 'on')],
    charge: [
      set('chargeLimiting', 'off'),
      set('gridCharging', 'on'),
      set('dischargeLimit', '{negativePower}'),
      set('dischargeLimiting', 'on'),
    ],
    discharge: [set('dischargeLimiting', 'off'), set('chargeLimit', '{negativePower}'), set('chargeLimiting', 'on')],
  },
} satisfies InverterPreset;
