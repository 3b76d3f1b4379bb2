// The reserve ahead of a power cut, and during one.
import { HOUR_MS, MINUTE_MS, type Slot } from '../../common/time';

export interface Outage extends Slot {
  /** What to have stored at its start. */
  reserveKwh: number;
}

/** Cuts often begin early, and a battery takes its last part slowly. */
const READY_EARLY_MS = 30 * MINUTE_MS;
const ASSUMED_SHARE_OF_POWER = 0.75;
/** Without the grid's help, what is stored and what the sun adds must be kept from this long before. */
const SOLAR_ONLY_LEAD_MS = 12 * HOUR_MS;

export function runningOutage(outages: readonly Outage[], nowMs: number): Outage | undefined {
  return outages.find(({ startMs, endMs }) => startMs <= nowMs && nowMs < endMs);
}

/** The least that must be stored now to reach the outage's reserve in time. `fillKw` is what the grid can add. */
export function neededNowKwh({ startMs, reserveKwh }: Outage, nowMs: number, fillKw: number): number {
  if (nowMs >= startMs) return 0;
  if (fillKw <= 0) return startMs - nowMs <= SOLAR_ONLY_LEAD_MS ? reserveKwh : 0;
  const hoursLeft = Math.max(0, startMs - READY_EARLY_MS - nowMs) / HOUR_MS;
  return Math.max(0, reserveKwh - hoursLeft * fillKw * ASSUMED_SHARE_OF_POWER);
}
