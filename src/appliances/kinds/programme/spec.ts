import { z } from 'zod';
import { MINUTE_MS, SECOND_MS } from '../../../common/time';
import { entitySetting, optionalNumberSetting } from '../../../platform/services/settings';
import { entityOf, type SettingsWith } from '../../logic/settings';
import type { ApplianceSpec } from '../../logic/spec';
import { PROGRAMME_DEFAULTS, type ProgrammePreset } from './presets';

export const programmeFields = {
  /** It has started once it has drawn more than `startWatts` for `startSeconds`. */
  startWatts: optionalNumberSetting(1, 5000),
  startSeconds: optionalNumberSetting(1, 600),
  /** It has ended after this long without such power. */
  quietMinutes: optionalNumberSetting(1, 240),
  /** The length of a cycle, until its own cycles have been measured. */
  cycleMinutes: optionalNumberSetting(1, 720),
  /** Pressed to start a machine that forgets its programme without power. The plug is then left alone. */
  startEntity: entityOf('button', 'input_button', 'script', 'switch', 'input_boolean'),
  /** The same without an entity. It is started by a "start" message. */
  usesStartAction: z.boolean({ error: 'must be true or false' }).default(false),
  /** With a start action: on when the machine is loaded and may be started remotely. */
  loadedEntity: entitySetting,
};

export type ProgrammeSettings = SettingsWith<typeof programmeFields>;

export interface ProgrammeSpec extends ApplianceSpec {
  startKw: number;
  startMs: number;
  quietMs: number;
  /** Assumed until its own cycles have been measured. */
  cycleMs: number;
  cycleKwh: number;
}

export function programmeSpec(
  settings: ProgrammeSettings,
  preset: ProgrammePreset,
  base: ApplianceSpec,
): ProgrammeSpec {
  const usual = { ...PROGRAMME_DEFAULTS, ...preset };
  const usesStartAction = settings.usesStartAction || settings.startEntity !== '';
  return {
    ...base,
    usesStartAction,
    switchEntity: usesStartAction ? settings.startEntity : base.switchEntity,
    switching: usesStartAction ? { ...base.switching, stopEntity: '' } : base.switching,
    presence: usesStartAction ? { topic: 'loaded', entityId: settings.loadedEntity, role: 'role/loaded' } : undefined,
    startKw: (settings.startWatts ?? usual.startWatts) / 1000,
    startMs: (settings.startSeconds ?? usual.startSeconds) * SECOND_MS,
    quietMs: (settings.quietMinutes ?? usual.quietMinutes) * MINUTE_MS,
    cycleMs: (settings.cycleMinutes ?? usual.cycleMinutes) * MINUTE_MS,
    cycleKwh: usual.cycleKwh,
  };
}
