// Plain data, so that the editor can bundle it and show a preset's values as placeholders.
import type { Preset } from '../../logic/preset';

export const FLEXIBLE_DEFAULTS = {
  /** Unless the preset gives `energyKwh`. */
  runHours: 2,
  minOnMinutes: 15,
  minOffMinutes: 15,
  maxStartsPerDay: 4,
  /** Not a setting: drawing nothing while switched on means that it has had enough. */
  stopsByItself: true,
  /** Not a setting: it may also draw nothing because it is not there. */
  mayBeAway: false,
  /** Zero means none, in both. */
  longestHoldHours: 0,
  fullHeatUpDays: 0,
};

export type FlexiblePreset = Preset & Partial<typeof FLEXIBLE_DEFAULTS> & { energyKwh?: number };

export const INTERRUPTIBLE_PRESETS: Record<string, FlexiblePreset> = {
  'water-heater': {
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
    label: 'Pool pump',
    kind: 'interruptible',
    priority: 2,
    powerKw: 1,
    readyBy: '00:00',
    runHours: 6,
    minOnMinutes: 30,
    stopsByItself: false,
  },
};

export const ADJUSTABLE_PRESETS: Record<string, FlexiblePreset> = {
  car: {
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

/** For a car that reports its level. */
export const USUAL_TARGET_PERCENT = 80;

/** The range of an adjustable appliance that is set in amps. No charger goes under 6 A. */
export const USUAL_AMPS = { minimum: 6, maximum: 16 };
