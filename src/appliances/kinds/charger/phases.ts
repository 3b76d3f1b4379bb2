// Learns which phases a charger loads, from how the phase meters follow its own power.
import { sum } from '../../../common/numbers';
import { MINUTE_MS } from '../../../common/time';
import type { Phase } from '../../logic/limits/power-limit';

const CLEAR_STEP_KW = 1;
const STEADY_KW = 0.2;
const METER_LAG_MS = 2 * MINUTE_MS;
/** Of the step. With more than this unexplained, something else changed too. */
const TOLERANCE = 0.12;

interface PhaseSample {
  atMs: number;
  ownKw: number;
  phasesKw: readonly number[];
}

export interface PhaseWatch {
  /** From before the charger's power began to change. */
  before?: PhaseSample;
  /** The one before that, for a meter that is quicker than the charger's sensor. */
  earlier?: PhaseSample;
}

function phaseBetween(before: PhaseSample | undefined, now: PhaseSample): Phase | undefined {
  const stepKw = now.ownKw - (before?.ownKw ?? now.ownKw);
  if (Math.abs(stepKw) < CLEAR_STEP_KW) return undefined;
  const shares = now.phasesKw.map((kw, index) => (kw - (before?.phasesKw[index] ?? 0)) / stepKw);
  const loaded = shares.map((share) => Number(share > 2 * TOLERANCE));
  const count = sum(loaded);
  if (count === 0 || shares.some((share, index) => Math.abs(share - (loaded[index] as number) / count) > TOLERANCE))
    return undefined;
  // On two phases it is safest counted in full against each.
  return count === 1 ? (String(loaded.indexOf(1) + 1) as Phase) : count === 3 ? 'all' : 'unknown';
}

/** Returns the phase when a step in the charger's power has just shown it. */
export function learnPhase(watch: PhaseWatch, now: PhaseSample): Phase | undefined {
  const { before = now, earlier } = watch;
  const phase = phaseBetween(before, now) ?? phaseBetween(earlier, now);
  const isChanging = Math.abs(now.ownKw - before.ownKw) > STEADY_KW;
  if (phase || !isChanging || Math.abs(now.atMs - before.atMs) > METER_LAG_MS)
    Object.assign(watch, { before: now, earlier: isChanging ? undefined : before });
  return phase;
}
