// The problems of a write that did not take. On the way back to normal they have a code of their own.
import { failure, type Problem } from '../common/explanation';
import { type InverterLink, shownValue } from './inverter-link';
import { isSettingWrite, targetOf, type Write } from './logic/commands';
import type { BatteryMode } from './logic/intent';

type Detail = { entityId?: string; shown?: string; wanted?: string | number; message?: string };

export const notTaken = (mode: BatteryMode, detail: Detail): Problem =>
  failure(mode === 'normal' ? 'battery/normal-not-restored' : 'battery/command-not-taken', { mode, ...detail });

export function unavailable(mode: BatteryMode, entityId: string): Problem {
  const key = mode === 'normal' ? 'battery/normal-not-restored/unavailable' : 'battery/command-not-taken/unavailable';
  return failure(key, { mode, entityId });
}

/** Without a write, it was a call that failed. */
export function notReadBack(link: InverterLink, mode: BatteryMode, write: Write | undefined): Problem {
  if (!write) return notTaken(mode, {});
  const entityId = targetOf(write);
  const shown = shownValue(link, entityId);
  const wanted = isSettingWrite(write) ? write.value : write.shows;
  return shown === undefined ? unavailable(mode, entityId) : notTaken(mode, { entityId, shown, wanted });
}
