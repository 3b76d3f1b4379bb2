// Readings that cannot all be true. Each finding stands until a reading shows the opposite.
import { MINUTE_MS } from '../../common/time';

export const CONTRADICTIONS = [
  'meter-reversed',
  'load-negative',
  'pv-negative',
  'night-export',
  'export-over-pv',
] as const;
export type Contradiction = (typeof CONTRADICTIONS)[number];

/** Longer than most sensors lag behind each other. */
const LASTING_MS = 15 * MINUTE_MS;
/** Above an inverter's standby draw, and a clamp's error. */
const NOISE_KW = 0.2;
const REVERSED_STARTS = 2;

export interface PlausibilitySample {
  atMs: number;
  /** Without the battery. */
  netKw?: number;
  loadKw?: number;
  pvKw?: number;
  isNight(): boolean;
  /** From `watchResponse`. */
  responsePerKw?: number;
}

export interface Plausibility {
  found: Contradiction[];
  /** Since when the readings have said otherwise than `found`. */
  opposedSinceMs: Partial<Record<Contradiction, number>>;
  reversedStarts: number;
}

const isNegative = (kw: number | undefined): boolean | undefined =>
  kw === undefined || Math.abs(kw) <= NOISE_KW ? undefined : kw < 0;

function exportsAtNight({ netKw, pvKw = 0, isNight }: PlausibilitySample, isFound: boolean): boolean | undefined {
  if (netKw === undefined) return undefined;
  const isUnexplained = netKw + Math.max(0, pvKw) < -NOISE_KW / 2;
  if (isUnexplained === isFound || !isNight()) return undefined;
  return isUnexplained || (netKw > 0 || pvKw > NOISE_KW ? false : undefined);
}

function exportsOverPv({ netKw, pvKw }: PlausibilitySample): boolean | undefined {
  if (netKw === undefined || pvKw === undefined || pvKw <= NOISE_KW) return undefined;
  if (-netKw > 1.1 * pvKw + 2 * NOISE_KW) return true;
  return netKw < 0 ? false : undefined;
}

/** Updates the findings in place. Returns true when a sensor that was the wrong way round has been turned. */
export function checkPlausibility(state: Plausibility, sample: PlausibilitySample): boolean {
  const { found, opposedSinceMs } = state;
  const { atMs, responsePerKw = 0 } = sample;
  let isTurned = false;

  function judge(kind: Contradiction, isSo: boolean | undefined, lastingMs = LASTING_MS): void {
    const isOpposed = isSo !== undefined && isSo !== found.includes(kind);
    const sinceMs = isOpposed ? Math.min(atMs, opposedSinceMs[kind] ?? atMs) : undefined;
    opposedSinceMs[kind] = sinceMs;
    if (sinceMs === undefined || atMs - sinceMs < lastingMs) return;
    opposedSinceMs[kind] = undefined;
    if (isSo) found.push(kind);
    else found.splice(found.indexOf(kind), 1);
    isTurned ||= !isSo && kind !== 'night-export' && kind !== 'export-over-pv';
  }

  // A late plug may show a start just as the run ends. The power then falls too, but not to an export.
  const isExporting = (sample.netKw ?? 0) + (sample.pvKw ?? 0) < -NOISE_KW;
  if (isExporting && Math.abs(responsePerKw + 1) < 0.25 && ++state.reversedStarts >= REVERSED_STARTS)
    judge('meter-reversed', true, 0);
  if (Math.abs(responsePerKw - 1) < 0.25) {
    state.reversedStarts = 0;
    judge('meter-reversed', false, 0);
  }
  judge('load-negative', isNegative(sample.loadKw));
  judge('pv-negative', isNegative(sample.pvKw));
  judge('night-export', exportsAtNight(sample, found.includes('night-export')));
  judge('export-over-pv', exportsOverPv(sample));
  return isTurned;
}

/** Whether the export that the readings show may in truth be import. */
export function isExportInDoubt(found: readonly Contradiction[]): boolean {
  return found.some((kind) => kind === 'meter-reversed' || kind === 'load-negative' || kind === 'night-export');
}
