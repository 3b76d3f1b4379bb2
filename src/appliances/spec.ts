import { HOUR_MS } from '../common/time';
import { KINDS, PRESETS } from './kinds';
import { createAppliance } from './logic/appliance';
import { ACTION_DOMAINS, isIn } from './logic/control-words';
import { minuteOfDay } from './logic/deadline';
import type { Appliance, ApplianceKind } from './logic/kind';
import type { ApplianceMemory } from './logic/memory';
import type { Preset } from './logic/preset';
import type { ApplianceSpec } from './logic/spec';
import type { ApplianceSettings } from './settings';

function presetOf({ preset }: ApplianceSettings): Preset {
  const found = PRESETS[preset];
  if (!found) throw new Error(`There is no preset "${preset}".`);
  return found;
}

export function nameOf(settings: ApplianceSettings): string {
  return settings.name || presetOf(settings).label;
}

export function kindOf(settings: ApplianceSettings): ApplianceKind {
  const chosen = settings.kind || presetOf(settings).kind;
  const kind = KINDS.find((one) => one.replaces?.(chosen, settings)) ?? KINDS.find(({ name }) => name === chosen);
  if (!kind) throw new Error(`There is no kind of appliance "${chosen}".`);
  return kind;
}

export function specOf(settings: ApplianceSettings): ApplianceSpec {
  const preset = presetOf(settings);
  const { withinHours, readyBy = '' } = settings.withinHours !== undefined || settings.readyBy ? settings : preset;
  const maxKw = settings.powerKw ?? preset.powerKw;
  return kindOf(settings).specOf(settings, preset, {
    priority: settings.priority ?? preset.priority,
    phase: settings.phase,
    maxKw,
    deadline: { withinMs: withinHours && withinHours * HOUR_MS, minuteOfDay: minuteOfDay(readyBy) },
    switchEntity: settings.switchEntity,
    switching: {
      stopEntity: isIn(ACTION_DOMAINS, settings.switchEntity) ? settings.stopEntity : '',
      offOption: settings.offOption,
      onOption: settings.onOption,
    },
    usesStartAction: false,
    sensors: [],
  });
}

export function applianceOf(settings: ApplianceSettings, nowMs: number, stored?: ApplianceMemory): Appliance {
  return createAppliance(kindOf(settings), specOf(settings), nowMs, stored);
}
