import { type InverterPreset, NUMBER, SELECT, SENSOR, set } from '../logic/preset';

export default {
  label: 'Deye / Sunsynk',
  note: 'Switch on "Use Timer" and "Grid charge enabled", and let one programme cover the whole day. With a high-voltage battery, pick its voltage sensor.',
  manual: {
    integration: 'Solarman (davidrapan), or the Sunsynk add-on',
    hold: 'Programme capacity 100 %, no grid',
    force: 'Programme capacity, grid charging or export, and the current, never above your own',
    endsByItself: 'No',
  },
  isPowerInverted: true,
  roles: [
    { key: 'capacity', label: 'Programme capacity', domains: NUMBER, hint: 'Prog1 Capacity, Program 1 SOC' },
    { key: 'gridCharge', label: 'Programme charge', domains: SELECT, hint: 'Prog1 charge, Program 1 Charging' },
    {
      key: 'chargeCurrent',
      label: 'Charge current',
      domains: NUMBER,
      hint: 'Battery Max Charge current, Battery Max Charging Current',
      quirks: { isCeiling: true, scaledBy: 'voltage' },
    },
    {
      key: 'dischargeCurrent',
      label: 'Discharge current',
      domains: NUMBER,
      hint: 'Battery Max Discharge current, Battery Max Discharging Current',
      quirks: { isCeiling: true, scaledBy: 'voltage' },
    },
    { key: 'voltage', label: 'Voltage sensor', domains: SENSOR, hint: 'Battery voltage', optional: 'drops-step' },
    { key: 'workMode', label: 'Work mode', domains: SELECT, hint: 'Load Limit, Work Mode', optional: 'drops-mode' },
    { key: 'gridOption', label: 'Option for grid charging', fallback: 'Allow Grid' },
    { key: 'noGridOption', label: 'Option for no grid charging', fallback: 'No Grid or Gen' },
    { key: 'exportOption', label: 'Option for exporting', fallback: 'Allow Export' },
  ],
  // The aliases are Solarman's names.
  modes: {
    normal: [],
    // A discharge current of zero would also cut the backup circuit off in a power cut. The capacity does not.
    hold: [set('gridCharge', '{noGridOption}', { aliases: ['Disabled'] }), set('capacity', 100)],
    charge: [
      set('chargeCurrent', '{power}'),
      set('capacity', 100),
      set('gridCharge', '{gridOption}', { aliases: ['Grid'] }),
    ],
    discharge: [
      set('dischargeCurrent', '{power}'),
      set('capacity', '{reservePercent}'),
      set('workMode', '{exportOption}', { aliases: ['Export First'] }),
    ],
  },
} satisfies InverterPreset;
