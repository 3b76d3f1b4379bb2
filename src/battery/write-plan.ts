// Which writes take the inverter from where it is to a command. Looks at Home Assistant, and changes nothing.

import { InputError } from '../common/explanation';
import type { HomeAssistant } from '../platform/home-assistant/home-assistant';
import { type Command, type Rating, type Write, writeFor } from './logic/commands';
import type { ControlMap } from './logic/control-map';
import type { StoredBattery } from './stored';

export type SettingWrite = Extract<Write, { kind: 'setting' }>;
export type CallWrite = Extract<Write, { kind: 'call' }>;
type OwnerSettings = StoredBattery['ownerSettings'];

export interface Wiring {
  homeAssistant: HomeAssistant;
  modes: ControlMap;
  rating: Rating;
}

export const NORMAL: Command = { mode: 'normal', powerKw: 0, siteNetKw: 0, reservePercent: 0 };

export const isSettingWrite = (write: Write): write is SettingWrite => write.kind === 'setting';
export const isCallWrite = (write: Write): write is CallWrite => write.kind === 'call';

export function shownValue({ homeAssistant }: Wiring, entityId: string): string | undefined {
  const shown = homeAssistant.state(entityId)?.state;
  return shown === 'unavailable' || shown === 'unknown' ? undefined : shown;
}

/** Throws an `InputError` for an entity that is missing or cannot take its value. */
function ownWrites({ homeAssistant, modes, rating }: Wiring, command: Command): Write[] {
  return modes[command.mode].map((step) => {
    const state = step.entity ? homeAssistant.state(step.entity) : undefined;
    if (step.entity && !state) throw new InputError(`Home Assistant has no entity ${step.entity}.`);
    return writeFor(step, command, rating, state?.attributes ?? {});
  });
}

/** The owner's values of the settings that these writes are the first to change. */
export function newOwnerSettings(wiring: Wiring, writes: Write[], known: OwnerSettings): OwnerSettings {
  const fallbacks = ownWrites(wiring, NORMAL).filter(isSettingWrite);
  const { hold, charge, discharge } = wiring.modes;
  return writes
    .filter(isSettingWrite)
    .filter(({ entityId }) => !known.some((setting) => setting.entityId === entityId))
    .map(({ entityId, isVolatile }) => {
      const shown = shownValue(wiring, entityId);
      const fallback = fallbacks.find((write) => write.entityId === entityId)?.value;
      // One of our own options, found there, is a leftover and not the owner's choice.
      const isLeftover = [...hold, ...charge, ...discharge].some(
        (step) => step.entity === entityId && String(step.value).toLowerCase() === shown?.toLowerCase(),
      );
      const value = isLeftover ? (fallback ?? shown) : (shown ?? fallback);
      if (value === undefined) throw new InputError(`${entityId} is unavailable, so its own setting cannot be saved.`);
      return { entityId, value: String(value), isVolatile };
    });
}

/** Last changed, first restored. A setting that `normal` names ends the mode, so it goes before the others. */
function restoringWrites({ modes }: Wiring, settings: OwnerSettings): SettingWrite[] {
  const endsMode = (entityId: string): number => Number(modes.normal.some(({ entity }) => entity === entityId));
  return settings
    .map((setting): SettingWrite => ({ kind: 'setting', ...setting }))
    .reverse()
    .sort((a, b) => endsMode(b.entityId) - endsMode(a.entityId));
}

/** The way back must work even when one of its entities is gone, so nothing is checked here. */
export function writesToNormal(wiring: Wiring, ownerSettings: OwnerSettings): Write[] {
  const cancels = wiring.modes.normal
    .filter(({ action, value }) => action || value === undefined)
    .map((step) => writeFor(step, NORMAL, wiring.rating, {}));
  return [...restoringWrites(wiring, ownerSettings), ...cancels];
}

/** Also undoes what the mode before did and this one does not. */
export function writesToMode(
  wiring: Wiring,
  command: Command,
  earlier: Write[],
  ownerSettings: OwnerSettings,
): Write[] {
  const own = ownWrites(wiring, command);
  const targetOf = (write: Write): string =>
    isSettingWrite(write) ? write.entityId : (write.call.entityId ?? write.call.action);
  const targets = new Set(own.map(targetOf));
  const hasStrayCommand = earlier
    .filter(isCallWrite)
    .some((write) => write.expiresAfterMs && !targets.has(targetOf(write)));
  const undoing = writesToNormal(wiring, ownerSettings).filter(
    (write) => !targets.has(targetOf(write)) && (isSettingWrite(write) || hasStrayCommand),
  );
  // Lifting the old mode's limits first would let it run at full power for a moment.
  return [...undoing.filter(isCallWrite), ...own, ...undoing.filter(isSettingWrite)];
}
