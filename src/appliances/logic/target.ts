// A thermostat's target, or an SG Ready option: the owner's, ours, and who changed it last. Values are the device's own.
import { clamp, roundTo } from '../../common/numbers';
import { MINUTE_MS, SECOND_MS } from '../../common/time';
import type { ApplianceMemory } from './memory';
import { fromCelsius, type TemperatureUnit } from './temperature';

export type TargetValue = number | string;

export interface TargetEffect {
  type: 'target';
  value: TargetValue;
}

export interface TargetReading {
  /** Absent where it has no single target, as in the mode `heat_cool`. */
  value?: TargetValue;
  isByUser: boolean;
  /** The entity's state, and what a thermostat says that it is doing. */
  mode: string;
  action?: string;
  options?: readonly unknown[];
  unit: TemperatureUnit;
  range: { min: number; max: number; step: number };
}

type Memory = Pick<ApplianceMemory, 'target'>;

const REPEAT_MS = 5 * MINUTE_MS;
/** Even a cloud-polled device has shown a command by then. */
const SHOWN_WITHIN_MS = 30 * MINUTE_MS;
/** Home Assistant attributes any change this soon after our command to our user. */
const OUR_USER_MS = 10 * SECOND_MS;
/** A device may round our value to a step that it does not tell. */
const ROUNDING = 0.55;
const MOST_UNSHOWN = 6;

function isSame(a: TargetValue | undefined, b: TargetValue | undefined, within = 0.05): boolean {
  return typeof a === 'number' && typeof b === 'number' ? Math.abs(a - b) <= within : a === b;
}

/** It is, or may yet turn out to be, at another value than its owner's because of us. */
export function isTargetOurs({ target }: Memory): boolean {
  return target?.sent !== undefined && (!isSame(target.sent.value, target.owners) || target.sent.unshown.length > 0);
}

/** What it may show because of us. Anything else is a person's choice. */
export function targetsOfOurs({ target }: Memory): TargetValue[] {
  return target?.sent ? [...new Set([target.seen, ...target.sent.unshown])] : [];
}

export function isTargetIgnored({ target }: Memory, nowMs: number): boolean {
  const sent = target?.isUnseen ? undefined : target?.sent;
  return sent !== undefined && sent.unshown.length > 0 && nowMs - sent.firstMs > SHOWN_WITHIN_MS + REPEAT_MS;
}

/** True when a person has just changed it. Back at the owner's after a time out of sight, it has met the watchdog. */
export function observeTarget(
  memory: Memory,
  shown: TargetReading | undefined,
  nowMs: number,
  wasSeen: boolean,
): boolean {
  const value = shown?.value;
  if (value === undefined) {
    if (memory.target) memory.target.isUnseen = true;
    return false;
  }
  memory.target ??= { owners: value, seen: value };
  const { target } = memory;
  const { sent, seen } = target;
  const isUnseen = target.isUnseen === true || !wasSeen;
  target.isUnseen = false;
  target.seen = value;
  if (isSame(value, seen)) {
    if (sent?.unshown.length && isSame(value, sent.value) && nowMs - sent.firstMs > SHOWN_WITHIN_MS) sent.unshown = [];
    return false;
  }
  const isNamed = shown?.isByUser === true && nowMs - (sent?.lastMs ?? 0) > OUR_USER_MS;
  const echo = sent?.unshown.findIndex((ours) => isSame(value, ours, isNamed ? undefined : ROUNDING)) ?? -1;
  if (sent && echo >= 0) {
    sent.unshown = sent.unshown.slice(echo + 1);
    return false;
  }
  // Some integrations show a command at once, and then the old value once more until their next poll.
  if (sent && !isNamed && !isUnseen && isSame(value, sent.before) && nowMs - sent.firstMs < REPEAT_MS) {
    sent.unshown = [sent.value];
    return false;
  }
  const isRestored = isUnseen && isSame(value, target.owners);
  memory.target = { owners: value, seen: value };
  return !isRestored;
}

/** The command, if one is due, that brings it to `value`, or without one back to its owner's. */
export function steerTarget({ target }: Memory, value: TargetValue | undefined, nowMs: number): TargetEffect[] {
  if (!target) return [];
  const { sent, seen, owners } = target;
  const goal = value ?? owners;
  if (!isSame(goal, sent?.value ?? seen)) {
    const unshown = [...(sent?.unshown ?? []), goal].slice(-MOST_UNSHOWN);
    target.sent = { value: goal, before: seen, unshown, firstMs: nowMs, lastMs: nowMs };
  } else if (sent?.unshown.length && !isSame(seen, goal) && Math.abs(nowMs - sent.lastMs) >= REPEAT_MS)
    sent.lastMs = nowMs;
  else return [];
  return [{ type: 'target', value: goal }];
}

/** For when we stop. Unlike `steerTarget` it does not wait to repeat itself. */
export function restoreTarget(memory: Memory, nowMs: number): TargetEffect[] {
  if (!memory.target || !isTargetOurs(memory)) return [];
  steerTarget(memory, undefined, nowMs);
  return [{ type: 'target', value: memory.target.owners }];
}

/** The nearest target that the device takes, on one side of a temperature. */
export function targetFor({ unit, range }: TargetReading, celsius: number, side: 'above' | 'below'): number {
  const steps = fromCelsius(celsius, unit, 2) / range.step;
  const whole = side === 'above' ? Math.ceil(steps - 1e-6) : Math.floor(steps + 1e-6);
  return clamp(roundTo(whole * range.step, 2), range.min, range.max);
}
