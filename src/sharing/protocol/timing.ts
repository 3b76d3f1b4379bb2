// Every wait of the protocol, as a multiple of the time that one answer may take.
import { MINUTE_MS, type Slot } from '../../common/time';

/** Late requests are gathered for this part of a reply time, so that a crowd of them costs one division. */
export const LATE_BATCH = 0.1;

/** Clocks may differ by this much before a message counts as being for another time. */
export function skewToleranceMs(replyMs: number): number {
  return Math.max(2 * MINUTE_MS, 2 * replyMs);
}

/** The offer is repeated for homes that start or reconnect within the slot. */
export function offerRepeatMs(replyMs: number): number {
  return 12 * replyMs;
}

/** A home asks again when its grant has not come. */
export function requestRetryMs(replyMs: number): number {
  return 3 * replyMs;
}

/** How long a slot's booking waits for missing reports, and a home for a missing offer. */
export function patienceMs(replyMs: number, { startMs, endMs }: Slot): number {
  return Math.min(14 * replyMs, (endMs - startMs) / 2);
}
