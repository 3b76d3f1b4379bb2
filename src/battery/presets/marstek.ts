import type { ControlStep } from '../logic/control-map';
import { type InverterPreset, NUMBER, SELECT, SWITCH, set } from '../logic/preset';

// The battery takes the other writes only under RS485 control.
const forced = (option: string, ...steps: ControlStep[]): ControlStep[] => [
  set('control', 'on', { isAwaited: true }),
  ...steps,
  set('forceMode', option),
];

export default {
  label: 'Marstek Venus',
  note: 'Enable the control entities, which start disabled. In a hold the sun does not charge it. Some firmware shows its AI mode as "anti_feed", which is then what comes back.',
  manual: {
    integration: 'Marstek Venus Modbus (ViperRNMC)',
    hold: 'Force mode `standby`',
    force: 'Force mode and its power',
    endsByItself: 'No',
  },
  roles: [
    { key: 'control', label: 'RS485 control', domains: SWITCH, hint: 'RS485 control mode' },
    { key: 'forceMode', label: 'Force mode', domains: SELECT, hint: 'Force mode' },
    { key: 'chargePower', label: 'Charge power', domains: NUMBER, hint: 'Set charge power' },
    { key: 'dischargePower', label: 'Discharge power', domains: NUMBER, hint: 'Set discharge power' },
    // Taking control turns it to "anti_feed", and on some firmware only writing it ends the control.
    { key: 'workMode', label: 'Work mode', domains: SELECT, hint: 'User work mode', quirks: { isSideEffect: true } },
  ],
  modes: {
    normal: [set('forceMode', 'standby')],
    hold: forced('standby'),
    charge: forced('charge', set('chargePower', '{power}')),
    discharge: forced('discharge', set('dischargePower', '{power}')),
  },
} satisfies InverterPreset;
