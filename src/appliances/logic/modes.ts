// A control with modes is held in its "off" mode, and then goes back to its owner's. A charger's select may also have a
// mode that forces charging, which is ours only for as long as our run lasts.
import type { Appliance } from './kind';
import type { Plug } from './memory';
import { isConfirmedOn } from './plug';
import { stateOf } from './reasons';
import { LAG_MS, SLOWEST_ANSWER_MS } from './reporting';
import type { Effect, Readings } from './types';

/** Follows the owner's mode. True when a person has just chosen another while it was on. */
export function observeMode(plug: Plug, readings: Readings, nowMs: number, wasOn: boolean): boolean {
  const { isOn, mode, runMode, wasSwitchedByUser = false } = readings;
  if (isOn === undefined || mode === plug.mode?.seen) return false;
  plug.mode ??= {};
  const { seen, sent } = plug.mode;
  plug.mode.seen = mode;
  const isLateEcho = sent && mode === runMode && !wasSwitchedByUser && nowMs - sent.atMs < SLOWEST_ANSWER_MS;
  if (mode === undefined || mode === sent?.mode || isLateEcho) return false;
  plug.mode = { seen: mode, owners: mode };
  // Some heaters change their mode by themselves.
  return wasOn && seen !== undefined && (wasSwitchedByUser || runMode !== undefined);
}

/** It is on in a mode that we chose in place of the owner's. */
export function isModeOurs({ mode }: Plug): boolean {
  return mode?.owners !== undefined && mode.sent !== undefined && mode.sent.mode !== mode.owners;
}

function noteSent(plug: Plug, mode: string | undefined, atMs: number): void {
  if (mode !== undefined || plug.mode)
    plug.mode = { ...plug.mode, sent: mode === undefined ? undefined : { mode, atMs } };
}

/** For when we stop: the owner's mode, and whether it must be written although the appliance is not held. */
export function handBackMode(plug: Plug, nowMs: number): { owners?: string; isOurs: boolean } {
  const [owners, isOurs] = [plug.mode?.owners, isModeOurs(plug)];
  if (isOurs || plug.isHeld) noteSent(plug, owners, nowMs);
  return { owners, isOurs };
}

/** Gives each "on" its mode, and changes the mode of an appliance that is on already. */
export function withModes({ memory: { plug }, readings, wish }: Appliance, effects: Effect[], nowMs: number): Effect[] {
  if (!plug.mode && readings.runMode === undefined) return effects;
  const { seen, owners, sent } = plug.mode ?? {};
  const isOurRun = wish.power === 'on' && stateOf(wish.why) === 'running';
  const mode = isOurRun ? (readings.runMode ?? owners) : owners;
  const switching = effects.find((effect) => effect.type === 'switch');
  if (switching) {
    noteSent(plug, switching.isOn ? mode : undefined, nowMs);
    return effects.map((effect) => (effect === switching && effect.isOn ? { ...effect, mode } : effect));
  }
  if (mode === undefined || !isConfirmedOn(plug) || plug.pending) return effects;
  const isRepeatDue = sent !== undefined && seen !== sent.mode && nowMs - sent.atMs >= LAG_MS;
  if (mode === (sent?.mode ?? seen ?? mode) && !isRepeatDue) return effects;
  noteSent(plug, mode, nowMs);
  return [...effects, { type: 'switch', isOn: true, mode }];
}
