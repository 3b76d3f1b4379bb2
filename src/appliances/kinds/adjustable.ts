// An interruptible appliance whose current or power can be set: a car charger.

import { SECOND_MS } from '../../common/time';
import { choiceSetting, numberSetting, optionalNumberSetting } from '../../platform/services/settings';
import presets from '../chargers';
import type { ChargerPreset } from '../logic/charger';
import type { ApplianceKind } from '../logic/kind';
import { entityOf, type SettingsWith } from '../logic/settings';
import type { SetpointSpec } from '../logic/spec';
import { type Charger, chargerLogic } from './charger';
import { ADJUSTABLE_PRESETS, USUAL_AMPS } from './flexible/presets';
import { type FlexibleSettings, flexibleSpec } from './flexible/spec';

const CHARGERS: Record<string, ChargerPreset> = presets;
const SETPOINT_STEPS = { A: 1, W: 100 };

/** Beside those of an interruptible appliance. */
const fields = {
  /** Its integration, where that needs more than a switch and a number. */
  charger: choiceSetting(['', ...Object.keys(CHARGERS)], ''),
  /** The number that sets its power or current, or a script that gets it as `value`. */
  setpointEntity: entityOf('number', 'input_number', 'script'),
  /** The unit of the setpoint, and of `minimum`, `maximum` and `fallback`. */
  setpointUnit: choiceSetting(['A', 'W'], 'A'),
  voltage: numberSetting(90, 480, 230),
  phaseCount: numberSetting(1, 3, 1),
  /** Blank: 6 A and 16 A, or the same in watts. */
  minimum: optionalNumberSetting(0.1, 100_000),
  maximum: optionalNumberSetting(0.1, 100_000),
  /** What it is left at when we stop steering it. Blank: the maximum. */
  fallback: optionalNumberSetting(0.1, 100_000),
};

export type AdjustableSettings = FlexibleSettings & SettingsWith<typeof fields>;

function setpointOf(settings: AdjustableSettings): SetpointSpec {
  const { setpointUnit: unit } = settings;
  const charger = CHARGERS[settings.charger];
  const action = settings.setpointEntity === '' ? charger?.currentAction : undefined;
  const entityId = action ? settings.pluggedInEntity : settings.setpointEntity;
  const writeGapMs = (charger?.writeGapSeconds ?? 0) * SECOND_MS;
  const wattsPerAmp = settings.voltage * settings.phaseCount;
  const unitsPerAmp = unit === 'A' ? 1 : wattsPerAmp;
  const kwPerUnit = (unit === 'A' ? wattsPerAmp : 1) / 1000;
  const maximum = settings.maximum ?? USUAL_AMPS.maximum * unitsPerAmp;
  const isFixed = charger !== undefined && !charger.entities.setpointEntity && entityId === '' && !action;
  const minimum = isFixed ? maximum : (settings.minimum ?? Math.min(maximum, USUAL_AMPS.minimum * unitsPerAmp));
  const fallback = settings.fallback ?? maximum;
  const stepKw = Math.min(SETPOINT_STEPS[unit], minimum) * kwPerUnit;
  return {
    entityId,
    action,
    writeGapMs,
    unit,
    minimum,
    maximum,
    fallback,
    kwPerUnit,
    stepKw,
    fallbackKw: fallback * kwPerUnit,
  };
}

export const adjustable: ApplianceKind<Charger, AdjustableSettings> = {
  ...chargerLogic,
  name: 'adjustable',
  presets: ADJUSTABLE_PRESETS,
  fields,
  checkSettings(settings, refuse) {
    const { entityId, action, unit, minimum, maximum, fallback, kwPerUnit } = setpointOf(settings);
    if (action && entityId === '')
      refuse('pluggedInEntity', 'is needed with this charger, whose device is found by its status');
    if (action && unit !== 'A') refuse('setpointUnit', 'must be A with this charger');
    if (minimum > maximum) refuse('minimum', `must not be above the maximum, but ${minimum} is above ${maximum}`);
    else if (fallback < minimum || fallback > maximum) refuse('fallback', `must be from ${minimum} to ${maximum}`);
    if (maximum * kwPerUnit > 100) refuse('maximum', 'is more than 100 kW: check setpointUnit');
  },
  specOf(settings, preset, base) {
    const setpoint = setpointOf(settings);
    const phase = settings.phaseCount === 3 ? 'all' : base.phase;
    const charger = CHARGERS[settings.charger];
    const { offOption = '', onOption = '', fullWords, switchlessWords } = charger ?? {};
    return {
      ...flexibleSpec(settings, preset, base),
      phase,
      typed: { kwPerUnit: setpoint.kwPerUnit, phaseCount: settings.phaseCount, phase },
      switching: {
        ...base.switching,
        offOption: settings.offOption || offOption,
        onOption: settings.onOption || onOption,
        fullWords,
        switchlessWords,
      },
      minKw: setpoint.minimum * setpoint.kwPerUnit,
      maxKw: setpoint.maximum * setpoint.kwPerUnit,
      setpoint,
    };
  },
};
