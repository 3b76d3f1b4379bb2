import { DateTime } from 'luxon';
import { firstIndexAfter, type PriceSlot } from '../tariff/logic/price-slot';
import type { Scenario } from './scenario';

/** What is known at a time, and until when that stays so. */
function publicationAt(timeMs: number, zone: string, minuteOfDay: number): { knownUntilMs: number; nextMs: number } {
  const today = DateTime.fromMillis(timeMs, { zone }).startOf('day');
  const publishedMs = today.set({ hour: Math.floor(minuteOfDay / 60), minute: minuteOfDay % 60 }).toMillis();
  const midnightMs = (days: number): number => today.plus({ days }).startOf('day').toMillis();
  return timeMs < publishedMs
    ? { knownUntilMs: midnightMs(1), nextMs: publishedMs }
    : { knownUntilMs: midnightMs(2), nextMs: midnightMs(1) };
}

/** Gives the prices that were public at a time, up to `aheadMs` after it. Times must not go back. */
export function publishedPrices(scenario: Scenario, aheadMs: number): (timeMs: number) => PriceSlot[] {
  const { prices, timeZone, pricesPublishedAtMinute, slotMs } = scenario;
  let publication = { knownUntilMs: Number.POSITIVE_INFINITY, nextMs: Number.NEGATIVE_INFINITY };
  return (timeMs) => {
    if (pricesPublishedAtMinute !== undefined && timeMs >= publication.nextMs) {
      publication = publicationAt(timeMs, timeZone, pricesPublishedAtMinute);
    }
    const endMs = Math.max(timeMs + slotMs, Math.min(timeMs + aheadMs, publication.knownUntilMs));
    return prices.slice(firstIndexAfter(prices, timeMs), firstIndexAfter(prices, endMs - 1) + 1);
  };
}
