// Which writes take the inverter from where it is to a command. Looks at Home Assistant, and changes nothing.

import { InputError } from '../common/explanation';
import type { HomeAssistant } from '../platform/home-assistant/home-assistant';
import { type InverterCommand, type Rating, type Write, writeFor } from './logic/commands';
import type { ControlMap } from './logic/control-map';
import type { StoredBattery } from './stored';

export type SettingWrite = Extract<Write, { kind: 'setting' }>;
export type CallWrite = Extract<Write, { kind: 'call' }>;
type OwnerSettings = StoredBattery['ownerSettings'];

export interface InverterLink {
  homeAssistant: HomeAssistant;
  modes: ControlMap;
  rating: Rating;
}

export const NORMAL: InverterCommand = { mode: 'normal', powerKw: 0, siteNetKw: 0, reservePercent: 0 };

export const isSettingWrite = (write: Write): write is SettingWrite => write.kind === 'setting';
export const isCallWrite = (write: Write): write is CallWrite => write.kind === 'call';

export function shownValue({ homeAssistant }: InverterLink, entityId: string): string | undefined {
  const shown = homeAssistant.state(entityId)?.state;
  return shown === 'unavailable' || shown === 'unknown' ? undefined : shown;
}

/** Throws an `InputError` for an entity that is missing or cannot take its value. */
function ownWrites({ homeAssistant, modes, rating }: InverterLink, command: InverterCommand): Write[] {
  return modes[command.mode].map((step) => {
    const state = step.entity ? homeAssistant.state(step.entity) : undefined;
    if (step.entity && !state) throw new InputError(`Home Assistant has no entity ${step.entity}.`);
    return writeFor(step, command, rating, state?.attributes ?? {});
  });
}

/** The owner's values of the settings that these writes are the first to change. */
export function newOwnerSettings(link: InverterLink, writes: Write[], known: OwnerSettings): OwnerSettings {
  const fallbacks = ownWrites(link, NORMAL).filter(isSettingWrite);
  const { hold, charge, discharge } = link.modes;
  return writes
    .filter(isSettingWrite)
    .filter(({ entityId }) => !known.some((setting) => setting.entityId === entityId))
    .map(({ entityId, isVolatile }) => {
      const shown = shownValue(link, entityId);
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
function restoringWrites({ modes }: InverterLink, settings: OwnerSettings): SettingWrite[] {
  const endsMode = (entityId: string): number => Number(modes.normal.some(({ entity }) => entity === entityId));
  return settings
    .map((setting): SettingWrite => ({ kind: 'setting', ...setting }))
    .reverse()
    .sort((a, b) => endsMode(b.entityId) - endsMode(a.entityId));
}

/** The way back must work even when one of its entities is gone, so nothing is checked here. */
export function writesToNormal(link: InverterLink, ownerSettings: OwnerSettings): Write[] {
  const cancels = link.modes.normal
    .filter(({ action, value }) => action || value === undefined)
    .map((step) => writeFor(step, NORMAL, link.rating, {}));
  return [...restoringWrites(link, ownerSettings), ...cancels];
}

/** Also undoes what the mode before did and this one does not. */
export function writesToMode(
  link: InverterLink,
  command: InverterCommand,
  earlier: Write[],
  ownerSettings: OwnerSettings,
): Write[] {
  const own = ownWrites(link, command);
  const targetOf = (write: Write): string =>
    isSettingWrite(write) ? write.entityId : (write.call.entityId ?? write.call.action);
  const targets = new Set(own.map(targetOf));
  const hasLeftoverCall = earlier
    .filter(isCallWrite)
    .some((write) => write.expiresAfterMs && !targets.has(targetOf(write)));
  const undoing = writesToNormal(link, ownerSettings).filter(
    (write) => !targets.has(targetOf(write)) && (isSettingWrite(write) || hasLeftoverCall),
  );
  // Lifting the old mode's limits first would let it run at full power for a moment.
  return [...undoing.filter(isCallWrite), ...own, ...undoing.filter(isSettingWrite)];
}
