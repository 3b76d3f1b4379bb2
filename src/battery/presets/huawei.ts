import type { ControlStep } from '../logic/control-map';
import { type InverterPreset, NUMBER, set } from '../logic/preset';

// Each call writes four registers, so it is not repeated every minute, as the inverter would allow.
const forcible = (direction: string): ControlStep => ({
  action: `huawei_solar.forcible_${direction}`,
  data: { device_id: '{device}', power: '{powerW}', duration: '{minutes}' },
  expiresAfterMinutes: 15,
});

export default {
  label: 'Huawei',
  note: 'Set the integration up with "Elevate permissions". A battery that an EMMA manages cannot be controlled. A limit that you change in the app takes up to 15 minutes to show.',
  manual: {
    integration: 'Huawei Solar (wlcrs)',
    hold: 'Discharge limit 0',
    force: '`forcible_charge`, `forcible_discharge`. One call writes four registers and counts as one',
    endsByItself: 'After 15 minutes, but not the hold',
  },
  roles: [
    { key: 'device', label: 'Id of the Batteries device', hint: "the end of the address of the device's page" },
    { key: 'dischargeLimit', label: 'Discharge limit', domains: NUMBER, hint: 'Maximum discharging power' },
  ],
  modes: {
    normal: [{ action: 'huawei_solar.stop_forcible_charge', data: { device_id: '{device}' } }],
    hold: [set('dischargeLimit', 0)],
    charge: [forcible('charge')],
    discharge: [forcible('discharge')],
  },
} satisfies InverterPreset;
