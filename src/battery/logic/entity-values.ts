// What a select, number or switch can take, how it is written, and whether it reads back.
import { InputError } from '../../common/explanation';
import { clamp, roundTo } from '../../common/numbers';
import type { Quirks } from './preset';

export type Attributes = Record<string, unknown>;

export interface ActionCall {
  action: string;
  entityId?: string;
  data?: Record<string, unknown>;
}

export const domainOf = (entityId: string): string => entityId.split('.')[0] ?? '';
export const isNumberEntity = (entityId: string): boolean => domainOf(entityId).endsWith('number');
export const isSelectEntity = (entityId: string): boolean => domainOf(entityId).endsWith('select');

const inRange = (value: number, { min, max }: Attributes): number =>
  clamp(value, typeof min === 'number' ? min : value, typeof max === 'number' ? max : value);

/** Within the entity's range and on its step. It rounds towards zero, so that a limit is never passed. */
export function fitNumber(value: number, attributes: Attributes): number {
  const { step } = attributes;
  const stepped = typeof step === 'number' && step > 0 ? Math.trunc(roundTo(value / step, 6)) * step : value;
  return roundTo(inRange(stepped, attributes), 6);
}

const plain = (text: unknown): string => String(text).toLowerCase().replaceAll('_', ' ');
/** "Remote Control" is also "remote_control". */
export const isSameWord = (a: unknown, b: unknown): boolean => plain(a) === plain(b);

/** The first of `names` that the select has. */
export function optionFor(entityId: string, names: string[], attributes: Attributes): string {
  const options = Array.isArray(attributes.options) ? attributes.options.map(String) : names;
  for (const name of names) {
    const option = options.find((each) => each === name) ?? options.find((each) => isSameWord(each, name));
    if (option !== undefined) return option;
  }
  throw new InputError(`${entityId} has no option "${names[0]}". It has: ${options.join(', ')}.`);
}

/** Whether writing this state would bring back what it stands for. Home Assistant refuses what is out of range. */
export function canWriteBack(entityId: string, state: string, attributes: Attributes, quirks: Quirks = {}): boolean {
  const { unwritableState } = quirks;
  if (unwritableState !== undefined && isSameValue(state, unwritableState, entityId)) return false;
  if (isNumberEntity(entityId)) return inRange(Number(state), attributes) === Number(state);
  return !Array.isArray(attributes.options) || attributes.options.map(String).includes(state);
}

export function callToSet(entityId: string, value: string | number, { negativeError = 0 }: Quirks = {}): ActionCall {
  const domain = domainOf(entityId);
  if (isSelectEntity(entityId)) return { action: `${domain}.select_option`, entityId, data: { option: value } };
  if (!isNumberEntity(entityId)) return { action: `${domain}.turn_${value}`, entityId };
  const number = Number(value);
  return { action: `${domain}.set_value`, entityId, data: { value: number < 0 ? number + negativeError : number } };
}

/** An inverter may store a number less finely than its entity's step suggests. */
export function isSameValue(
  shown: string | number,
  wanted: string | number,
  entityId: string,
  quirks: Quirks = {},
): boolean {
  if (!isNumberEntity(entityId)) return shown === wanted;
  const error = Number(wanted) < 0 ? (quirks.negativeError ?? 0) : 0;
  return Math.abs(Number(shown) - Number(wanted)) <= Math.max(error, Math.abs(Number(wanted)) * 0.005);
}
