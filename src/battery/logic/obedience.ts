// Compares what the battery was told with what it does.
import type { ModeAndPower } from './governor';

export interface Observation {
  /** Charging is positive. */
  measuredKw: number;
  /** From 0 to 1 of the capacity. */
  level: number;
  reserveLevel: number;
  ratedKw: number;
  /** Absent when the inverter cannot be expected to follow it. */
  siteNetKw?: number;
  /** The power that the inverter takes is not the battery's own. */
  isPowerApproximate?: boolean;
}

/** `opposed`: it flows the wrong way. `short`: it does little or nothing. `excess`: far more than it was told. */
export type Deviation = 'opposed' | 'short' | 'excess';

/** An inverter's own draw and its sensor's noise stay under this. */
export const idleKwOf = (ratedKw: number): number => Math.max(0.1, 0.03 * ratedKw);

/** Batteries take and give less near their ends, so nothing is expected of them there. */
const TAPER_LEVEL = 0.9;
const LOW_MARGIN = 0.05;
const LEAST_SHARE = 0.2;
const MOST_SHARE = 1.5;
/** Some inverters hold a full battery by discharging it slightly, which keeps their solar input awake. */
const FULL_LEVEL = 0.96;
const FULL_LEAK_KW = 0.3;

export const isNearEnd = (
  mode: ModeAndPower['mode'],
  { level, reserveLevel }: Pick<Observation, 'level' | 'reserveLevel'>,
): boolean => (mode === 'charge' ? level > TAPER_LEVEL : level < reserveLevel + LOW_MARGIN);

/** Undefined when the battery obeys, or this moment tells nothing either way. */
export function deviationOf({ mode, powerKw }: ModeAndPower, seen: Observation): Deviation | undefined {
  const { measuredKw, level, reserveLevel, ratedKw, siteNetKw = 0, isPowerApproximate } = seen;
  const idleKw = idleKwOf(ratedKw);
  if (mode === 'hold')
    return measuredKw > -Math.max(idleKw, level >= FULL_LEVEL ? FULL_LEAK_KW : 0) ? undefined : 'opposed';
  if (mode === 'normal') {
    // The owner's own floor is not known, so only a well-filled battery is expected to help.
    const isNeeded = siteNetKw > 3 * idleKw && level > Math.max(0.5, reserveLevel + LOW_MARGIN);
    return isNeeded && Math.abs(measuredKw) <= idleKw / 2 ? 'short' : undefined;
  }
  const sign = mode === 'charge' ? 1 : -1;
  const alongKw = sign * measuredKw;
  // Some inverters take the power as a minimum, and go on following the site above it.
  const mostKw = Math.max(MOST_SHARE * powerKw, -sign * siteNetKw) + 3 * idleKw;
  if (alongKw >= LEAST_SHARE * powerKw) return alongKw > mostKw && !isPowerApproximate ? 'excess' : undefined;
  // Where the power is the inverter's output, the sun may supply all of it.
  if (isPowerApproximate && mode === 'discharge' && siteNetKw < 0) return undefined;
  if (alongKw <= -idleKw) return 'opposed';
  return isNearEnd(mode, seen) || powerKw < 3 * idleKw ? undefined : 'short';
}
