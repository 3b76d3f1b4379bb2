import { IANAZone } from 'luxon';
import { type PriceSlot, type Prices, pricesDuring } from '../prices/price-slot';
import { DAY_MS, HOUR_MS, MINUTE_MS, type Slot } from '../time';
import { meanBetween, type Series } from './series';

const DAYS_COMPARED = 14;
const WEIGHT_PER_DAY = 0.85;
const OTHER_KIND_OF_DAY_WEIGHT = 0.02;
const SURPRISE_LEFT_PER_HOUR = 0.95;
const MAX_CACHED_DAYS = 2000;

export interface PriceKnowledge {
  timeZone: string;
  published: readonly PriceSlot[];
  importPrices: Series;
  exportPrices: Series;
}

/** Asking the time zone database takes longer than a whole plan, so its answers are kept. */
const offsetsByZone = new Map<string, Map<number, number>>();

/** The offset at noon UTC: exact but for some hours around a clock change, which is enough for a guess. */
function offsetMs(timeZone: string, timeMs: number): number {
  const day = Math.floor(timeMs / DAY_MS);
  const known = offsetsByZone.get(timeZone)?.get(day);
  if (known !== undefined) return known;
  const offsets = offsetsByZone.get(timeZone) ?? new Map<number, number>();
  if (offsets.size >= MAX_CACHED_DAYS) offsets.clear();
  const offset = (IANAZone.create(timeZone).offset((day + 0.5) * DAY_MS) || 0) * MINUTE_MS;
  offsetsByZone.set(timeZone, offsets.set(day, offset));
  return offset;
}

/** Day 0 was a Thursday. */
const isWeekend = (localDay: number): boolean => localDay % 7 === 2 || localDay % 7 === 3;

function knownPrices(knowledge: PriceKnowledge, startMs: number, endMs: number): Prices | undefined {
  const importPrice = meanBetween(knowledge.importPrices, startMs, endMs);
  const exportPrice = meanBetween(knowledge.exportPrices, startMs, endMs);
  if (Number.isNaN(importPrice + exportPrice)) return pricesDuring(knowledge.published, { startMs, endMs });
  return { importPrice, exportPrice };
}

/** The mean at that local time of day, leaning on recent days of the same kind. */
function usualPrices(knowledge: PriceKnowledge, { startMs, endMs }: Slot): Prices | undefined {
  const localMs = startMs + offsetMs(knowledge.timeZone, startMs);
  const localDay = Math.floor(localMs / DAY_MS);
  let weights = 0;
  let importSum = 0;
  let exportSum = 0;
  let recency = 1;
  for (let age = 1; age <= DAYS_COMPARED; age++, recency *= WEIGHT_PER_DAY) {
    const thenMs = localMs - age * DAY_MS - offsetMs(knowledge.timeZone, startMs - age * DAY_MS);
    const prices = knownPrices(knowledge, thenMs, thenMs + endMs - startMs);
    if (!prices) continue;
    const weight = recency * (isWeekend(localDay - age) === isWeekend(localDay) ? 1 : OTHER_KIND_OF_DAY_WEIGHT);
    weights += weight;
    importSum += weight * prices.importPrice;
    exportSum += weight * prices.exportPrice;
  }
  return weights > 0 ? { importPrice: importSum / weights, exportPrice: exportSum / weights } : undefined;
}

/** Guesses prices after the last known ones: the usual, plus a fading part of how unusual those were. */
export function priceGuesser(knowledge: PriceKnowledge, lastKnown: PriceSlot): (span: Slot) => Prices {
  const usualThen = usualPrices(knowledge, lastKnown) ?? lastKnown;
  return (span) => {
    const usual = usualPrices(knowledge, span);
    if (!usual) return { importPrice: lastKnown.importPrice, exportPrice: lastKnown.exportPrice };
    const left = SURPRISE_LEFT_PER_HOUR ** ((span.endMs - lastKnown.endMs) / HOUR_MS);
    return {
      importPrice: usual.importPrice + left * (lastKnown.importPrice - usualThen.importPrice),
      exportPrice: usual.exportPrice + left * (lastKnown.exportPrice - usualThen.exportPrice),
    };
  };
}
