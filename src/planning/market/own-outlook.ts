// An outlook as one home should see it: without its own announced load, which it is free to move.
import { sum } from '../../common/numbers';
import { meanOver, type NetProfile } from '../forecast/announced';
import type { Grant, Outlook, OutlookStep, Terms } from './terms';
import { runningPrices, tieBreaker } from './waiting';

/**
 * Beside a battery, many hours have the same local price. Stored energy may run out, so those win in which the grid
 * is cheap too: this part of its difference from the mean is added.
 */
const FALLBACK_SHARE = 0.05;

export interface OwnLoad {
  /** The planned runs in the profile that the offer allowed for. */
  announced: NetProfile | undefined;
  /** What the request counted for the running slot. */
  requestedKw: number;
}

export interface SiteRoom {
  startMs: number;
  slotMs: number;
  /** For each slot, what the site's limit is expected to leave this home's appliances. */
  expectedKw: number[];
  /** The same on a bad day. */
  sureKw: number[];
}

/** The cost of an hour at `kw`, with prices by band. The last price has no upper edge. */
function costUpTo(bandsKw: readonly number[], prices: readonly number[], kw: number): number {
  let cost = 0;
  let edgeKw = 0;
  for (let band = 0; edgeKw < kw; band++) {
    const upperKw = band === prices.length - 1 ? kw : Math.min(kw, bandsKw[band] as number);
    cost += (upperKw - edgeKw) * (prices[band] as number);
    edgeKw = upperKw;
  }
  return cost;
}

/** Moves the bands down, so that they begin where the home's own load does. */
function withoutOwn(bandsKw: readonly number[], upper: number[], lower: readonly number[], ownKw: number): number[] {
  if (ownKw <= 0) return upper;
  const below = lower.length > 0 ? lower : upper.slice(0, 1);
  const costOf = (kw: number): number =>
    kw > ownKw ? costUpTo(bandsKw, upper, kw - ownKw) : -costUpTo(bandsKw, below, ownKw - kw);
  return bandsKw.map((toKw, band) => {
    const fromKw = bandsKw[band - 1] ?? 0;
    return (costOf(toKw) - costOf(fromKw)) / (toKw - fromKw);
  });
}

/** Calls back for each step with its first slot, and the home's announced power in it. */
function forEachStep(
  { startMs, slotMs, steps = [] }: Outlook,
  announced: NetProfile | undefined,
  visit: (step: OutlookStep, firstSlot: number, ownKw: number) => void,
): void {
  let slot = 0;
  for (const step of steps) {
    const span = { startMs: startMs + slot * slotMs, endMs: startMs + (slot + step.slotCount) * slotMs };
    visit(step, slot, announced ? meanOver(announced.shiftKw, announced.startMs, span) : 0);
    slot += step.slotCount;
  }
}

/** Each home's prices are also moved a little, so that homes with equal choices do not all make the same one. */
export function outlookFor(terms: Terms, grant: Grant | undefined, homeId: string, own?: OwnLoad): Outlook {
  const { steps = [], ...outlook } = terms.outlook;
  const { bandsKw } = outlook;
  const rows = [runningPrices(outlook, grant), ...outlook.prices.slice(1)];
  const tie = tieBreaker(terms, homeId);
  const nudges = rows.map((_, slot) => tie(slot));
  const meanImportPrice = sum(steps.map((step) => step.importPrice * step.slotCount)) / rows.length;
  forEachStep(terms.outlook, own?.announced, (step, firstSlot, ownKw) => {
    const isGranted = firstSlot === 0 && grant !== undefined;
    const upper = rows[firstSlot] as number[];
    const row = isGranted
      ? withoutOwn(bandsKw, upper, [], own?.requestedKw ?? 0)
      : withoutOwn(bandsKw, upper, step.lowerPrices, ownKw);
    const fallback = terms.battery ? FALLBACK_SHARE * (step.importPrice - meanImportPrice) : 0;
    for (let slot = firstSlot; slot < firstSlot + step.slotCount; slot++) {
      rows[slot] = row;
      nudges[slot] = (nudges[slot] as number) + fallback;
    }
  });
  return { ...outlook, prices: rows.map((row, slot) => row.map((price) => price + (nudges[slot] as number))) };
}

/** Undefined without a site limit, and under a coordinator that names no room. */
export function siteRoomFor({ outlook }: Terms, announced: NetProfile | undefined): SiteRoom | undefined {
  if (outlook.steps?.[0]?.sureKw === undefined) return undefined;
  const room: SiteRoom = { startMs: outlook.startMs, slotMs: outlook.slotMs, expectedKw: [], sureKw: [] };
  forEachStep(outlook, announced, ({ slotCount, freeKw = 0, sureKw = 0 }, _, ownKw) => {
    for (let slot = 0; slot < slotCount; slot++) {
      room.expectedKw.push(Math.max(sureKw, ownKw + freeKw));
      room.sureKw.push(sureKw);
    }
  });
  return room;
}
