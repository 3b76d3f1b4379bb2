import type { ControlStep } from '../logic/control-map';
import { NUMBER, type Preset, SELECT, set, UNTRIED } from '../logic/preset';

const volatile = (...steps: ControlStep[]): ControlStep[] => steps.map((step) => ({ ...step, isVolatile: true }));
const remoteControl = (option: string, ...steps: ControlStep[]): ControlStep[] =>
  volatile(set('control', option), ...steps, set('repeatFor', 900), { entity: '{trigger}', expiresAfterMinutes: 15 });

export default {
  label: 'SolaX Gen4 and later',
  note: `${UNTRIED} Its commands are not stored, and end by themselves within 15 minutes.`,
  roles: [
    { key: 'control', label: 'Power control', domains: SELECT, hint: 'remotecontrol_power_control' },
    { key: 'activePower', label: 'Active power', domains: NUMBER, hint: 'remotecontrol_active_power' },
    { key: 'repeatFor', label: 'Repeat duration', domains: NUMBER, hint: 'remotecontrol_autorepeat_duration' },
    { key: 'trigger', label: 'Trigger', domains: ['button', 'input_button'], hint: 'remotecontrol_trigger' },
  ],
  modes: {
    normal: volatile(set('control', 'Disabled'), { entity: '{trigger}' }),
    hold: remoteControl('Enabled No Discharge'),
    charge: remoteControl('Enabled Battery Control', set('activePower', '{signedPower}')),
    discharge: remoteControl('Enabled Battery Control', set('activePower', '{signedPower}')),
  },
} satisfies Preset;
