import { sum } from '../../../common/numbers';
import { HOUR_MS, type Slot } from '../../../common/time';
import { hasRoom, meanPrice, type PriceView, type Run, STEP_MS, spreadAt } from '../../logic/plan/price-view';
import { BIN_MS, type Profile } from './profile';

/** Sun and load surprise in spells of about this length, so starts within one share their luck. */
const SPELL_MS = HOUR_MS;
/** The part of a cycle's surprise that shows as it starts: about the energy of its first quarter of an hour. */
const SEEN_SHARE = 1 / 3;
const TIE = 1e-12;
const NEVER = Number.POSITIVE_INFINITY;

export interface Start {
  startMs: number;
  /** Expected, for a kWh of the cycle. */
  price: number;
}

interface Candidate extends Start {
  /** By then its price will look this much better or worse, at even odds. */
  luck: number;
}

export function cycleRuns({ binsKwh }: Profile, startMs: number): Run[] {
  return binsKwh.map((kwh, bin) => ({
    startMs: startMs + bin * BIN_MS,
    endMs: startMs + (bin + 1) * BIN_MS,
    kw: (kwh * HOUR_MS) / BIN_MS,
  }));
}

const spellOf = (timeMs: number): number => Math.floor(timeMs / SPELL_MS);

/** For a kWh of the cycle. Its peak is kept free throughout. */
function rentOf({ rentAt }: PriceView, { binsKwh, longestMs, peakKw }: Profile, startMs: number): number {
  let rent = 0;
  for (let timeMs = startMs; rentAt && timeMs < startMs + longestMs; timeMs += STEP_MS) rent += rentAt(timeMs, peakKw);
  return rent === 0 ? 0 : (rent * peakKw * STEP_MS) / HOUR_MS / sum(binsKwh);
}

function candidateAt(view: PriceView, profile: Profile, startMs: number, nowMs: number): Candidate {
  const runs = cycleRuns(profile, startMs);
  const kw = sum(runs.map((run) => run.kw));
  // The running spell has shown its luck already.
  const isOpen = kw > 0 && spellOf(startMs) > spellOf(nowMs);
  const spread = isOpen ? sum(runs.map((run) => run.kw * spreadAt(view.outlook, run.startMs))) / kw : 0;
  return { startMs, price: meanPrice(view, runs) + rentOf(view, profile, startMs), luck: SEEN_SHARE * spread };
}

function laterStartsMs({ startMs, endMs }: Slot): number[] {
  const timesMs: number[] = [];
  for (let timeMs = (Math.floor(startMs / STEP_MS) + 1) * STEP_MS; timeMs < endMs; timeMs += STEP_MS)
    timesMs.push(timeMs);
  return [...timesMs, endMs];
}

/**
 * What a cycle that waits can expect to pay. That is less than its cheapest start promises, since it will take a
 * spell that turns out well and let a poor one pass. Optimal stopping, backwards from the last spell.
 */
function priceOfWaiting(candidates: readonly Candidate[]): number {
  let [ifLucky, ifUnlucky] = [NEVER, NEVER];
  for (let index = candidates.length - 1; index >= 0; index--) {
    const candidate = candidates[index] as Candidate;
    ifLucky = Math.min(ifLucky, candidate.price - candidate.luck);
    ifUnlucky = Math.min(ifUnlucky, candidate.price + candidate.luck);
    const before = candidates[index - 1];
    if (before && spellOf(before.startMs) === spellOf(candidate.startMs)) continue;
    ifLucky = (ifLucky + ifUnlucky) / 2;
    ifUnlucky = ifLucky;
  }
  return ifLucky;
}

/** When within `starts` to begin a whole cycle: at once unless waiting pays, and else at the earliest cheapest time. */
export function bestStart(view: PriceView, profile: Profile, starts: Slot): Start {
  const fits = (startMs: number): boolean =>
    hasRoom(view, { startMs, endMs: startMs + profile.longestMs }, profile.peakKw);
  const later = laterStartsMs(starts)
    .filter(fits)
    .map((startMs) => candidateAt(view, profile, startMs, starts.startMs));
  const atOnce = candidateAt(view, profile, starts.startMs, starts.startMs);
  const price = priceOfWaiting(later);
  if (later.length === 0 || (fits(starts.startMs) && atOnce.price <= price + TIE)) return atOnce;
  // A start that even luck would not make worth taking must not be announced.
  const cheapest = later
    .filter((candidate) => candidate.price - candidate.luck <= price + TIE)
    .reduce((best, candidate) => (candidate.price < best.price - TIE ? candidate : best));
  return { startMs: cheapest.startMs, price };
}
