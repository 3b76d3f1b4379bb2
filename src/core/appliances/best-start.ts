import { HOUR_MS, type Slot } from '../time';
import { hasRoom, meanPrice, type PriceView, type Run, STEP_MS } from './price-view';
import { BIN_MS, type Profile } from './profile';

export function cycleRuns({ binsKwh }: Profile, startMs: number): Run[] {
  return binsKwh.map((kwh, bin) => ({
    startMs: startMs + bin * BIN_MS,
    endMs: startMs + (bin + 1) * BIN_MS,
    kw: (kwh * HOUR_MS) / BIN_MS,
  }));
}

/** The cheapest time within `starts` to begin a whole cycle: the earliest, among equals. */
export function bestStart(view: PriceView, profile: Profile, starts: Slot): number {
  const candidatesMs = [starts.startMs];
  for (let timeMs = (Math.floor(starts.startMs / STEP_MS) + 1) * STEP_MS; timeMs <= starts.endMs; timeMs += STEP_MS)
    candidatesMs.push(timeMs);
  candidatesMs.push(starts.endMs);
  let best = { startMs: starts.startMs, price: Number.POSITIVE_INFINITY };
  for (const startMs of candidatesMs) {
    if (!hasRoom(view, { startMs, endMs: startMs + profile.longestMs }, profile.peakKw)) continue;
    const price = meanPrice(view, cycleRuns(profile, startMs));
    if (price < best.price - 1e-12) best = { startMs, price };
  }
  return best.startMs;
}
