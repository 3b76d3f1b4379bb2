import { type ZodType, z } from 'zod';
import { choiceSetting } from '../platform/services/settings';
import { KINDS, PRESETS } from './kinds';
import { type BaseSettings, baseFields, checkBaseSettings, type Refuse } from './logic/settings';

/** It also holds every kind's own fields, which only that kind reads. */
export type ApplianceSettings = BaseSettings & { preset: string; kind: string };

const kindFields: object = Object.assign({}, ...KINDS.map(({ fields }) => fields));

export const applianceSettings: ZodType<ApplianceSettings> = z
  .object({
    ...baseFields,
    preset: choiceSetting(Object.keys(PRESETS), 'dishwasher'),
    /** Blank: the preset's. */
    kind: choiceSetting(['', ...KINDS.map(({ name }) => name)], ''),
    ...kindFields,
  })
  .superRefine((settings, context) => {
    const refuse: Refuse = (key, message) => context.addIssue({ code: 'custom', path: [key], message });
    checkBaseSettings(settings, refuse);
    for (const kind of KINDS) kind.checkSettings?.(settings, refuse);
  });
