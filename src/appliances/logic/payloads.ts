import { InputError } from '../../common/explanation';
import { numberFrom } from '../../metering/logic/units';
import { LONGEST_WAIT_HOURS } from './deadline';

export const DEADLINE_FORMS = `a time such as 07:00, a date with a time, or up to ${LONGEST_WAIT_HOURS} hours as a number`;

const YES = ['on', 'true', '1', 'yes', 'connected', 'plugged', 'plugged_in', 'charging'];
const NO = ['off', 'false', '0', 'no', 'disconnected', 'unplugged', 'not_connected'];

export function shown(payload: unknown): string {
  return typeof payload === 'object' && payload !== null ? 'an object' : `"${String(payload).slice(0, 40)}"`;
}

export function flagFrom(value: unknown): boolean | undefined {
  const word = typeof value === 'object' ? '' : String(value).trim().toLowerCase();
  if (YES.includes(word)) return true;
  return NO.includes(word) ? false : undefined;
}

export function flagIn(topic: string, payload: unknown): boolean {
  const flag = flagFrom(payload);
  if (flag === undefined) throw new InputError(`"${topic}" takes true, false, "on" or "off", not ${shown(payload)}.`);
  return flag;
}

export function numberInPayload(topic: string, payload: unknown, lowest: number, highest: number): number {
  const number = numberFrom(payload);
  if (number !== undefined && number >= lowest && number <= highest) return number;
  throw new InputError(`"${topic}" takes a number from ${lowest} to ${highest}, not ${shown(payload)}.`);
}
