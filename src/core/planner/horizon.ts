import { firstIndexAfter, type PriceSlot, pricesDuring } from '../prices/price-slot';
import { HOUR_MS, type Slot } from '../time';
import { type PriceKnowledge, priceGuesser } from './price-guess';

const HORIZON_HOURS = 36;
const SLOT_BY_SLOT_HOURS = 1;
const EVERY_PRICE_HOURS = 12;

/** One or more whole slots, planned as one. */
export type Step = Required<PriceSlot>;

/** True when the span is priced alike throughout, or not at all. */
function isUniform(rows: readonly PriceSlot[], startMs: number, endMs: number): boolean {
  let index = firstIndexAfter(rows, startMs);
  const first = rows[index];
  if (!first || first.startMs >= endMs) return true;
  let reachedMs = startMs;
  for (; reachedMs < endMs; index++) {
    const row = rows[index];
    if (!row || row.startMs > reachedMs) return false;
    if (row.importPrice !== first.importPrice || row.exportPrice !== first.exportPrice) return false;
    reachedMs = row.endMs;
  }
  return true;
}

/**
 * The running slot and the time after it, with prices. Short slots are joined into hours where that hides no price
 * that anyone acts on, which keeps a plan for 5-minute slots nearly as quick as one for hours.
 */
export function stepsAhead(knowledge: PriceKnowledge, slot: Slot, outlookHours: number): Step[] {
  const { published } = knowledge;
  const slotMs = slot.endMs - slot.startMs;
  const steps: Step[] = [];
  let lastKnown: PriceSlot = { ...slot, importPrice: 0, exportPrice: 0 };
  let guess: ReturnType<typeof priceGuesser> | undefined;
  for (let startMs = slot.startMs; startMs < slot.startMs + Math.max(HORIZON_HOURS, outlookHours) * HOUR_MS; ) {
    const leadHours = (startMs - slot.startMs) / HOUR_MS;
    const hourEndMs = startMs + Math.ceil((HOUR_MS - (startMs % HOUR_MS)) / slotMs) * slotMs;
    const isFar = leadHours >= Math.max(EVERY_PRICE_HOURS, outlookHours);
    const isJoined = isFar || (leadHours >= SLOT_BY_SLOT_HOURS && isUniform(published, startMs, hourEndMs));
    const span = { startMs, endMs: isJoined ? hourEndMs : startMs + slotMs };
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
