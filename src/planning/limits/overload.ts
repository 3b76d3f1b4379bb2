import { MINUTE_MS } from '../../common/time';

/** Less than this over a limit is rounding. */
const TOLERANCE_KW = 0.005;
/** Loads and batteries have given way by then, so a longer overload is a problem. */
const LASTING_MS = MINUTE_MS;

/** Since when a limit has been passed without a break. Undefined while it holds. */
export function overloadSinceMs(sinceMs: number | undefined, overKw: number, nowMs: number): number | undefined {
  return overKw > TOLERANCE_KW ? Math.min(sinceMs ?? nowMs, nowMs) : undefined;
}

export function isLasting(sinceMs: number | undefined, nowMs: number): boolean {
  return sinceMs !== undefined && nowMs - sinceMs > LASTING_MS;
}
