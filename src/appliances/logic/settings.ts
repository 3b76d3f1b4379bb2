// The settings that every kind has. A number or a time that is left blank takes its preset's value.
// A blank entity means "by message, or not at all".
import { type ZodType, z } from 'zod';
import {
  choiceSetting,
  commonSettings,
  entitySetting,
  optionalNumberSetting,
  textSetting,
} from '../../platform/services/settings';
import { ACTION_DOMAINS, isIn, MODE_DOMAINS, SWITCH_DOMAINS } from './control-words';

export const timeOfDaySetting = textSetting.refine((text) => /^(([01]?\d|2[0-3]):[0-5]\d(:00)?|24:00)?$/.test(text), {
  error: 'must be a time of day such as 07:00',
});

export function entityOf(...domains: string[]): ZodType<string> {
  return entitySetting.refine((id) => id === '' || domains.some((domain) => id.startsWith(`${domain}.`)), {
    error: `must be an entity of the kind ${domains.join(', ')}`,
  });
}

export const baseFields = {
  ...commonSettings,
  /** The household node's id. Blank: the only one. */
  household: textSetting,
  /** Decides and explains, and switches nothing. */
  isWatchOnly: z.boolean({ error: 'must be true or false' }).default(false),
  /** The plug, relay or charger switch, an entity with an "off" mode, or the button or script that starts it. */
  switchEntity: entityOf(...SWITCH_DOMAINS, ...MODE_DOMAINS, ...ACTION_DOMAINS),
  /** With a button or script: the one that stops it. */
  stopEntity: entityOf(...ACTION_DOMAINS),
  /** With modes: the one that holds it, and the one for our runs. Blank: the obvious one, or the owner's. */
  offOption: textSetting,
  onOption: textSetting,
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
};

export type BaseSettings = z.infer<z.ZodObject<typeof baseFields>>;

/** The base settings, with a kind's own fields. */
export type SettingsWith<Fields extends z.ZodRawShape> = BaseSettings & z.infer<z.ZodObject<Fields>>;

/** Reports a setting that does not fit the others. */
export type Refuse = (key: string, message: string) => void;

export function checkBaseSettings(
  { switchEntity, stopEntity, offOption, onOption }: BaseSettings,
  refuse: Refuse,
): void {
  if (isIn(ACTION_DOMAINS, switchEntity) && stopEntity === '')
    refuse('stopEntity', 'is needed when switchEntity is a button or script');
  if (stopEntity !== '' && stopEntity === switchEntity) refuse('stopEntity', 'must not be the same as switchEntity');
  if (offOption !== '' && offOption === onOption) refuse('onOption', 'must not be the same as offOption');
}
