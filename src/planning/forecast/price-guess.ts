import { IANAZone } from 'luxon';
import { DAY_MS, HOUR_MS, MINUTE_MS, type Slot } from '../../common/time';
import { type PriceSlot, type Prices, pricesDuring } from '../../tariff/logic/price-slot';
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

/** The offset at a day's noon UTC: exact but for some hours around a clock change, which is enough for a guess. */
function offsetMs(timeZone: string, day: number): number {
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

/** For a UTC day and each day before it, how much further back than whole days the same local time lies. */
function clockChangesMs(timeZone: string, day: number): number[] {
  const nowMs = offsetMs(timeZone, day);
  const changesMs: number[] = [];
  for (let age = 0; age <= DAYS_COMPARED; age++) changesMs.push(offsetMs(timeZone, day - age) - nowMs);
  return changesMs;
}

/** Gives the mean at a span's local time of day, leaning on recent days of the same kind. */
function usualPricer({
  timeZone,
  published,
  importPrices,
  exportPrices,
}: PriceKnowledge): (span: Slot) => Prices | undefined {
  let day = Number.NaN;
  let changesMs: number[] = [];
  return ({ startMs, endMs }) => {
    if (day !== Math.floor(startMs / DAY_MS)) {
      day = Math.floor(startMs / DAY_MS);
      changesMs = clockChangesMs(timeZone, day);
    }
    const localDay = Math.floor((startMs + offsetMs(timeZone, day)) / DAY_MS) | 0;
    let weights = 0;
    let importSum = 0;
    let exportSum = 0;
    let recency = 1;
    for (let age = 1; age <= DAYS_COMPARED; age++, recency *= WEIGHT_PER_DAY) {
      const backMs = age * DAY_MS + (changesMs[age] as number);
      let importPrice = meanBetween(importPrices, startMs - backMs, endMs - backMs);
      let exportPrice = meanBetween(exportPrices, startMs - backMs, endMs - backMs);
      if (Number.isNaN(importPrice + exportPrice)) {
        const prices = pricesDuring(published, { startMs: startMs - backMs, endMs: endMs - backMs });
        if (!prices) continue;
        ({ importPrice, exportPrice } = prices);
      }
      const weight = recency * (isWeekend(localDay - age) === isWeekend(localDay) ? 1 : OTHER_KIND_OF_DAY_WEIGHT);
      weights += weight;
      importSum += weight * importPrice;
      exportSum += weight * exportPrice;
    }
    return weights > 0 ? { importPrice: importSum / weights, exportPrice: exportSum / weights } : undefined;
  };
}

/** Guesses prices after the last known ones: the usual, plus a fading part of how unusual those were. */
export function priceGuesser(knowledge: PriceKnowledge, lastKnown: PriceSlot): (span: Slot) => Prices {
  const usualPrices = usualPricer(knowledge);
  const usualThen = usualPrices(lastKnown) ?? lastKnown;
  return (span) => {
    const usual = usualPrices(span);
    if (!usual) return { importPrice: lastKnown.importPrice, exportPrice: lastKnown.exportPrice };
    const left = SURPRISE_LEFT_PER_HOUR ** ((span.endMs - lastKnown.endMs) / HOUR_MS);
    return {
      importPrice: usual.importPrice + left * (lastKnown.importPrice - usualThen.importPrice),
      exportPrice: usual.exportPrice + left * (lastKnown.exportPrice - usualThen.exportPrice),
    };
  };
}
