import { z } from 'zod';
import { entityListSetting } from '../metering/sensor-list';
import {
  choiceSetting,
  commonSettings,
  entitySetting,
  numberSetting,
  optionalNumberSetting,
} from '../platform/services/settings';
import { controlMapSchema } from './logic/control-map';
import { PRESET_IDS } from './logic/presets';

export const DEFAULT_BATTERY_VOLTS = 51.2;

export const batterySettings = z.object({
  ...commonSettings,
  /** What the battery holds at 100 %. */
  capacityKwh: numberSetting(0.1, 100_000),
  /** It is never discharged below this. */
  reservePercent: numberSetting(0, 100, 10),
  /** The most it takes, on the AC side. */
  chargeKw: numberSetting(0.05, 100_000),
  /** The most it gives, on the AC side. */
  dischargeKw: numberSetting(0.05, 100_000),
  /** For a hybrid inverter with more panels than that: the most that panels and battery give together. */
  acLimitKw: optionalNumberSetting(0.1, 100_000),
  chargeEfficiencyPercent: numberSetting(50, 100, 95),
  dischargeEfficiencyPercent: numberSetting(50, 100, 95),
  /** What each discharged kWh costs in battery life. */
  wearPerKwh: numberSetting(0, 1e6, 0),
  mayChargeFromGrid: z.boolean().default(true),
  /** Whether stored energy may be sold to the grid. */
  mayExport: z.boolean().default(false),
  /** False when the inverter's own current clamp does not see all homes. It is then steered by power. */
  seesWholeSite: z.boolean().default(true),

  /** In % or in an energy unit. Empty: by message. */
  stateOfChargeEntity: entitySetting,
  /** The battery's AC power, positive while charging. Empty: the two energy entities, or by message. */
  powerEntity: entitySetting,
  /** For a power reading that is positive while discharging. */
  isPowerInverted: z.boolean().default(false),
  /** Meters of the energy that went in and came out, instead of a power entity. */
  chargedEnergyEntity: entityListSetting,
  dischargedEnergyEntity: entityListSetting,

  /** Decides and explains, and commands nothing. */
  isWatchOnly: z.boolean().default(true),
  /** How modes reach the inverter: one of `PRESETS`. */
  preset: choiceSetting(PRESET_IDS, 'messages'),
  /** The preset's entities and options, by the keys of its `roles`. */
  roles: z.record(z.string().max(60), z.string().trim().max(255)).default({}),
  /** The steps of each mode, for the preset `custom`. See `controlMapSchema`. */
  modes: z.preprocess((value) => value || undefined, controlMapSchema.optional()).optional(),
  /** The battery's nominal voltage, for inverters that are set in amps and have no voltage sensor picked. */
  batteryVolts: numberSetting(10, 1500, DEFAULT_BATTERY_VOLTS),
  /** A mode or power is kept at least this long. Returning to normal never waits. */
  dwellMinutes: numberSetting(0, 240, 10),
  /** A smaller change of power is not written. Empty: a tenth of the battery's power. */
  deadBandKw: optionalNumberSetting(0, 100_000),
  /** The most stored settings written in a day, mode and power together. */
  maxWritesPerDay: numberSetting(2, 100_000, 40),

  /** A calendar whose events are power cuts. */
  outageCalendarEntity: entitySetting,
  /** What to have stored when a power cut begins. */
  backupPercent: numberSetting(0, 100, 80),
});

export type BatterySettings = z.infer<typeof batterySettings>;
