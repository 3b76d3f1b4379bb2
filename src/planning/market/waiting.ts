import { seedOf } from '../../common/random';
import { HOUR_MS, hoursOf, type Slot } from '../../common/time';
import type { Flexibility, HomeQueues, Parcel } from '../lyapunov/queues';
import type { Grant, Outlook, Terms } from './terms';

/** Homes' views of a price differ by up to this part of its level: enough to part them, too little to cost much. */
const TIE_SHARE = 0.001;
/** Longer than most cheap periods' first hours, so a home's favourite times lie together and its loads do not flip. */
const TIE_PERIOD_MS = 5 * HOUR_MS;
/** Waiting starts only for a gain of this part of the price level. */
const WORTHWHILE_SHARE = 0.005;

/** The size of prices around now, in any currency. Never zero. */
export function priceLevelOf({ queueRule }: Pick<Terms, 'queueRule'>): number {
  return Math.max(Math.abs(queueRule.highestPrice), Math.abs(queueRule.lowestPrice));
}

/** A small amount to add to the price of each slot of the outlook: a wave whose phase is the home's own. */
export function tieBreaker(terms: Terms, homeId: string): (slotIndex: number) => number {
  const { startMs, slotMs } = terms.outlook;
  // The golden ratio spreads ids that differ only in their last character.
  const phase = (seedOf(homeId) * 0.618033988749895) % 1;
  const size = 2 * TIE_SHARE * priceLevelOf(terms);
  return (slotIndex) => size * (Math.abs((((startMs + slotIndex * slotMs) / TIE_PERIOD_MS + phase) % 1) - 0.5) - 0.25);
}

/** What each band costs in the running slot. The grant knows what the neighbours asked for. */
export function runningPrices({ bandsKw, prices }: Outlook, grant: Grant | undefined): number[] {
  if (grant?.bandPrices?.length === bandsKw.length) return grant.bandPrices;
  const expected = prices[0] ?? [];
  return grant
    ? expected.map((price, band) => (band === 0 ? grant.expectedPrice : Math.max(price, grant.expectedPrice)))
    : expected;
}

/** A home's waiting load in one slot, with what has just arrived as the last parcel. */
export interface Waiting {
  slot: Slot;
  parcels: Parcel[];
  flexibility: Flexibility;
}

function delaySlotsOf({ slot, flexibility }: Waiting): number {
  return Math.floor(flexibility.maxDelayHours / hoursOf(slot) + 1e-9);
}

/** What must run now for every deadline to hold, if each later slot takes at most what `roomKwh` says. */
function leftForNowKwh(waiting: Waiting, roomKwh: (slotIndex: number) => number): number {
  const { slot, parcels } = waiting;
  const delaySlots = delaySlotsOf(waiting);
  const totalKwh = parcels.reduce((total, { kwh }) => total + kwh, 0);
  let owedKwh = 0;
  let laterKwh = 0;
  let nowKwh = 0;
  let slotIndex = 1;
  for (const { arrivedMs, kwh } of parcels) {
    const lastIndex = delaySlots + Math.floor((arrivedMs - slot.startMs) / (slot.endMs - slot.startMs));
    for (; slotIndex <= lastIndex && laterKwh < totalKwh; slotIndex++) laterKwh += roomKwh(slotIndex);
    owedKwh += kwh;
    nowKwh = Math.max(nowKwh, owedKwh - laterKwh);
  }
  return nowKwh;
}

/** What cannot wait another slot. The deadline holds even where that takes more than the power limit. */
export function dueKwhOf(waiting: Waiting, queues: HomeQueues): number {
  if (waiting.flexibility.maxDelayHours === Number.POSITIVE_INFINITY) return 0;
  const slotKwh = waiting.flexibility.maxKw * hoursOf(waiting.slot);
  const dueKwh = leftForNowKwh(waiting, () => slotKwh);
  if (queues.worstBurstKwh === 0) return dueKwh;
  // Load has come faster than it can be served before, so room is kept for that to happen again.
  const totalKwh = waiting.parcels.reduce((total, { kwh }) => total + kwh, 0);
  const crowdingKwh = totalKwh + 2 * queues.worstBurstKwh - slotKwh * delaySlotsOf(waiting);
  return Math.max(dueKwh, Math.min(crowdingKwh, slotKwh, totalKwh));
}

/** The merit order across time: a kWh runs now unless a cheaper place is free for it before its deadline. */
export function cheapestNowKwh(waiting: Waiting, terms: Terms, grant: Grant | undefined): number {
  const { bandsKw, prices } = terms.outlook;
  const { maxKw, homeId, maxDelayHours } = waiting.flexibility;
  const hours = hoursOf(waiting.slot);
  const tie = tieBreaker(terms, homeId);
  const edgeKwh = (band: number): number =>
    hours * (band === bandsKw.length - 1 ? maxKw : Math.min(maxKw, bandsKw[band] ?? 0));
  const roomBelow = (price: number, slotIndex: number): number => {
    const row = prices[slotIndex] ?? [];
    const limit = price - tie(slotIndex);
    let band = 0;
    while (band < row.length && (row[band] as number) < limit) band++;
    return edgeKwh(band - 1);
  };
  const hasBegun = waiting.parcels.some(({ arrivedMs }) => arrivedMs < waiting.slot.startMs);
  const nudge = tie(0) - (hasBegun ? 0 : WORTHWHILE_SHARE * priceLevelOf(terms));
  const seenHours = Math.min(maxDelayHours, (prices.length - 1) * hours);
  const seen = { ...waiting, flexibility: { ...waiting.flexibility, maxDelayHours: seenHours } };
  let servedKwh = 0;
  for (const [band, price] of runningPrices(terms.outlook, grant).entries()) {
    const wantedKwh = leftForNowKwh(seen, (slotIndex) => roomBelow(price + nudge, slotIndex));
    servedKwh = Math.max(servedKwh, Math.min(wantedKwh, edgeKwh(band)));
    if (wantedKwh <= edgeKwh(band)) break;
  }
  return servedKwh;
}
