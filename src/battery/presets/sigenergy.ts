import type { ControlStep } from '../logic/control-map';
import { type InverterPreset, NUMBER, SELECT, SWITCH, set } from '../logic/preset';

// A limit shows 0 when its register could not be read, so a 0 is never taken for the owner's.
const LIMIT = { isCeiling: true, unwritableState: '0' };

// The mode select is unavailable until the poll after remote control is switched on.
const remoteEms = (option: string, limit: ControlStep): ControlStep[] => [
  limit,
  set('remoteEms', 'on', { isAwaited: true }),
  set('mode', option),
];

export default {
  label: 'Sigenergy',
  note: "Switch the integration's read-only mode off, and enable its control entities. Set both limits once to the battery's full power, since an unset limit cannot be written back. Older firmware may ignore the hold.",
  manual: {
    integration: 'Sigenergy Local Modbus (TypQxQ)',
    hold: 'Discharge limit 0',
    force: 'Remote EMS mode and its limits, never above your own',
    endsByItself: 'No',
  },
  roles: [
    { key: 'remoteEms', label: 'Remote EMS', domains: SWITCH, hint: 'Remote EMS (Controlled by Home Assistant)' },
    {
      key: 'mode',
      label: 'Control mode',
      domains: SELECT,
      hint: 'Remote EMS Control Mode',
      quirks: { unwritableState: 'Unknown' },
    },
    {
      key: 'chargeLimit',
      label: 'Charge limit',
      domains: NUMBER,
      hint: 'ESS Max Charging Limit',
      quirks: LIMIT,
    },
    {
      key: 'dischargeLimit',
      label: 'Discharge limit',
      domains: NUMBER,
      hint: 'ESS Max Discharging Limit',
      quirks: LIMIT,
    },
  ],
  modes: {
    normal: [set('mode', 'Maximum Self Consumption')],
    hold: remoteEms('Maximum Self Consumption', set('dischargeLimit', 0)),
    charge: remoteEms('Command Charging (PV First)', set('chargeLimit', '{power}')),
    discharge: remoteEms('Command Discharging (PV First)', set('dischargeLimit', '{power}')),
  },
} satisfies InverterPreset;
