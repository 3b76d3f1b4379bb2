import { HOUR_MS, type Slot } from '../../common/time';
import { firstIndexAfter, type PriceSlot, pricesDuring } from '../../tariff/logic/price-slot';
import { type PriceKnowledge, priceGuesser } from '../forecast/price-guess';

const HORIZON_HOURS = 36;
const SLOT_BY_SLOT_HOURS = 1;
const EVERY_PRICE_HOURS = 12;

/** One or more whole slots, planned as one. */
export type Step = Required<PriceSlot>;

/** When the price next changes, or becomes known or unknown. At most `endMs`. */
function unchangedUntil(rows: readonly PriceSlot[], startMs: number, endMs: number): number {
  let index = firstIndexAfter(rows, startMs);
  const first = rows[index];
  if (!first || first.startMs > startMs) return Math.min(endMs, first?.startMs ?? endMs);
  let reachedMs = startMs;
  for (let row: PriceSlot | undefined = first; row && reachedMs < endMs; row = rows[++index]) {
    if (row.startMs > reachedMs || row.importPrice !== first.importPrice || row.exportPrice !== first.exportPrice)
      break;
    reachedMs = row.endMs;
  }
  return Math.min(reachedMs, endMs);
}

/** Slots are joined within an hour where that hides no price that anyone acts on. */
function spanFrom(startMs: number, slot: Slot, published: readonly PriceSlot[], outlookHours: number): Slot {
  const slotMs = slot.endMs - slot.startMs;
  const leadHours = (startMs - slot.startMs) / HOUR_MS;
  if (leadHours < SLOT_BY_SLOT_HOURS) return { startMs, endMs: startMs + slotMs };
  const hourEndMs = startMs - (startMs % HOUR_MS) + HOUR_MS;
  const isFar = leadHours >= Math.max(EVERY_PRICE_HOURS, outlookHours);
  const untilMs = isFar ? hourEndMs : unchangedUntil(published, startMs, hourEndMs);
  return { startMs, endMs: startMs + Math.max(1, Math.floor((untilMs - startMs) / slotMs)) * slotMs };
}

/** The running slot and the time after it, with published prices or else guessed ones. */
export function stepsAhead(knowledge: PriceKnowledge, slot: Slot, outlookHours: number): Step[] {
  const { published } = knowledge;
  const steps: Step[] = [];
  let lastKnown: PriceSlot = { ...slot, importPrice: 0, exportPrice: 0 };
  let guess: ReturnType<typeof priceGuesser> | undefined;
  for (let startMs = slot.startMs; startMs < slot.startMs + Math.max(HORIZON_HOURS, outlookHours) * HOUR_MS; ) {
    const span = spanFrom(startMs, slot, published, outlookHours);
    let prices = pricesDuring(published, span);
    const isKnown = prices !== undefined;
    if (!prices) {
      guess ??= priceGuesser(knowledge, lastKnown);
      prices = guess(span);
    }
    const isEstimated = !isKnown || published[firstIndexAfter(published, startMs)]?.isEstimated === true;
    const { importPrice, exportPrice } = prices;
    const step = { startMs, endMs: span.endMs, importPrice, exportPrice, isEstimated };
    if (isKnown) {
      lastKnown = step;
      guess = undefined;
    }
    steps.push(step);
    startMs = span.endMs;
  }
  return steps;
}
