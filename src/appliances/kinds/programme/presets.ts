// Plain data, so that the editor can bundle it and show a preset's values as placeholders.
import type { Preset } from '../../logic/preset';

export const PROGRAMME_DEFAULTS = {
  startWatts: 25,
  startSeconds: 10,
  quietMinutes: 35,
  cycleMinutes: 120,
  /** Not a setting: what a cycle is taken to use until one has been measured. */
  cycleKwh: 1,
};

export type ProgrammePreset = Preset & Partial<typeof PROGRAMME_DEFAULTS>;

const USUAL = { kind: 'programme', priority: 5 };

export const PROGRAMME_PRESETS: Record<string, ProgrammePreset> = {
  dishwasher: { ...USUAL, label: 'Dishwasher', powerKw: 2.2, withinHours: 12, cycleMinutes: 180, quietMinutes: 40 },
  'washing-machine': { ...USUAL, label: 'Washing machine', powerKw: 2.2, withinHours: 8, cycleMinutes: 150 },
  // A dryer's drum lamp is brighter than a display, and its heater follows the motor within seconds.
  dryer: { ...USUAL, label: 'Dryer', powerKw: 2.6, withinHours: 8, cycleKwh: 2, startWatts: 50, startSeconds: 8 },
};
