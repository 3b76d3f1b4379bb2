// The power that an energy counter shows. It moves in steps, so power is taken over enough time or enough steps.
import { HOUR_MS, MINUTE_MS, SECOND_MS } from '../../common/time';
import { SLOWEST_PERIOD_MS } from './report-timing';

const WINDOW_MS = MINUTE_MS;
/** A shorter window will do once it holds this many of the counter's smallest steps. */
const PRECISE_STEPS = 10;
const SHORT_WINDOW_MS = 20 * SECOND_MS;
/** Just after a start, a rough power is better than none. */
const FIRST_WINDOW_MS = 5 * SECOND_MS;
const RESOLUTIONS_KWH = [1, 0.1, 0.01];
const FINEST_KWH = 0.001;

export interface CounterReading {
  kwh: number;
  atMs: number;
}

export interface CounterRate {
  watchedSinceMs: number;
  /** The changes that the power is taken over, oldest first. */
  changes: CounterReading[];
  resolutionKwh: number;
}

function resolutionOf(kwh: number): number {
  return RESOLUTIONS_KWH.find((step) => Math.abs(kwh / step - Math.round(kwh / step)) < 1e-4) ?? FINEST_KWH;
}

/** `ageMs` is how long the counter has already shown this reading. */
export function startRate({ kwh, atMs }: CounterReading, ageMs = 0): CounterRate {
  return { watchedSinceMs: atMs, changes: [{ kwh, atMs: atMs - ageMs }], resolutionKwh: resolutionOf(kwh) };
}

export function addToRate(rate: CounterRate, reading: CounterReading): void {
  const { changes } = rate;
  if (reading.kwh === changes.at(-1)?.kwh) return;
  rate.resolutionKwh = Math.min(rate.resolutionKwh, resolutionOf(reading.kwh));
  changes.push(reading);
  while (changes.length > 2) {
    const [oldest, next] = changes as [CounterReading, CounterReading];
    const spanMs = reading.atMs - next.atMs;
    // Two readings alone may be a slow integration catching up.
    const isShortWindow = spanMs >= SHORT_WINDOW_MS && changes.length > 3;
    const isPrecise = Math.abs(reading.kwh - next.kwh) >= PRECISE_STEPS * rate.resolutionKwh;
    const wasIdle = next.atMs - oldest.atMs > 2 * WINDOW_MS;
    if (spanMs < WINDOW_MS && !(isShortWindow && (isPrecise || wasIdle))) break;
    changes.shift();
  }
}

export function rateKw({ changes, watchedSinceMs }: CounterRate, nowMs: number): number | undefined {
  const [first, last] = [changes[0], changes.at(-1)] as [CounterReading, CounterReading];
  const [spanMs, quietMs] = [last.atMs - first.atMs, nowMs - last.atMs];
  if (spanMs < FIRST_WINDOW_MS)
    return nowMs - watchedSinceMs >= WINDOW_MS || quietMs > SLOWEST_PERIOD_MS ? 0 : undefined;
  const kw = ((last.kwh - first.kwh) * HOUR_MS) / spanMs;
  const gapMs = spanMs / (changes.length - 1);
  // A counter that is overdue shows that the flow has fallen: at most one more step fits in the quiet time.
  return quietMs > Math.max(2 * gapMs, spanMs) ? (kw * gapMs) / quietMs : kw;
}
