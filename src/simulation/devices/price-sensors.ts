import { DateTime } from 'luxon';
import type { Slot } from '../../common/time';
import type { PriceSlot, Prices } from '../../tariff/logic/price-slot';
import type { House } from '../stand-in/types';

export interface PriceFeed {
  during(span: Slot): PriceSlot[];
  /** The local minute of the day from which tomorrow's prices are known. */
  publishedAtMinute: number;
}

export const PRICE_ENTITIES: Record<keyof Prices, string> = {
  importPrice: 'sensor.electricity_price',
  exportPrice: 'sensor.export_price',
};

/** Two sensors with today's and tomorrow's prices, in the form of the Nord Pool integration. Returns their step. */
export function addPriceSensors(house: House, feed: PriceFeed): (nowMs: number) => void {
  const { timeZone, currency } = house.locale;
  let today: PriceSlot[] = [];
  let shownUntilMs = Number.NEGATIVE_INFINITY;
  let listsExpireMs = Number.NEGATIVE_INFINITY;

  function publishLists(nowMs: number): Record<'raw_today' | 'raw_tomorrow', PriceSlot[]> {
    const midnight = DateTime.fromMillis(nowMs, { zone: timeZone }).startOf('day');
    const dayStartMs = (days: number): number => midnight.plus({ days }).toMillis();
    const publishedMs = midnight
      .set({ hour: Math.floor(feed.publishedAtMinute / 60), minute: feed.publishedAtMinute % 60 })
      .toMillis();
    const isPublished = nowMs >= publishedMs;
    listsExpireMs = isPublished ? dayStartMs(1) : Math.min(publishedMs, dayStartMs(1));
    today = feed.during({ startMs: dayStartMs(0), endMs: dayStartMs(1) });
    const tomorrow = isPublished ? feed.during({ startMs: dayStartMs(1), endMs: dayStartMs(2) }) : [];
    return { raw_today: today, raw_tomorrow: tomorrow };
  }

  return (nowMs) => {
    if (nowMs < shownUntilMs) return;
    const lists = nowMs >= listsExpireMs ? publishLists(nowMs) : {};
    const present = today.find(({ endMs }) => endMs > nowMs);
    shownUntilMs = Math.min(listsExpireMs, present?.endMs ?? nowMs);
    for (const [key, entityId] of Object.entries(PRICE_ENTITIES) as [keyof Prices, string][]) {
      const asShown = (row: PriceSlot): object => ({
        start: new Date(row.startMs).toISOString(),
        end: new Date(row.endMs).toISOString(),
        value: row[key],
      });
      const shown = Object.entries<PriceSlot[]>(lists).map(([name, rows]) => [name, rows.map(asShown)]);
      const attributes = { unit_of_measurement: `${currency}/kWh`, currency, ...Object.fromEntries(shown) };
      house.setState(entityId, present?.[key] ?? 'unknown', attributes);
    }
  };
}
