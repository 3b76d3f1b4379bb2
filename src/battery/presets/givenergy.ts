import type { ControlStep } from '../logic/control-map';
import { type InverterPreset, SELECT, set } from '../logic/preset';

// A forced action saves the pause mode and writes it back when it ends. So a pause is seen to be lifted before the
// action, and the action is seen to have ended before the next pause.
const force = (role: string, minutes: number): ControlStep[] => [
  set('pauseMode', 'Disabled', { isAwaited: true }),
  { action: 'number.set_value', entity: `{${role}}`, data: { value: '{minutes}' }, expiresAfterMinutes: minutes },
];
const cancel = (role: string): ControlStep => ({
  action: 'number.set_value',
  entity: `{${role}}`,
  data: { value: 0 },
  shows: 0,
  isAwaited: true,
});

export default {
  label: 'GivEnergy (GivTCP)',
  note: "It charges and exports only at full power. An export lowers the inverter's own reserve to 4 %, so it is timed to end at yours. Models without a pause mode cannot use this preset.",
  manual: {
    integration: 'GivTCP',
    hold: 'Pause mode',
    force: 'Force charge, force export. One call is about six stored writes and counts as one',
    endsByItself: 'A charge after 60 minutes and an export after 30, while GivTCP runs. Not the hold',
  },
  isPowerInverted: true,
  roles: [
    { key: 'pauseMode', label: 'Pause mode', domains: SELECT, hint: 'Battery_pause_mode' },
    { key: 'forceCharge', label: 'Force charge', domains: ['number'], hint: 'Force_Charge_Num' },
    { key: 'forceExport', label: 'Force export', domains: ['number'], hint: 'Force_Export_Num' },
  ],
  // Each repeat rewrites a time slot in flash memory, so the actions are not as short as they could be.
  modes: {
    normal: [cancel('forceCharge'), cancel('forceExport')],
    hold: [set('pauseMode', 'PauseDischarge')],
    charge: force('forceCharge', 60),
    discharge: force('forceExport', 30),
  },
} satisfies InverterPreset;
