import type { ControlStep } from '../logic/control-map';
import { type InverterPreset, NUMBER, SELECT, set } from '../logic/preset';

const volatile = (...steps: ControlStep[]): ControlStep[] => steps.map((step) => ({ ...step, isVolatile: true }));
// A loop that is still running takes each value at once, so the power comes before the option that uses it.
const remoteControl = (option: string, ...steps: ControlStep[]): ControlStep[] =>
  volatile(...steps, set('control', option), set('repeatFor', 300), { entity: '{trigger}', expiresAfterMinutes: 5 });

export default {
  label: 'SolaX Gen4 and Gen5',
  note: 'Other generations lack these entities. From 98 % its hold discharges 150 W on purpose.',
  manual: {
    integration: 'SolaX Modbus (wills106)',
    hold: 'Remote control',
    force: 'Remote control. Nothing is stored, so nothing is counted',
    endsByItself: 'After 5 minutes',
  },
  roles: [
    { key: 'control', label: 'Power control', domains: SELECT, hint: 'Remotecontrol Power Control (mode 1)' },
    { key: 'activePower', label: 'Active power', domains: NUMBER, hint: 'Remotecontrol Active Power (mode 1)' },
    { key: 'repeatFor', label: 'Repeat duration', domains: NUMBER, hint: 'Remotecontrol Autorepeat Duration' },
    { key: 'trigger', label: 'Trigger', domains: ['button', 'input_button'], hint: 'Remotecontrol Trigger (mode 1-7)' },
  ],
  modes: {
    // The trigger comes before the owner's values are back, or it would start whatever those describe.
    normal: volatile(
      { action: 'select.select_option', entity: '{control}', data: { option: 'Disabled' } },
      { entity: '{trigger}', isAwaited: true },
    ),
    hold: remoteControl('Enabled No Discharge'),
    charge: remoteControl('Enabled Battery Control', set('activePower', '{signedPower}')),
    discharge: remoteControl('Enabled Battery Control', set('activePower', '{signedPower}')),
  },
} satisfies InverterPreset;
