import type { ControlStep } from '../logic/control-map';
import { type Preset, SELECT, set, UNTRIED } from '../logic/preset';

const forceFor = (role: string, minutes: number): ControlStep => ({
  action: 'number.set_value',
  entity: `{${role}}`,
  data: { value: minutes },
  ...(minutes > 0 && { expiresAfterMinutes: minutes }),
});

export default {
  label: 'GivEnergy (GivTCP)',
  note: `${UNTRIED} It charges and exports at full power, so leave grid charging off where the site has an import limit.`,
  isPowerInverted: true,
  roles: [
    { key: 'pauseMode', label: 'Pause mode', domains: SELECT, hint: 'Battery_pause_mode' },
    { key: 'forceCharge', label: 'Force charge', domains: ['number'], hint: 'Force_Charge_Num' },
    { key: 'forceExport', label: 'Force export', domains: ['number'], hint: 'Force_Export_Num' },
  ],
  modes: {
    normal: [set('pauseMode', 'Disabled'), forceFor('forceCharge', 0), forceFor('forceExport', 0)],
    hold: [set('pauseMode', 'PauseDischarge')],
    charge: [forceFor('forceCharge', 120)],
    discharge: [forceFor('forceExport', 120)],
  },
} satisfies Preset;
