import { type InverterPreset, NUMBER, set } from '../logic/preset';

export default {
  label: 'Victron ESS',
  note: 'Enable writing in the integration. In the ESS settings, switch on "Limit inverter power" at the inverter\'s full power, since "no limit" cannot be written back. The limit may also cap DC-coupled solar.',
  manual: {
    integration: 'Victron (sfstar, Modbus)',
    hold: 'Discharge limit 0',
    force: "The grid setpoint, moved when the load changes much. The battery's power is approximate",
    endsByItself: 'No',
  },
  roles: [
    {
      key: 'setpoint',
      label: 'Grid setpoint',
      domains: NUMBER,
      hint: 'settings_ess_acpowersetpoint',
      quirks: { negativeError: 1 },
    },
    // The register holds tens of watts, so "no limit", which is -1, reads as 0.
    {
      key: 'dischargeLimit',
      label: 'Discharge limit',
      domains: NUMBER,
      hint: 'settings_ess_maxdischargepower',
      quirks: { unwritableState: '0', isCeiling: true },
    },
  ],
  modes: {
    normal: [],
    hold: [set('dischargeLimit', 0)],
    charge: [set('dischargeLimit', 0), set('setpoint', '{gridPower}')],
    discharge: [set('dischargeLimit', '{power}'), set('setpoint', '{gridPower}')],
  },
} satisfies InverterPreset;
