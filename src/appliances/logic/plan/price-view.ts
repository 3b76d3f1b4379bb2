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

/** What one appliance can expect to pay, after those that planned before it. */
export interface PriceView {
  outlook: Outlook;
  /** They take the cheapest bands, so that no two appliances count on the same surplus. */
  taken: readonly Run[];
  /** What the home's power limit leaves for all its appliances. */
  roomKw: number;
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

export function takenKwAt({ taken }: PriceView, timeMs: number): number {
  let kw = 0;
  for (const run of taken) if (run.startMs <= timeMs && timeMs < run.endMs) kw += run.kw;
  return kw;
}

/** The mean price of the power between two levels of its own. */
export function priceAt(view: PriceView, timeMs: number, fromKw: number, toKw: number): number {
  const { bandsKw } = view.outlook;
  const prices = bandPricesAt(view.outlook, timeMs);
  const takenKw = takenKwAt(view, timeMs);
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

export function hasRoom(view: PriceView, span: Slot, kw: number): boolean {
  if (view.roomKw === Number.POSITIVE_INFINITY) return true;
  const isFreeAt = (timeMs: number): boolean => takenKwAt(view, timeMs) + kw <= view.roomKw;
  return view.taken.every((run) => overlapMs(run, span) === 0 || isFreeAt(Math.max(run.startMs, span.startMs)));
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
