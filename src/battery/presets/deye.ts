import { NUMBER, type Preset, SELECT, set, UNTRIED } from '../logic/preset';

export default {
  label: 'Deye / Sunsynk',
  note: `${UNTRIED} Switch on "Use Timer" and "Grid charge enabled", and let one programme cover the whole day.`,
  isPowerInverted: true,
  roles: [
    { key: 'capacity', label: 'Programme capacity', domains: NUMBER, hint: 'Prog1 Capacity, Program 1 SOC' },
    { key: 'gridCharge', label: 'Programme charge', domains: SELECT, hint: 'Prog1 charge, Program 1 Charging' },
    { key: 'chargeCurrent', label: 'Charge current', domains: NUMBER, hint: 'Battery Max Charge current' },
    { key: 'dischargeCurrent', label: 'Discharge current', domains: NUMBER, hint: 'Battery Max Discharge current' },
    { key: 'workMode', label: 'Work mode', domains: SELECT, hint: 'Load Limit, Work Mode', isOptional: true },
    { key: 'gridOption', label: 'Option for grid charging', fallback: 'Allow Grid' },
    { key: 'noGridOption', label: 'Option for no grid charging', fallback: 'No Grid or Gen' },
    { key: 'exportOption', label: 'Option for exporting', fallback: 'Allow Export' },
  ],
  modes: {
    normal: [],
    // A discharge current of zero would also cut the backup circuit off in a power cut. The capacity does not.
    hold: [set('gridCharge', '{noGridOption}'), set('capacity', 100)],
    charge: [set('chargeCurrent', '{power}'), set('capacity', 100), set('gridCharge', '{gridOption}')],
    discharge: [
      set('dischargeCurrent', '{power}'),
      set('capacity', '{reservePercent}'),
      set('workMode', '{exportOption}'),
    ],
  },
} satisfies Preset;
