// Whether a setting is as it was written. An entity's state alone does not tell, since it lags behind a write.
import { isSameValue } from './logic/commands';
import { type InverterLink, type SettingWrite, shownValue } from './write-plan';

export interface ReadBack {
  noteSent(write: SettingWrite, isRestoring: boolean): void;
  isInPlace(write: SettingWrite): boolean;
  /** Like `isInPlace`, for the way back. `all` is everything that is being restored. */
  isRestored(write: SettingWrite, all: SettingWrite[]): boolean;
  forget(): void;
}

export function createReadBack(link: InverterLink): ReadBack {
  const sent = new Map<string, { value: string | number; forced?: string | number; wasSeen?: boolean }>();
  const isShown = (entityId: string, value?: string | number): boolean => {
    const shown = shownValue(link, entityId);
    return shown !== undefined && value !== undefined && isSameValue(shown, value, entityId);
  };

  function isInPlace({ entityId, value }: SettingWrite): boolean {
    const last = sent.get(entityId);
    if (!isShown(entityId, value) || (last && !isSameValue(last.value, value, entityId))) return false;
    if (last) last.wasSeen = true;
    return true;
  }

  return {
    noteSent({ entityId, value }, isRestoring) {
      sent.set(entityId, { value, forced: isRestoring ? sent.get(entityId)?.forced : value });
    },
    isInPlace,
    isRestored(write, all) {
      const { entityId, value } = write;
      const last = sent.get(entityId);
      if (isInPlace(write)) return true;
      // A select may be there only while its remote control is switched on.
      const isSwitchedOff = all.some((other) => other.value === 'off' && isInPlace(other));
      if (shownValue(link, entityId) === undefined)
        return isSwitchedOff && link.modes.normal.some(({ entity }) => entity === entityId);
      // Once it was seen restored, any value but ours is the owner's new choice.
      return last?.value === value && last.wasSeen === true && !isShown(entityId, last.forced);
    },
    forget: () => sent.clear(),
  };
}
