import { roundTo } from '../../common/numbers';
import { HOUR_MS, type Slot } from '../../common/time';
import { type Future, marginalPrices, priceSpread } from '../battery/local-prices';
import type { PlannedStep } from '../battery/plan';
import type { Outlook } from './terms';

const BANDS_KW = [0.25, 0.5, 1, 1.5, 2, 2.5, 3, 4, 6, 11];
/** About what a dishwasher, a washing machine or a dryer draws while it heats. */
const SPREAD_KW = 2;
export const MAX_OUTLOOK_SLOTS = 600;
/** Prices on the wire keep this many digits of their level. */
const DIGITS = 4;
/** What a kW adds to the price, as a part of its level, while neighbours wait too. It spreads them over like slots. */
const CROWDING_PER_KW = 0.002;

export interface Crowd {
  /** How many kW the site takes for each kW that one home takes, since its neighbours see the same prices. */
  multiple: number;
  priceLevel: number;
}

export function decimalsFor(priceLevel: number): number {
  return Math.max(0, DIGITS - Math.ceil(Math.log10(priceLevel)));
}

/** One row of an outlook. */
export function bandPrices(
  planned: PlannedStep,
  futures: readonly Future[],
  { multiple, priceLevel }: Crowd,
): number[] {
  const decimals = decimalsFor(priceLevel);
  const crowding = CROWDING_PER_KW * priceLevel * (1 - 1 / multiple);
  const { importPrice, exportPrice, limitKwh } = planned.stage;
  const ceiling = Math.max(importPrice, exportPrice) + (Number.isFinite(limitKwh) ? priceLevel : 0);
  const edgesKw = BANDS_KW.map((kw) => kw * multiple);
  return marginalPrices(planned, futures, edgesKw).map((price, band) =>
    roundTo(Math.min(price, ceiling) + crowding * (BANDS_KW[band - 1] ?? 0), decimals),
  );
}

/** The running slot, and every slot that begins within the given hours. */
function slotCountOf({ startMs, endMs }: Slot, hours: number): number {
  return Math.min(MAX_OUTLOOK_SLOTS, 1 + Math.floor((hours * HOUR_MS) / (endMs - startMs) + 1e-9));
}

export function shownSteps(plan: readonly PlannedStep[], slot: Slot, hours: number): PlannedStep[] {
  const endMs = slot.startMs + slotCountOf(slot, hours) * (slot.endMs - slot.startMs);
  return plan.filter(({ step }) => step.startMs < endMs);
}

export function outlookOf(
  shown: readonly PlannedStep[],
  futures: readonly Future[][],
  { slot, hours }: { slot: Slot; hours: number },
  crowd: Crowd,
): Outlook {
  const slotMs = slot.endMs - slot.startMs;
  const slotCount = slotCountOf(slot, hours);
  const prices: number[][] = [];
  const spreads: number[] = [];
  shown.forEach((planned, index) => {
    const met = futures[index] as Future[];
    const row = bandPrices(planned, met, crowd);
    const spread = roundTo(priceSpread(planned, met, SPREAD_KW * crowd.multiple), decimalsFor(crowd.priceLevel));
    while (prices.length < Math.min(slotCount, (planned.step.endMs - slot.startMs) / slotMs)) {
      prices.push(row);
      spreads.push(spread);
    }
  });
  return { startMs: slot.startMs, slotMs, bandsKw: BANDS_KW, prices, spreads };
}
