import type { ControlStep } from '../logic/control-map';
import { type InverterPreset, NUMBER, set } from '../logic/preset';

const volatile = (...steps: ControlStep[]): ControlStep[] => steps.map((step) => ({ ...step, isVolatile: true }));
const remoteControl = (option: string, ...steps: ControlStep[]): ControlStep[] =>
  volatile(set('control', option), ...steps, set('repeatFor', 300), { entity: '{trigger}', expiresAfterMinutes: 5 });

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
    { key: 'control', label: 'Power control', domains: ['select'], hint: 'Remotecontrol Power Control (mode 1)' },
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
