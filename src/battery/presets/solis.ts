import type { ControlStep } from '../logic/control-map';
import type { InverterPreset } from '../logic/preset';

const INVERTER = { host: '{host}', slave: '{slave}' };

// A flag that is left out stays as it was, so each call says whether it may discharge. The failsafe is kept by the
// inverter, and the registers are not stored.
const dispatch = (mode: string, data: ControlStep['data']): ControlStep[] => [
  {
    action: 'solis_modbus.solis_dispatch',
    data: { mode, ...data, failsafe_minutes: '{minutes}', ...INVERTER },
    expiresAfterMinutes: 10,
    isVolatile: true,
  },
];

export default {
  label: 'Solis',
  note: 'It needs a hybrid inverter whose firmware has remote dispatch. With one inverter, leave both fields empty.',
  manual: {
    integration: 'Solis Modbus (Pho3niX90)',
    hold: '`solis_dispatch` without discharging',
    force: '`solis_dispatch`. Nothing is stored, so nothing is counted',
    endsByItself: 'After 10 minutes',
  },
  roles: [
    { key: 'host', label: 'Inverter address', optional: 'drops-step' },
    { key: 'slave', label: 'Modbus id', optional: 'drops-step' },
  ],
  modes: {
    normal: [{ action: 'solis_modbus.solis_dispatch_stop', data: INVERTER, isVolatile: true }],
    // `battery_hold` would also stop the sun from charging.
    hold: dispatch('self_consumption', { disable_discharge: true }),
    charge: dispatch('battery_charge', { power_watts: '{powerW}', disable_discharge: false, allow_grid_charge: true }),
    discharge: dispatch('battery_discharge', { power_watts: '{powerW}', disable_discharge: false }),
  },
} satisfies InverterPreset;
