import type { ControlStep } from '../logic/control-map';
import { type InverterPreset, NUMBER, SELECT, set } from '../logic/preset';

const forced = (option: string): ControlStep[] => [
  set('forcedPower', '{power}'),
  set('command', option),
  set('emsMode', 'Forced mode'),
];

export default {
  label: 'Sungrow SH',
  note: "In the package's secrets, set the battery's maximum power no lower than the inverter's own discharge limit. Try a charge first: by the datasheet, RT models take the power in %, although the package writes W.",
  manual: {
    integration: 'The Sungrow Modbus package (mkaiser)',
    hold: 'Discharge limit 10 W, its lowest',
    force: 'Forced mode and its power',
    endsByItself: 'No',
  },
  isPowerInverted: true,
  roles: [
    { key: 'emsMode', label: 'EMS mode', domains: SELECT, hint: 'EMS mode' },
    { key: 'command', label: 'Forced direction', domains: SELECT, hint: 'Battery forced charge discharge' },
    { key: 'forcedPower', label: 'Forced power', domains: NUMBER, hint: 'Battery forced charge discharge power' },
    { key: 'dischargeLimit', label: 'Discharge limit', domains: NUMBER, hint: 'Battery max discharge power' },
  ],
  modes: {
    normal: [set('emsMode', 'Self-consumption mode (default)')],
    hold: [set('dischargeLimit', 0)],
    charge: forced('Forced charge'),
    discharge: forced('Forced discharge'),
  },
} satisfies InverterPreset;
