// Keeps a home's profile within what its meter has shown it can do. It then cannot steer the battery further by
// announcing than it could by really using that energy, which it would pay for.
import { clamp, sum } from '../../common/numbers';
import type { NetProfile } from '../forecast/announced';

/** A day and a half, however many a profile lists. */
const BINS_AHEAD = 144;
const MEMORY_HOURS = 72;
/** Granted to a home that has only just been heard, and forgotten as its meter speaks. */
const FIRST_SWING_KW = 6;
const FIRST_VARYING_KW = 0.5;
/** A day may ask for this multiple of the usual. */
const MARGIN = 2;

/** A home's metered net power lately. */
export interface MeteredRange {
  lowestKw: number;
  highestKw: number;
  /** Its mean above the lowest. */
  varyingKw: number;
  /** What is left of the first allowance. */
  grace: number;
}

export function withMetered(range: MeteredRange | undefined, netKw: number, hours: number): MeteredRange {
  if (!range) return { lowestKw: netKw, highestKw: netKw, varyingKw: 0, grace: 1 };
  const fading = Math.min(1, hours / MEMORY_HOURS);
  const toward = (kw: number, goalKw: number): number => kw + fading * (goalKw - kw);
  const lowestKw = Math.min(netKw, toward(range.lowestKw, netKw));
  return {
    lowestKw,
    highestKw: Math.max(netKw, toward(range.highestKw, netKw)),
    varyingKw: toward(range.varyingKw, netKw - lowestKw),
    grace: Math.max(0, range.grace - fading),
  };
}

function swingKw(range: MeteredRange | undefined): number {
  return range ? Math.max(range.grace * FIRST_SWING_KW, MARGIN * (range.highestKw - range.lowestKw)) : FIRST_SWING_KW;
}

export function boundedProfile(profile: NetProfile, range: MeteredRange | undefined): NetProfile {
  const mostKw = swingKw(range);
  const shiftKw = profile.shiftKw.map((kw) => clamp(kw, -mostKw, mostKw));
  const allowedKw = MARGIN * ((range?.varyingKw ?? 0) + (range?.grace ?? 1) * FIRST_VARYING_KW);
  const share = Math.min(1, (allowedKw * BINS_AHEAD) / sum(shiftKw.map(Math.abs)) || 0);
  return {
    startMs: profile.startMs,
    shiftKw: share < 1 ? shiftKw.map((kw) => kw * share) : shiftKw,
    knownKw: profile.knownKw?.map((kw) => clamp(kw, 0, Math.min(allowedKw, mostKw))),
  };
}

export function boundedShiftKwh(shiftKwh: number, range: MeteredRange | undefined, hours: number): number {
  return Math.min(shiftKwh, swingKw(range) * hours);
}
