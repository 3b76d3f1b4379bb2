// The comfort band, and the three targets within it. All are multiplied by the sign, so that higher means more stored.
import { clamp } from '../../../common/numbers';
import { DAY_MS, HOUR_MS, MINUTE_MS } from '../../../common/time';
import { wordOf } from '../../logic/control-words';
import { type TargetValue, targetFor } from '../../logic/target';
import { toCelsius } from '../../logic/temperature';
import { COAST, type Room, STORE, USUAL } from './memory';
import type { Band, RoomSpec } from './spec';

/** A narrower band is aimed at from this long before it begins. */
const LEAD_MS = 2 * HOUR_MS;
const BLOCK_WORDS = ['block', 'blocked', 'lock', 'locked'];
const BOOST_WORDS = ['plus', 'recommended', 'switch_on_recommended', 'boost'];

export interface Edges {
  near: number;
  far: number;
}

/** 1 while it heats, -1 while it cools, and 0 in any other mode. */
export function signOf({ spec, readings: { target } }: Room): number {
  if (target?.value === undefined) return 0;
  return spec.sgReady || target.mode === 'heat' ? 1 : target.mode === 'cool' ? -1 : 0;
}

function bandAt({ band, setback }: RoomSpec, localMs: number): Band {
  if (!setback) return band;
  const since = (ms: number): number => (ms - setback.fromMinute * MINUTE_MS + DAY_MS) % DAY_MS;
  return since(localMs) < since(setback.untilMinute * MINUTE_MS) ? setback : band;
}

export function edgesAt({ spec, hour }: Room, timeMs: number, sign: number): Edges {
  const { lowC, highC } = bandAt(spec, timeMs + (hour?.offsetMs ?? 0));
  return sign > 0 ? { near: lowC, far: highC } : { near: -highC, far: -lowC };
}

/** The owner's target, or with SG Ready where the room settles. */
export function ownersC({ memory, readings }: Room): number {
  const owners = memory.target?.owners;
  return typeof owners === 'number' ? toCelsius(owners, readings.target?.unit ?? '°C') : (memory.room.usualC ?? 0);
}

/** By choice. */
export function levelsAt(room: Room, timeMs: number, sign: number): [number, number, number] {
  const [now, soon] = [edgesAt(room, timeMs, sign), edgesAt(room, timeMs + LEAD_MS, sign)];
  const far = Math.max(now.near, Math.min(now.far, soon.far));
  const near = Math.min(far, Math.max(now.near, soon.near));
  const usual = clamp(sign * ownersC(room), near, far);
  const { marginsK } = room.memory.roomRun;
  return [Math.min(usual, near + marginsK.near), usual, Math.max(usual, far - marginsK.far)];
}

/** The select's option for a choice, if it has one. */
export function sgReadyOption({ spec, readings }: Room, choice: number): string | undefined {
  const typed = choice === COAST ? spec.sgReady?.blockOption : spec.sgReady?.boostOption;
  const words = choice === COAST ? BLOCK_WORDS : BOOST_WORDS;
  return readings.target?.options
    ?.map(String)
    .find((option) => (typed ? option === typed : words.includes(wordOf(option))));
}

/** What the device is told. Undefined stands for its owner's own. */
export function targetOf(room: Room, choice: number, nowMs: number): TargetValue | undefined {
  const { spec, readings } = room;
  const sign = signOf(room);
  if (spec.sgReady) return choice === USUAL ? undefined : sgReadyOption(room, choice);
  const [level, owners] = [levelsAt(room, nowMs, sign)[choice] as number, sign * ownersC(room)];
  if (!readings.target || Math.abs(level - owners) < 0.05) return undefined;
  // Rounding goes toward the owner's target, which is inside the band, and never past it.
  const target = targetFor(readings.target, sign * level, sign * (owners - level) > 0 ? 'above' : 'below');
  const moved = sign * toCelsius(target, readings.target.unit) - owners;
  return moved * (level - owners) > 0 ? target : undefined;
}

/** The owner has chosen something that is not ours to move, such as a holiday setting. */
export function isOwnersOutside(room: Room): boolean {
  const { spec, memory } = room;
  if (spec.sgReady) return [COAST, STORE].some((choice) => sgReadyOption(room, choice) === memory.target?.owners);
  const celsius = ownersC(room);
  return celsius < spec.band.lowC - 0.05 || celsius > spec.band.highC + 0.05;
}
