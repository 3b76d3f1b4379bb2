import { NUMBER, type Preset, set, UNTRIED } from '../logic/preset';

export default {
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
} satisfies Preset;
