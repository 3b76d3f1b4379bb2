// A switch that is polled may obey at once and show it half an hour later. Until it has proved quick, a command that it
// has not confirmed is taken as obeyed, for as long as a report could still be on its way.
import { SECOND_MS } from '../../common/time';
import type { Plug } from './memory';
import { LAG_MS, SLOWEST_ANSWER_MS } from './reporting';

const QUICK_MS = 5 * SECOND_MS;
/** A quick answer or two may be polls that happened to be due. */
const CONFIRMATIONS_TO_TRUST = 3;

/** It reports each change itself, so silence means that it has not obeyed. */
export function isQuick({ quickConfirmations = 0 }: Plug): boolean {
  return quickConfirmations >= CONFIRMATIONS_TO_TRUST;
}

export function noteConfirmation(plug: Plug, delayMs: number, replyMs: number): void {
  const count = Math.min(CONFIRMATIONS_TO_TRUST, (plug.quickConfirmations ?? 0) + 1);
  plug.quickConfirmations = delayMs <= Math.max(QUICK_MS, replyMs) ? count : 0;
}

/** Its state is our assumption, which no report has borne out yet. */
export function isUnconfirmed({ assumed }: Plug): boolean {
  return assumed !== undefined && !assumed.isEchoed;
}

export function assumeObeyed(plug: Plug, isShownOn: boolean, sinceMs: number, lastSentMs = sinceMs): void {
  plug.assumed = { sinceMs, lastSentMs, isShownOn, isEchoed: false };
}

function awaitAgain(plug: Plug, isShownOn: boolean, pending: NonNullable<Plug['pending']>): boolean {
  Object.assign(plug, { isOn: isShownOn, isHeld: true, pending, assumed: undefined });
  return isShownOn;
}

/** The state to go by, given the one that it shows. A command is taken as obeyed after `patienceMs`. */
export function believedState(
  plug: Plug,
  isShownOn: boolean,
  isByUser: boolean,
  nowMs: number,
  patienceMs: number,
): boolean {
  const { pending, assumed, isOn = isShownOn } = plug;
  if (!assumed) {
    const isUnanswered = pending && pending.isOn !== isShownOn && nowMs - pending.firstSentMs >= patienceMs;
    if (!isUnanswered || pending.isOverdue || plug.isUnseen || isQuick(plug)) return isShownOn;
    // It is sent once more straight away.
    assumeObeyed(plug, isShownOn, pending.lastSentMs, 0);
    return pending.isOn;
  }
  const hasChanged = isShownOn !== assumed.isShownOn;
  const isByPerson = hasChanged && isByUser && isShownOn !== (pending?.isOn ?? isOn);
  if (pending && !isByPerson) {
    assumeObeyed(plug, isShownOn, pending.lastSentMs);
    return pending.isOn;
  }
  assumed.isShownOn = isShownOn;
  assumed.isEchoed ||= hasChanged && isShownOn === isOn;
  const isRefuted = isShownOn !== isOn && !assumed.isEchoed && !isByPerson;
  if (plug.isUnseen && isShownOn && !isOn && !isByPerson) {
    // The watchdog may have released it, or our "off" has yet to show. Taking it as on, and saying so, covers both.
    assumeObeyed(plug, isShownOn, nowMs, 0);
    return true;
  }
  // A command from before it was out of sight may never have reached it, which is no disobedience.
  if (isRefuted && plug.isUnseen) return awaitAgain(plug, isShownOn, { isOn, firstSentMs: nowMs, lastSentMs: nowMs });
  // A change that names no user may still be the report of an earlier command.
  if (!isByPerson && nowMs - assumed.sinceMs < SLOWEST_ANSWER_MS) return isOn;
  if (isRefuted)
    return awaitAgain(plug, isShownOn, { isOn, firstSentMs: assumed.sinceMs, lastSentMs: nowMs, isOverdue: true });
  plug.assumed = undefined;
  return isShownOn;
}

/** Whether to send a command again that is only assumed to have been obeyed. It may have been lost. */
export function takeRepeat(plug: Plug, nowMs: number): boolean {
  const { assumed } = plug;
  if (!assumed || assumed.isEchoed || plug.pending || nowMs - assumed.lastSentMs < LAG_MS) return false;
  assumed.lastSentMs = nowMs;
  return true;
}
