import type { ControlStep } from '../logic/control-map';
import { type InverterPreset, NUMBER, SELECT, set } from '../logic/preset';

// The custom integration offers the other entities only under remote control. The aliases are the core integration's.
const remote = (option: string, alias: string, ...steps: ControlStep[]): ControlStep[] => [
  set('controlMode', 'Remote Control', { isAwaited: true }),
  set('timeout', 3600),
  ...steps,
  // Each repeat is a stored write, which is why the timeout is as long as an hour.
  set('commandMode', option, { aliases: [alias], expiresAfterMinutes: 60 }),
];

export default {
  label: 'SolarEdge',
  note: 'Enable storage control in the integration, set the AC charge policy to "Always Allowed", and the default mode to "Maximize Self Consumption". The core integration has no timeout: leave that field empty.',
  manual: {
    integration: 'SolarEdge Modbus Multi, or SolarEdge Modbus in core',
    hold: 'Remote control: charge from solar',
    force: 'Remote control and its limits',
    endsByItself: 'After an hour, where the timeout can be set. The limits stay',
  },
  roles: [
    { key: 'controlMode', label: 'Control mode', domains: SELECT, hint: 'Storage Control Mode' },
    { key: 'commandMode', label: 'Command mode', domains: SELECT, hint: 'Storage Command Mode' },
    { key: 'chargeLimit', label: 'Charge limit', domains: NUMBER, hint: 'Storage Charge Limit' },
    { key: 'dischargeLimit', label: 'Discharge limit', domains: NUMBER, hint: 'Storage Discharge Limit' },
    {
      key: 'timeout',
      label: 'Command timeout',
      domains: NUMBER,
      hint: 'Storage Command Timeout',
      optional: 'drops-step',
    },
  ],
  modes: {
    normal: [set('commandMode', 'Maximize Self Consumption')],
    hold: remote('Charge from Solar Power', 'charge_from_solar'),
    charge: remote('Charge from Solar Power and Grid', 'charge_from_solar_and_grid', set('chargeLimit', '{power}')),
    discharge: remote('Discharge to Maximize Export', 'discharge_to_maximize_export', set('dischargeLimit', '{power}')),
  },
} satisfies InverterPreset;
