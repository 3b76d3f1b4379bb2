// Plain data with no imports, so that the editor can bundle it and show a preset's values as placeholders.

export const APPLIANCE_KINDS = ['programme', 'interruptible', 'adjustable'] as const;
export type ApplianceKind = (typeof APPLIANCE_KINDS)[number];

export const PRESET_NAMES = ['dishwasher', 'washing-machine', 'dryer', 'water-heater', 'pool-pump', 'car'] as const;
export type PresetName = (typeof PRESET_NAMES)[number];

/** What a blank setting of the same name falls back to. */
export interface Preset {
  label: string;
  kind: ApplianceKind;
  priority: number;
  powerKw: number;
  /** A preset has one of these two. */
  withinHours?: number;
  readyBy?: string;
  startWatts: number;
  startSeconds: number;
  quietMinutes: number;
  cycleMinutes: number;
  /** Not a setting: what a cycle is taken to use until one has been measured. */
  cycleKwh: number;
  /** A preset has one of these two. */
  runHours?: number;
  energyKwh?: number;
  minOnMinutes: number;
  minOffMinutes: number;
  maxStartsPerDay: number;
  /** Not a setting: drawing nothing while switched on means that it has had enough. */
  stopsByItself: boolean;
  /** Not a setting: it may also draw nothing because it is not there. */
  mayBeAway: boolean;
  /** Zero means none, in both. */
  longestHoldHours: number;
  fullHeatUpDays: number;
}

const USUAL = {
  priority: 5,
  startWatts: 25,
  startSeconds: 10,
  quietMinutes: 35,
  cycleMinutes: 120,
  cycleKwh: 1,
  minOnMinutes: 15,
  minOffMinutes: 15,
  maxStartsPerDay: 4,
  stopsByItself: true,
  mayBeAway: false,
  longestHoldHours: 0,
  fullHeatUpDays: 0,
};

const PROGRAMME = { ...USUAL, kind: 'programme', runHours: 2 } as const;

export const PRESETS: Record<PresetName, Preset> = {
  dishwasher: { ...PROGRAMME, label: 'Dishwasher', powerKw: 2.2, withinHours: 12, cycleMinutes: 180, quietMinutes: 40 },
  'washing-machine': { ...PROGRAMME, label: 'Washing machine', powerKw: 2.2, withinHours: 8, cycleMinutes: 150 },
  // A dryer's drum lamp is brighter than a display, and its heater follows the motor within seconds.
  dryer: { ...PROGRAMME, label: 'Dryer', powerKw: 2.6, withinHours: 8, cycleKwh: 2, startWatts: 50, startSeconds: 8 },
  'water-heater': {
    ...USUAL,
    label: 'Water heater',
    kind: 'interruptible',
    priority: 7,
    powerKw: 3,
    readyBy: '18:00',
    runHours: 3,
    longestHoldHours: 24,
    fullHeatUpDays: 7,
  },
  'pool-pump': {
    ...USUAL,
    label: 'Pool pump',
    kind: 'interruptible',
    priority: 2,
    powerKw: 1,
    readyBy: '00:00',
    runHours: 6,
    minOnMinutes: 30,
    stopsByItself: false,
  },
  car: {
    ...USUAL,
    label: 'Car',
    kind: 'adjustable',
    priority: 4,
    powerKw: 3.68,
    readyBy: '07:00',
    energyKwh: 15,
    minOnMinutes: 10,
    minOffMinutes: 10,
    maxStartsPerDay: 8,
    mayBeAway: true,
  },
};

/** The range of an adjustable appliance that is set in amps. No charger goes under 6 A. */
export const USUAL_AMPS = { minimum: 6, maximum: 16 };
