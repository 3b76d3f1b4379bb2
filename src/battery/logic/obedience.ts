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
}

/** An inverter's own draw and its sensor's noise stay under this. */
export const idleKwOf = (ratedKw: number): number => Math.max(0.1, 0.03 * ratedKw);

/** Batteries take and give less near their ends, so nothing is expected of them there. */
const TAPER_LEVEL = 0.9;
const LOW_MARGIN = 0.05;
const LEAST_SHARE = 0.2;

/** Undefined when this moment tells nothing either way. */
export function isObeying({ mode, powerKw }: ModeAndPower, seen: Observation): boolean | undefined {
  const { measuredKw, level, reserveLevel, ratedKw, siteNetKw = 0 } = seen;
  const idleKw = idleKwOf(ratedKw);
  if (mode === 'hold') return measuredKw > -idleKw;
  if (mode === 'normal') {
    if (Math.abs(measuredKw) > idleKw / 2) return true;
    // The owner's own floor is not known, so only a well-filled battery is expected to help.
    return siteNetKw > 3 * idleKw && level > Math.max(0.5, reserveLevel + LOW_MARGIN) ? false : undefined;
  }
  const alongKw = mode === 'charge' ? measuredKw : -measuredKw;
  if (alongKw >= LEAST_SHARE * powerKw) return true;
  const isNearEnd = mode === 'charge' ? level > TAPER_LEVEL : level < reserveLevel + LOW_MARGIN;
  return alongKw > -idleKw && (isNearEnd || powerKw < 3 * idleKw) ? undefined : false;
}
