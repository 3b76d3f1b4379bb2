import { DAY_MS, HOUR_MS, MINUTE_MS } from '../../../common/time';
import { entitySetting, numberSetting, optionalNumberSetting, textSetting } from '../../../platform/services/settings';
import { wordOf } from '../../logic/control-words';
import { type DailyHours, minuteOfDay } from '../../logic/deadline';
import { type Refuse, type SettingsWith, timeOfDaySetting } from '../../logic/settings';
import type { ApplianceSpec } from '../../logic/spec';
import { FLEXIBLE_DEFAULTS, type FlexiblePreset } from './presets';

export const flexibleFields = {
  /** What it needs by each deadline. Give hours or kWh. */
  runHours: optionalNumberSetting(0.01, 72),
  energyKwh: optionalNumberSetting(0.01, 1000),
  minOnMinutes: optionalNumberSetting(0, 720),
  minOffMinutes: optionalNumberSetting(0, 720),
  /** How often the price may switch it on. */
  maxStartsPerDay: optionalNumberSetting(1, 96),
  /** The local hours in which it may run. They may span midnight. Blank: at any time. */
  allowedFrom: timeOfDaySetting,
  allowedUntil: timeOfDaySetting,
  /** It runs at once while this sensor is below `floor`, and until it is `floorMargin` above. */
  floorEntity: entitySetting,
  floor: optionalNumberSetting(-1000, 100_000),
  floorMargin: numberSetting(0, 1000, 3),
  /** It is never without power for longer. Zero: no limit. */
  longestHoldHours: optionalNumberSetting(0, 168),
  /** It heats until its thermostat is satisfied at least this often. Zero: never. */
  fullHeatUpDays: optionalNumberSetting(0, 60),
  /** On while the car is plugged in, or the charger's status. */
  pluggedInEntity: entitySetting,
  /** The states of that status in which no car is plugged in, with commas between. Blank: the usual words. */
  unpluggedStates: textSetting,
};

export type FlexibleSettings = SettingsWith<typeof flexibleFields>;

type Need = { runMs: number } | { kwh: number };

/** An interruptible appliance is an adjustable one whose minimum is its maximum, with no setpoint to write. */
export interface FlexibleSpec extends ApplianceSpec {
  need: Need;
  minKw: number;
  minOnMs: number;
  minOffMs: number;
  maxStartsPerDay: number;
  allowedHours?: DailyHours;
  stopsByItself: boolean;
  mayBeAway: boolean;
  floor?: { level: number; margin: number };
  longestHoldMs?: number;
  fullHeatUpEveryMs?: number;
}

export function checkFlexibleSettings(settings: FlexibleSettings, refuse: Refuse): void {
  if (settings.runHours !== undefined && settings.energyKwh !== undefined)
    refuse('energyKwh', 'must be blank when runHours is given');
  if (settings.allowedFrom && !settings.allowedUntil) refuse('allowedUntil', 'is needed with allowedFrom');
  if (settings.allowedUntil && !settings.allowedFrom) refuse('allowedFrom', 'is needed with allowedUntil');
  if (settings.floorEntity && settings.floor === undefined) refuse('floor', 'is needed with floorEntity');
}

function needFrom(settings: FlexibleSettings, preset: FlexiblePreset): Need {
  const { runHours = FLEXIBLE_DEFAULTS.runHours, energyKwh } =
    (settings.runHours ?? settings.energyKwh) === undefined ? preset : settings;
  return energyKwh === undefined ? { runMs: runHours * HOUR_MS } : { kwh: energyKwh };
}

export function flexibleSpec(settings: FlexibleSettings, preset: FlexiblePreset, base: ApplianceSpec): FlexibleSpec {
  const usual = { ...FLEXIBLE_DEFAULTS, ...preset };
  const [fromMinute, untilMinute] = [settings.allowedFrom, settings.allowedUntil].map(minuteOfDay);
  const floor = settings.floor === undefined ? undefined : { level: settings.floor, margin: settings.floorMargin };
  return {
    ...base,
    presence: {
      topic: 'plugged-in',
      entityId: settings.pluggedInEntity,
      role: 'role/plugged-in',
      absentWords: settings.unpluggedStates ? settings.unpluggedStates.split(',').map(wordOf) : [],
    },
    sensors: floor ? [{ topic: 'floor', entityId: settings.floorEntity, role: 'role/floor' }] : [],
    minKw: base.maxKw,
    need: needFrom(settings, preset),
    minOnMs: (settings.minOnMinutes ?? usual.minOnMinutes) * MINUTE_MS,
    minOffMs: (settings.minOffMinutes ?? usual.minOffMinutes) * MINUTE_MS,
    maxStartsPerDay: settings.maxStartsPerDay ?? usual.maxStartsPerDay,
    allowedHours: fromMinute === undefined || untilMinute === undefined ? undefined : { fromMinute, untilMinute },
    stopsByItself: usual.stopsByItself,
    mayBeAway: usual.mayBeAway,
    floor,
    longestHoldMs: (settings.longestHoldHours ?? usual.longestHoldHours) * HOUR_MS || undefined,
    fullHeatUpEveryMs: (settings.fullHeatUpDays ?? usual.fullHeatUpDays) * DAY_MS || undefined,
  };
}
