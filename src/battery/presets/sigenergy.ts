import type { ControlStep } from '../logic/control-map';
import { NUMBER, type Preset, SELECT, set, UNTRIED } from '../logic/preset';

const remoteEms = (option: string, limit: ControlStep): ControlStep[] => [
  limit,
  set('remoteEms', 'on'),
  set('mode', option),
];

export default {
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
} satisfies Preset;
