import { sum } from '../../../common/numbers';
import { DAY_MS, hoursOf, MINUTE_MS, overlapMs, type Slot } from '../../../common/time';
import type { Outlook } from '../../../planning/market/terms';

/** Plans are made on this grid, whatever the length of the market's slots. */
export const STEP_MS = 15 * MINUTE_MS;

/** Waiting must save at least this share of the cost, or the appliance runs at once. */
const LEAST_GAIN = 0.005;

export interface Run extends Slot {
  kw: number;
}

/** What one appliance can expect to pay and to find free, after those that planned before it. */
export interface PriceView {
  outlook: Outlook;
  /** The power of those before it. They take the cheapest bands, so that no two count on the same surplus. */
  takenKwAt(timeMs: number): number;
  /** What the limits are expected to leave it. Absent without any. */
  roomKwAt?: ((timeMs: number) => number) | undefined;
  /** What a kWh of that room is worth to those who plan after it, and would have to go to dearer hours. */
  rentAt?: ((timeMs: number, kw: number) => number) | undefined;
  /** The time that it would lose to limits on a bad day from a moment on, if those before it keep to their plans. */
  lostMs?: ((fromMs: number) => number) | undefined;
  /** What the prices allowed for. Absent when they do not depend on it. */
  pull?: Pull | undefined;
}

/**
 * Stored energy is finite, so load that leaves its announced hours makes them cheaper and its new ones dearer. Prices
 * show that only in the next round. Until then a move costs in proportion to the square of the energy that is early
 * or late, so that a plan settles where it would otherwise swing.
 */
export interface Pull {
  announcedKwAt(timeMs: number): number;
  /** For each hour in which the energy still to come is 1 kWh off. */
  costPerKwh2: number;
}

export const stepOf = (timeMs: number): number => Math.floor(timeMs / STEP_MS);

/** Mean power in each step of the grid, by the step's number. */
export type StepPowers = Map<number, number>;

/** The first step begins at `nowMs`. */
export function addRuns(powers: StepPowers, runs: readonly Run[], nowMs: number, share = 1): StepPowers {
  for (const run of runs) {
    for (let step = stepOf(Math.max(nowMs, run.startMs)); step * STEP_MS < run.endMs; step++) {
      const span = { startMs: Math.max(nowMs, step * STEP_MS), endMs: (step + 1) * STEP_MS };
      powers.set(step, (powers.get(step) ?? 0) + (share * run.kw * overlapMs(run, span)) / (span.endMs - span.startMs));
    }
  }
  return powers;
}

/** For each step, the announced energy from that step on, scaled to what is needed. Undefined without a pull. */
export function announcedLeftKwh({ pull }: PriceView, steps: readonly Slot[], needKwh: number): number[] | undefined {
  if (!pull) return undefined;
  const leftKwh = steps.map((step) => pull.announcedKwAt(step.startMs) * hoursOf(step));
  for (let step = steps.length - 2; step >= 0; step--)
    leftKwh[step] = (leftKwh[step] as number) + (leftKwh[step + 1] as number);
  const [allKwh = 0] = leftKwh;
  return allKwh > needKwh / 2 ? leftKwh.map((kwh) => (kwh * needKwh) / allKwh) : undefined;
}

/** Beyond the outlook the latest known day repeats, or else its last slot. */
export function bandPricesAt({ startMs, slotMs, prices }: Outlook, timeMs: number): readonly number[] {
  const index = Math.max(0, Math.floor((timeMs - startMs) / slotMs));
  const slotsPerDay = Math.round(DAY_MS / slotMs);
  const daysBack = Math.max(0, Math.ceil((index - prices.length + 1) / slotsPerDay));
  return prices[index - daysBack * slotsPerDay] ?? prices.at(-1) ?? [];
}

/** Nothing more will be learned of the running slot. */
export function spreadAt({ startMs, slotMs, spreads }: Outlook, timeMs: number): number {
  const index = Math.floor((timeMs - startMs) / slotMs);
  return index > 0 ? (spreads?.[index] ?? 0) : 0;
}

/** The mean price of the power between two levels of its own. */
export function priceAt(view: PriceView, timeMs: number, fromKw: number, toKw: number): number {
  const { bandsKw } = view.outlook;
  const prices = bandPricesAt(view.outlook, timeMs);
  const takenKw = view.takenKwAt(timeMs);
  const lowKw = takenKw + fromKw;
  const highKw = Math.max(takenKw + toKw, lowKw + 1e-6);
  let cost = 0;
  let edgeKw = lowKw;
  for (let band = 0; band < prices.length && edgeKw < highKw; band++) {
    const upperKw = band === prices.length - 1 ? highKw : Math.min(highKw, bandsKw[band] ?? highKw);
    if (upperKw <= edgeKw) continue;
    cost += (upperKw - edgeKw) * (prices[band] ?? 0);
    edgeKw = upperKw;
  }
  return cost / (highKw - lowKw);
}

export function priceDuring(view: PriceView, span: Slot, fromKw: number, toKw: number): number {
  const { startMs, slotMs } = view.outlook;
  let total = 0;
  for (let timeMs = span.startMs; timeMs < span.endMs; ) {
    const slotEndMs = startMs + (Math.floor((timeMs - startMs) / slotMs) + 1) * slotMs;
    const endMs = Math.min(span.endMs, slotEndMs);
    total += (endMs - timeMs) * priceAt(view, timeMs, fromKw, toKw);
    timeMs = endMs;
  }
  return total / Math.max(1, span.endMs - span.startMs);
}

export function hasRoom({ roomKwAt }: PriceView, span: Slot, kw: number): boolean {
  if (!roomKwAt) return true;
  for (let timeMs = span.startMs; timeMs < span.endMs; timeMs = (stepOf(timeMs) + 1) * STEP_MS)
    if (roomKwAt(timeMs) < kw) return false;
  return true;
}

export function meanPrice(view: PriceView, runs: readonly Run[]): number {
  const kwh = sum(runs.map((run) => run.kw * hoursOf(run)));
  const cost = sum(runs.map((run) => run.kw * hoursOf(run) * priceDuring(view, run, 0, run.kw)));
  return kwh > 0 ? cost / kwh : 0;
}

export function isWorthWaiting(atOncePrice: number, plannedPrice: number): boolean {
  return atOncePrice - plannedPrice > LEAST_GAIN * Math.abs(atOncePrice) + 1e-9;
}

/** Adds a run to a sorted list, joining it to the last one where it carries on at the same power. */
export function appendRun(runs: Run[], run: Run): void {
  const last = runs.at(-1);
  if (last?.endMs === run.startMs && last.kw === run.kw) last.endMs = run.endMs;
  else runs.push(run);
}
