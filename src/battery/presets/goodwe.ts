import { type InverterPreset, NUMBER, SELECT, set } from '../logic/preset';

export default {
  label: 'GoodWe',
  note: "It needs the custom integration: Home Assistant's own has no EMS mode. It reads that mode only when it starts, so reload it after a change in GoodWe's app. In a hold, the sun fills the battery before it supplies the home, and AC-coupled models charge slowly from the grid.",
  manual: {
    integration: 'GoodWe (mletenay)',
    hold: 'EMS mode `conserve`',
    force: 'EMS mode and its power',
    endsByItself: 'No',
  },
  isPowerInverted: true,
  roles: [
    { key: 'mode', label: 'EMS mode', domains: SELECT, hint: 'EMS mode' },
    { key: 'powerLimit', label: 'EMS power', domains: NUMBER, hint: 'EMS power limit' },
  ],
  modes: {
    normal: [set('mode', 'auto')],
    hold: [set('mode', 'conserve')],
    charge: [set('powerLimit', '{power}'), set('mode', 'charge_battery')],
    // Under an export limit, `discharge_battery` would curtail the sun to make room for the battery.
    discharge: [set('powerLimit', '{power}'), set('mode', 'discharge_pv')],
  },
} satisfies InverterPreset;
