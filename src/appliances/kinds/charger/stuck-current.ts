// A charger that goes on drawing more than it is set to cannot be turned down, so a limit must stop it.
import { MINUTE_MS } from '../../../common/time';
import { isConfirmedOn } from '../../logic/plug';
import type { Flexible } from '../flexible/memory';

/** A high voltage, and a sensor that shows whole kW, explain this much. */
const TOLERATED = { share: 1.1, kw: 0.5 };
/** A charger behind a cloud has followed by then. */
const FOLLOWING_MS = 3 * MINUTE_MS;
/** Only another start shows whether it follows again, and each may overload the fuse. */
const RETRY_MS = 30 * MINUTE_MS;

export interface Overdraw {
  kw: number;
  sinceMs: number;
  seenAtMs: number;
}

/** Call it after each reading, with what it last returned. */
export function watchOverdraw(last: Overdraw | undefined, charger: Flexible, nowMs: number): Overdraw | undefined {
  const { plug, setpoint } = charger.memory;
  const { powerKw, isPresent } = charger.readings;
  const recent = last && isPresent !== false && Math.abs(nowMs - last.seenAtMs) < RETRY_MS ? last : undefined;
  if (!setpoint || !isConfirmedOn(plug)) return stuckKw(recent) > 0 ? recent : undefined;
  if (powerKw === undefined) return recent;
  if (powerKw <= TOLERATED.share * setpoint.kw + TOLERATED.kw) return undefined;
  const isSame = recent && powerKw > recent.kw - TOLERATED.kw;
  return isSame ? { ...recent, seenAtMs: nowMs } : { kw: powerKw, sinceMs: nowMs, seenAtMs: nowMs };
}

/** The least that it draws while it is on. Zero for one that follows its setpoint. */
export function stuckKw(overdraw: Overdraw | undefined): number {
  return overdraw && overdraw.seenAtMs - overdraw.sinceMs >= FOLLOWING_MS ? overdraw.kw : 0;
}
