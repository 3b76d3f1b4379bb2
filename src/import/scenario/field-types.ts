import { z } from 'zod';

export function numberFrom(lowest: number, highest: number): z.ZodNumber {
  const error = `must be a number from ${lowest} to ${highest}`;
  return z.number({ error }).min(lowest, { error }).max(highest, { error });
}

export function numberAboveZero(highest: number, hint = ''): z.ZodNumber {
  const error = `must be a number above 0 and at most ${highest}${hint}`;
  return z.number({ error }).gt(0, { error }).max(highest, { error });
}

export function textThat(isValid: (text: string) => boolean, error: string): z.ZodString {
  return z.string({ error }).trim().refine(isValid, { error });
}

export const path = (error: string): z.ZodString => textThat((text) => text.trim() !== '', error);

export const timeOfDay = textThat(
  (time) => /^([01]?\d|2[0-3]):[0-5]\d(:00)?$/.test(time),
  'must be a time such as 13:00',
);
