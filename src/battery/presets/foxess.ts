import type { ControlStep } from '../logic/control-map';
import { type InverterPreset, NUMBER, SELECT, set } from '../logic/preset';

// The powers live in the integration, which repeats them to the inverter.
const force = (role: string, option: string): ControlStep[] => [
  set(role, '{power}', { isVolatile: true }),
  set('workMode', option),
];

export default {
  label: 'Fox ESS',
  note: 'The work mode must offer "Force Charge". The power is that of the inverter, so the sun adds to a charge and takes from a discharge.',
  manual: {
    integration: 'FoxESS Modbus (nathanmarlor)',
    hold: 'Work mode Back-up',
    force: 'Work mode and its power',
    endsByItself: 'Only when Home Assistant stops, and then into Back-up or Feed-in First',
  },
  isPowerInverted: true,
  isPowerApproximate: true,
  roles: [
    { key: 'workMode', label: 'Work mode', domains: SELECT, hint: 'Work Mode' },
    { key: 'chargePower', label: 'Charge power', domains: NUMBER, hint: 'Force Charge Power' },
    { key: 'dischargePower', label: 'Discharge power', domains: NUMBER, hint: 'Force Discharge Power' },
  ],
  modes: {
    normal: [set('workMode', 'Self Use')],
    // The integration itself keeps a full battery this way. A discharge current of zero would also hold in a power cut.
    hold: [set('workMode', 'Back-up')],
    charge: force('chargePower', 'Force Charge'),
    discharge: force('dischargePower', 'Force Discharge'),
  },
} satisfies InverterPreset;
