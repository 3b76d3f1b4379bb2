import { DAY_MS, MINUTE_MS } from '../../common/time';

/** A meter that has not shown a switching by now never will: something else changed at the same time. */
const METER_LAG_MS = 2 * MINUTE_MS;
/** A meter may also show a switching this much sooner than the appliance does. */
const METER_LEAD_MS = 1.5 * MINUTE_MS;
/** A counter's power is a mean over up to this long, and wavers by its last digit. */
const COUNTER_MEAN_MS = 1.25 * MINUTE_MS;
const COUNTER_CALM_MS = 5 * MINUTE_MS;
const NOTICEABLE_KW = 0.2;
const PEAK_MEMORY_MS = 3 * DAY_MS;

/** What a meter shows without the appliances that we switch. */
export interface BaseLoad {
  /** What a start must reckon with. */
  kw: number;
  /** The least that it can be, since only an overload that is certain may stop anything. */
  leastKw: number;
  /** The highest of the past days, fading. */
  peakKw: number;
  /** The last readings at which the meter and the appliances agreed. */
  agreed?: { meterKw: number; drawnKw: number; atMs: number };
  disagreesSinceMs?: number;
  /** What it was before it last changed. */
  earlier?: { kw: number; atMs: number };
  /** For a counter: its latest readings. */
  recent?: { baseKw: number; drawnKw: number; atMs: number }[];
}

export function createBaseLoad(): BaseLoad {
  return { kw: 0, leastKw: 0, peakKw: 0 };
}

/** A clock that was set back must not make it grow. */
function fadedPeakKw({ peakKw, agreed }: BaseLoad, nowMs: number): number {
  return peakKw * Math.exp(Math.min(0, (agreed?.atMs ?? nowMs) - nowMs) / PEAK_MEMORY_MS);
}

/**
 * A meter lags behind a plug. Until it shows a switching, the difference between them is not a change in base load.
 * Once the meter is lost, a start reckons with `usualKw`.
 */
export function trackBaseLoad(
  base: BaseLoad,
  meterKw: number | undefined,
  drawnKw: number,
  nowMs: number,
  usualKw = 0,
): void {
  if (meterKw === undefined) {
    if (Math.abs(nowMs - (base.agreed?.atMs ?? 0)) >= METER_LAG_MS)
      Object.assign(base, { kw: Math.max(0, usualKw), leastKw: 0, agreed: undefined });
    return;
  }
  const { agreed = { meterKw, drawnKw, atMs: nowMs } } = base;
  const switchedKw = drawnKw - agreed.drawnKw;
  const shownKw = meterKw - agreed.meterKw;
  // A meter that has risen is not behind, and waiting for it would hide an overload.
  const hasRisenInstead = switchedKw < 0 && shownKw > NOTICEABLE_KW;
  const { earlier } = base;
  const wasAhead =
    earlier &&
    Math.abs(nowMs - earlier.atMs) <= METER_LEAD_MS &&
    Math.abs(meterKw - drawnKw - earlier.kw) < Math.abs(switchedKw) / 4;
  if (Math.abs(switchedKw) > NOTICEABLE_KW && shownKw / switchedKw < 0.5 && !hasRisenInstead && !wasAhead) {
    base.disagreesSinceMs = Math.min(base.disagreesSinceMs ?? nowMs, nowMs);
    base.kw = meterKw - agreed.drawnKw;
    base.leastKw = Math.min(base.kw, meterKw - drawnKw);
    if (nowMs - base.disagreesSinceMs < METER_LAG_MS) return;
  }
  if (Math.abs(shownKw - switchedKw) > NOTICEABLE_KW)
    base.earlier = { kw: agreed.meterKw - agreed.drawnKw, atMs: nowMs };
  base.kw = meterKw - drawnKw;
  base.leastKw = base.kw;
  base.peakKw = Math.max(base.kw, fadedPeakKw(base, nowMs));
  base.agreed = { meterKw, drawnKw, atMs: nowMs };
  base.disagreesSinceMs = undefined;
}

/**
 * The same for an energy counter, whose power is too rough to tell a switching by. A start reckons with the highest
 * base load of the last minutes, and only what the appliances cannot have caused stops one.
 */
export function trackCountedBaseLoad(base: BaseLoad, meterKw: number, drawnKw: number, nowMs: number): void {
  const kept = (base.recent ?? []).filter(({ atMs }) => atMs < nowMs && nowMs - atMs < COUNTER_CALM_MS);
  const averaged = kept.filter(({ atMs }) => nowMs - atMs <= COUNTER_MEAN_MS);
  const mostDrawnKw = Math.max(drawnKw, ...averaged.map((reading) => reading.drawnKw));
  base.leastKw = meterKw - mostDrawnKw;
  base.recent = [...kept, { baseKw: base.leastKw, drawnKw, atMs: nowMs }];
  base.kw = Math.max(...base.recent.map(({ baseKw }) => baseKw));
  base.peakKw = Math.max(base.kw, fadedPeakKw(base, nowMs));
  base.agreed = { meterKw, drawnKw, atMs: nowMs };
}
