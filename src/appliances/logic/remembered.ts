// Readings that are kept: those that came by message, and an entity's last one, for while it cannot be read.
import { InputError } from '../../common/explanation';
import { type DeadlineRule, parseDeadline } from './deadline';
import type { ApplianceMemory } from './memory';
import { DEADLINE_FORMS, shown } from './payloads';

/** `isPresent` is what its sensor reads now, if anything. */
export function keepPresence(
  { lastRead }: ApplianceMemory,
  isPresent: boolean | undefined,
  isConnected: boolean,
): boolean | undefined {
  lastRead.isPresent = isPresent ?? lastRead.isPresent;
  // A car may be plugged in behind a sensor that has failed.
  return isPresent ?? (lastRead.isPresent || !isConnected ? lastRead.isPresent : undefined);
}

export function keepDeadline({ lastRead }: ApplianceMemory, rule: DeadlineRule | undefined): void {
  lastRead.deadline = rule;
}

/** Takes a "deadline" message. Throws an `InputError`. */
export function tellDeadline({ told }: ApplianceMemory, payload: unknown, nowMs: number, timeZone: string): void {
  const isCleared = payload === '' || payload === null;
  const rule = parseDeadline(payload instanceof Date ? payload.toJSON() : payload, timeZone);
  if (!rule && !isCleared) throw new InputError(`"deadline" takes ${DEADLINE_FORMS}, not ${shown(payload)}.`);
  if ((rule?.atMs ?? Infinity) <= nowMs) throw new InputError(`The deadline ${shown(payload)} is past.`);
  told.deadline = rule;
}
