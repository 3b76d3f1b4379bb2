import type { ControlStep } from '../logic/control-map';
import { NUMBER, type Preset, set, UNTRIED } from '../logic/preset';

const forcible = (direction: string): ControlStep => ({
  action: `huawei_solar.forcible_${direction}`,
  data: { device_id: '{device}', power: '{powerW}', duration: 60 },
  expiresAfterMinutes: 60,
});

export default {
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
} satisfies Preset;
