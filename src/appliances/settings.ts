import { type ZodType, z } from 'zod';
import {
  choiceSetting,
  commonSettings,
  entitySetting,
  numberSetting,
  optionalNumberSetting,
  textSetting,
} from '../platform/services/settings';
import { APPLIANCE_KINDS, PRESET_NAMES, USUAL_AMPS } from './logic/presets';

const timeOfDaySetting = textSetting.refine((text) => /^(([01]?\d|2[0-3]):[0-5]\d(:00)?|24:00)?$/.test(text), {
  error: 'must be a time of day such as 07:00',
});

function entityOf(...domains: string[]): ZodType<string> {
  return entitySetting.refine((id) => id === '' || domains.some((domain) => id.startsWith(`${domain}.`)), {
    error: `must be an entity of the kind ${domains.join(', ')}`,
  });
}

/** A number or a time that is left blank takes its preset's value. A blank entity means "by message, or not at all". */
const fields = z.object({
  ...commonSettings,
  /** The household node's id. Blank: the only one. */
  household: textSetting,
  preset: choiceSetting(PRESET_NAMES, 'dishwasher'),
  /** Blank: the preset's. */
  kind: choiceSetting(['', ...APPLIANCE_KINDS], ''),
  /** Decides and explains, and switches nothing. */
  isWatchOnly: z.boolean({ error: 'must be true or false' }).default(false),
  /** The plug, relay or charger switch. */
  switchEntity: entityOf('switch', 'input_boolean', 'light', 'fan'),
  /** Its own power. A programme on a plug needs it; the other kinds are better with it. */
  powerEntity: entitySetting,
  /** The most it draws. An adjustable appliance has `maximum` instead. */
  powerKw: optionalNumberSetting(0.01, 100),
  /** The higher one goes first where power or surplus is short. */
  priority: optionalNumberSetting(1, 10),
  /** For the household's limit per phase. An unknown phase counts against each of them. */
  phase: z.preprocess(
    (value) => (typeof value === 'number' ? String(value) : value),
    choiceSetting(['unknown', '1', '2', '3', 'all'], 'unknown'),
  ),

  /** Deadline: finished this long after it was started or plugged in. With `readyBy` too, the earlier one holds. */
  withinHours: optionalNumberSetting(0.1, 72),
  /** Deadline: finished by this local time. 00:00 means "within each day". */
  readyBy: timeOfDaySetting,
  /** Deadline: a helper with a time, a date and time, or a number of hours. It replaces the two above. */
  deadlineEntity: entitySetting,

  /** Programme: it has started once it has drawn more than `startWatts` for `startSeconds`. */
  startWatts: optionalNumberSetting(1, 5000),
  startSeconds: optionalNumberSetting(1, 600),
  /** Programme: it has ended after this long without such power. */
  quietMinutes: optionalNumberSetting(1, 240),
  /** Programme: the length of a cycle, until its own cycles have been measured. */
  cycleMinutes: optionalNumberSetting(1, 720),
  /** Programme: pressed to start a machine that forgets its programme without power. The plug is then left alone. */
  startEntity: entityOf('button', 'input_button', 'script', 'switch', 'input_boolean'),
  /** Programme: the same without an entity. It is started by a "start" message. */
  usesStartAction: z.boolean({ error: 'must be true or false' }).default(false),
  /** Programme, with a start action: on when the machine is loaded and may be started remotely. */
  loadedEntity: entitySetting,

  /** Interruptible and adjustable: what it needs by each deadline. Give hours or kWh. */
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

  /** Adjustable: the number that sets its power or current. */
  setpointEntity: entityOf('number', 'input_number'),
  /** Adjustable: the unit of the setpoint, and of `minimum`, `maximum` and `fallback`. */
  setpointUnit: choiceSetting(['A', 'W'], 'A'),
  voltage: numberSetting(90, 480, 230),
  phaseCount: numberSetting(1, 3, 1),
  /** Blank: 6 A and 16 A, or the same in watts. */
  minimum: optionalNumberSetting(0.1, 100_000),
  maximum: optionalNumberSetting(0.1, 100_000),
  /** What it is left at when we stop steering it. Blank: the maximum. */
  fallback: optionalNumberSetting(0.1, 100_000),
  /** Adjustable: on while the car is plugged in. */
  pluggedInEntity: entitySetting,
});

export type ApplianceSettings = z.infer<typeof fields>;

export const applianceSettings: ZodType<ApplianceSettings> = fields.superRefine((settings, context) => {
  const refuse = (key: keyof ApplianceSettings, message: string): void =>
    context.addIssue({ code: 'custom', path: [key], message });
  if (settings.runHours !== undefined && settings.energyKwh !== undefined)
    refuse('energyKwh', 'must be blank when runHours is given');
  if (settings.allowedFrom && !settings.allowedUntil) refuse('allowedUntil', 'is needed with allowedFrom');
  if (settings.allowedUntil && !settings.allowedFrom) refuse('allowedFrom', 'is needed with allowedUntil');
  if (settings.floorEntity && settings.floor === undefined) refuse('floor', 'is needed with floorEntity');
  const { minimum, maximum, fallback } = setpointRange(settings);
  if (minimum > maximum) refuse('minimum', `must not be above the maximum, but ${minimum} is above ${maximum}`);
  else if (fallback < minimum || fallback > maximum) refuse('fallback', `must be from ${minimum} to ${maximum}`);
  if (maximum * kwPerSetpointUnit(settings) > 100) refuse('maximum', 'is more than 100 kW: check setpointUnit');
});

export function kwPerSetpointUnit({ setpointUnit, voltage, phaseCount }: ApplianceSettings): number {
  return (setpointUnit === 'A' ? voltage * phaseCount : 1) / 1000;
}

/** In the setpoint's own unit. */
export function setpointRange(settings: ApplianceSettings): { minimum: number; maximum: number; fallback: number } {
  const unitsPerAmp = settings.setpointUnit === 'A' ? 1 : settings.voltage * settings.phaseCount;
  const maximum = settings.maximum ?? USUAL_AMPS.maximum * unitsPerAmp;
  const minimum = settings.minimum ?? Math.min(maximum, USUAL_AMPS.minimum * unitsPerAmp);
  return { minimum, maximum, fallback: settings.fallback ?? maximum };
}
