// Tells our own switching from a person's. Home Assistant stamps our context on a switch for only five seconds, so a slow
// plug would look like a person, and a quick person like us. A change is ours when it is the one that we are waiting for.
import { MINUTE_MS, SECOND_MS } from '../../common/time';
import type { Plug } from './memory';
import { believedState, isQuick, noteConfirmation, takeRepeat } from './slow-switch';
import type { Effect, Moment, Readings } from './types';

type Pace = Pick<Moment, 'nowMs' | 'replyMs'>;

/** How long a device gets to confirm a command before it is sent again. */
export function retryMs({ replyMs }: Pick<Moment, 'replyMs'>): number {
  return Math.max(30 * SECOND_MS, 2 * replyMs);
}

/** By then a command has been repeated four times. */
function patienceMs(pace: Pace): number {
  return 4 * retryMs(pace);
}

/** Returns true or false when a person has just switched it on or off. */
export function observePlug(plug: Plug, readings: Readings, pace: Pace): boolean | undefined {
  const { isOn: isShownOn, wasSwitchedByUser = false } = readings;
  if (isShownOn === undefined) {
    plug.isUnseen = true;
    return undefined;
  }
  const isOn = believedState(plug, isShownOn, wasSwitchedByUser, pace.nowMs, patienceMs(pace));
  const hasChanged = plug.isOn !== undefined && plug.isOn !== isOn;
  const isOurs = plug.pending?.isOn === isOn || (plug.isHeld && !isOn);
  // A device that comes back in another state has more likely lost power, or met the watchdog, than a person.
  const isByHand = hasChanged && !isOurs && (!plug.isUnseen || wasSwitchedByUser);
  const isForgotten = pace.nowMs - (plug.pending?.lastSentMs ?? 0) > Math.max(10 * MINUTE_MS, patienceMs(pace));
  if (plug.pending?.isOn === isOn && hasChanged && !plug.isUnseen)
    noteConfirmation(plug, plug.assumed ? Infinity : pace.nowMs - plug.pending.firstSentMs, pace.replyMs);
  if (plug.pending?.isOn === isOn || isForgotten) plug.pending = undefined;
  // A command from before it was out of sight may never have reached it.
  if (plug.isUnseen && plug.pending) plug.pending.firstSentMs = pace.nowMs;
  // A hold that was out of sight may have been released only a moment ago.
  if (hasChanged || (plug.isUnseen && plug.isHeld && isOn)) plug.changedAtMs = pace.nowMs;
  if (isOn && !plug.pending) plug.isHeld = false;
  plug.isOn = isOn;
  plug.isUnseen = false;
  return isByHand ? isOn : undefined;
}

/** Says on or off, never toggle, and again until it is confirmed. It switches on only what we hold. */
export function switchPlug(plug: Plug, isOn: boolean, pace: Pace): Effect[] {
  const { nowMs } = pace;
  if (plug.isUnseen) return [];
  if (plug.isOn === isOn) return takeRepeat(plug, nowMs) ? [{ type: 'switch', isOn }] : [];
  if (isOn && !plug.isHeld) return [];
  if (plug.pending && nowMs - plug.pending.lastSentMs < retryMs(pace)) return [];
  plug.pending = { ...plug.pending, isOn, firstSentMs: plug.pending?.firstSentMs ?? nowMs, lastSentMs: nowMs };
  plug.isHeld = true;
  return [{ type: 'switch', isOn }];
}

/** On, or told to be. */
export function mayDraw(plug: Plug): boolean {
  return plug.isOn === true || plug.pending?.isOn === true;
}

export function isConfirmedOn(plug: Plug): boolean {
  return plug.isOn === true && !plug.isUnseen;
}

/** Only a command that has been repeated in vain counts, and not one that is no longer wanted. */
export function isDisobeying(plug: Plug, pace: Pace): boolean {
  const { isUnseen, pending } = plug;
  if (isUnseen || !pending) return false;
  return pending.isOverdue === true || (isQuick(plug) && pending.lastSentMs - pending.firstSentMs >= patienceMs(pace));
}

/** Takes over a switch that is off, so that we may switch it on. */
export function adoptHold(plug: Plug): void {
  plug.isHeld = true;
}

/** Drops a hold whose "off" never went out, or a person's own "off" would pass for ours. A repeat may have gone out before. */
export function forgetUnsentHold(plug: Plug): void {
  const { pending } = plug;
  if (pending?.isOn === false && pending.firstSentMs === pending.lastSentMs)
    Object.assign(plug, { isHeld: false, pending: undefined });
}

/** Releases a hold while no household steps the appliance. False when there is nothing to send. */
export function releaseAlone(plug: Plug): boolean {
  if (!plug.isHeld || plug.pending?.isOn) return false;
  plug.pending = { isOn: true, firstSentMs: 0, lastSentMs: 0 };
  return true;
}
