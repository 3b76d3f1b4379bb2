import { DAY_MS, HOUR_MS, MINUTE_MS, SECOND_MS } from '../common/time';
import { type DeadlineRule, minuteOfDay } from './logic/deadline';
import { PRESETS, type Preset } from './logic/presets';
import type { ApplianceSpec, FlexibleSpec, Need } from './logic/spec';
import { type ApplianceSettings, kwPerSetpointUnit, setpointRange } from './settings';

const SETPOINT_STEPS = { A: 1, W: 100 };

export function nameOf({ name, preset }: ApplianceSettings): string {
  return name || PRESETS[preset].label;
}

function deadlineFrom(settings: ApplianceSettings, preset: Preset): DeadlineRule {
  const { withinHours, readyBy = '' } = settings.withinHours !== undefined || settings.readyBy ? settings : preset;
  return { withinMs: withinHours && withinHours * HOUR_MS, minuteOfDay: minuteOfDay(readyBy) };
}

function needFrom(settings: ApplianceSettings, preset: Preset): Need {
  const { runHours, energyKwh = 0 } = (settings.runHours ?? settings.energyKwh) === undefined ? preset : settings;
  return runHours === undefined ? { kwh: energyKwh } : { runMs: runHours * HOUR_MS };
}

function adjustableRange(settings: ApplianceSettings): Pick<FlexibleSpec, 'minKw' | 'maxKw' | 'setpoint'> {
  const { minimum, maximum, fallback } = setpointRange(settings);
  const unitKw = kwPerSetpointUnit(settings);
  const stepKw = Math.min(SETPOINT_STEPS[settings.setpointUnit], minimum) * unitKw;
  return { minKw: minimum * unitKw, maxKw: maximum * unitKw, setpoint: { stepKw, fallbackKw: fallback * unitKw } };
}

export function specOf(settings: ApplianceSettings): ApplianceSpec {
  const preset = PRESETS[settings.preset];
  const value = (key: keyof ApplianceSettings & keyof Preset): number => Number(settings[key] ?? preset[key]);
  const kind = settings.kind || preset.kind;
  const isThreePhase = kind === 'adjustable' && settings.phaseCount === 3;
  const common = {
    priority: value('priority'),
    phase: isThreePhase ? 'all' : settings.phase,
    maxKw: value('powerKw'),
    deadline: deadlineFrom(settings, preset),
  };
  if (kind === 'programme') {
    return {
      ...common,
      kind,
      usesStartAction: settings.usesStartAction || settings.startEntity !== '',
      startKw: value('startWatts') / 1000,
      startMs: value('startSeconds') * SECOND_MS,
      quietMs: value('quietMinutes') * MINUTE_MS,
      cycleMs: value('cycleMinutes') * MINUTE_MS,
      cycleKwh: preset.cycleKwh,
    };
  }
  const [fromMinute, untilMinute] = [settings.allowedFrom, settings.allowedUntil].map(minuteOfDay);
  return {
    ...common,
    kind,
    minKw: common.maxKw,
    ...(kind === 'adjustable' && adjustableRange(settings)),
    need: needFrom(settings, preset),
    minOnMs: value('minOnMinutes') * MINUTE_MS,
    minOffMs: value('minOffMinutes') * MINUTE_MS,
    maxStartsPerDay: value('maxStartsPerDay'),
    allowedHours: fromMinute === undefined || untilMinute === undefined ? undefined : { fromMinute, untilMinute },
    stopsByItself: preset.stopsByItself,
    mayBeAway: preset.mayBeAway,
    floor: settings.floor === undefined ? undefined : { level: settings.floor, margin: settings.floorMargin },
    longestHoldMs: value('longestHoldHours') * HOUR_MS || undefined,
    fullHeatUpEveryMs: value('fullHeatUpDays') * DAY_MS || undefined,
  };
}
