// Building blocks for node settings. The editor saves numbers as text, and an empty field as "".
import { IANAZone } from 'luxon';
import { type ZodType, z } from 'zod';
import { InputError } from '../../common/explanation';

const isBlank = (value: unknown): boolean => value === undefined || value === null || String(value).trim() === '';
const asNumber = (value: unknown): unknown => {
  if (isBlank(value)) return undefined;
  return typeof value === 'string' ? Number(value.replace(',', '.')) : value;
};

function numberWithin(lowest: number, highest: number): z.ZodNumber {
  const error = `must be a number from ${lowest} to ${highest}`;
  return z.number({ error }).min(lowest, { error }).max(highest, { error });
}

/** Without a fallback the number is required. */
export function numberSetting(lowest: number, highest: number, fallback?: number): ZodType<number> {
  const number = numberWithin(lowest, highest);
  return z.preprocess(asNumber, fallback === undefined ? number : number.default(fallback));
}

export function optionalNumberSetting(lowest: number, highest: number): ZodType<number | undefined> {
  return z.preprocess(asNumber, numberWithin(lowest, highest).optional()).optional();
}

export function choiceSetting<const Choice extends string>(
  choices: readonly Choice[],
  fallback: Choice,
): ZodType<Choice> {
  const choice = z.enum(choices, { error: `must be one of ${choices.join(', ')}` });
  return z.preprocess((value) => (isBlank(value) ? fallback : value), choice).default(fallback as never);
}

export const textSetting = z.string().trim().max(200).default('');

/** Empty when the reading comes by message, or not at all. */
export const entitySetting = z
  .string()
  .trim()
  .regex(/^([a-z0-9_]+\.[a-z0-9_]+)?$/, { error: 'must be an entity id such as sensor.house_power' })
  .default('');

export const timeZoneSetting = textSetting.refine((zone) => zone === '' || IANAZone.isValidZone(zone), {
  error: 'must be a time zone such as Europe/Berlin',
});

/** What every node saves. */
export const commonSettings = {
  name: textSetting,
  settingsVersion: z.literal(1, { error: 'was saved by a newer release of Battery Commons' }).default(1),
};

/** Reports all faults together, each with its path, what was found and what is allowed. */
export function parseSettings<Settings>(schema: ZodType<Settings>, saved: unknown): Settings {
  const result = schema.safeParse(saved);
  if (result.success) return result.data;
  const faults = result.error.issues.map(({ path, message }) => {
    const found = path.reduce<unknown>(
      (value, key) => (value as Record<PropertyKey, unknown> | undefined)?.[key],
      saved,
    );
    const isShown = !isBlank(found) && typeof found !== 'object';
    return `${path.join('.')} ${message}${isShown ? ` (found ${JSON.stringify(found)})` : ''}`.trim();
  });
  throw new InputError(`${faults.join('; ')}.`);
}

/** Lengths that divide an hour and that meters and markets use. */
export const slotMinutesSetting = numberSetting(5, 60, 15).refine((minutes) => [5, 15, 30, 60].includes(minutes), {
  error: 'must be 5, 15, 30 or 60',
});
