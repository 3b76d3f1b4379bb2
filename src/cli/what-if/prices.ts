import { InputError } from '../../common/explanation';
import { DAY_MS, MINUTE_MS, overlapMs, type Slot } from '../../common/time';
import { systemClock } from '../../platform/clock/system-clock';
import { type PriceSlot, pricesDuring } from '../../tariff/logic/price-slot';
import { createPriceList } from '../../tariff/price-list';
import { createRateBook } from '../../tariff/rate-book';
import type { PricesInUse } from '../../web/what-if/model';

const STEP_MS = 15 * MINUTE_MS;
/** Fewer days of the real prices say less than all the days at repeated ones. */
const FEWEST_PRICED_DAYS = 28;

export interface PastPrices {
  rows: PriceSlot[];
  /** What the homes must be cut to. */
  period: Slot;
}

const spanOf = (rows: Slot[]): Slot => ({ startMs: rows[0]?.startMs ?? 0, endMs: rows.at(-1)?.endMs ?? 0 });

/** The latest week, or else the latest day, over and over. */
function repeated(recent: PriceSlot[], period: Slot, notices: string[]): PriceSlot[] {
  const known = spanOf(recent);
  const days = [7, 1].find((count) => known.endMs - known.startMs >= count * DAY_MS);
  if (!days) throw new InputError('The nodes do not know a whole day of prices yet. Enter a price for import.');
  notices.push(
    `The prices of this period are not known, so those of the latest ${days === 7 ? 'week' : 'day'} are repeated. The saving is only a rough guide.`,
  );
  const cycleMs = days * DAY_MS;
  const rows: PriceSlot[] = [];
  for (let startMs = Math.floor(period.startMs / STEP_MS) * STEP_MS; startMs < period.endMs; startMs += STEP_MS) {
    const likeMs = startMs + Math.floor((known.endMs - STEP_MS - startMs) / cycleMs) * cycleMs;
    const prices = pricesDuring(recent, { startMs: likeMs, endMs: likeMs + STEP_MS });
    if (prices) rows.push({ startMs, endMs: startMs + STEP_MS, ...prices });
  }
  return rows;
}

/** What the Tariff node would have charged, by its own rules. */
export function pastPrices(
  { tariff, imports, exports, recent }: PricesInUse,
  period: Slot,
  timeZone: string,
  notices: string[],
): PastPrices {
  const sources = {
    imports: createRateBook(systemClock, imports),
    exports: createRateBook(systemClock, exports),
    timeZone: () => timeZone,
  };
  const rows = tariff ? createPriceList(tariff, sources)({ ...period, endMs: period.endMs + 2 * DAY_MS }) : [];
  const priced = spanOf(rows);
  const [pricedMs, wholeMs] = [overlapMs(priced, period), period.endMs - period.startMs];
  if (pricedMs < Math.min(0.9 * wholeMs, FEWEST_PRICED_DAYS * DAY_MS))
    return { rows: repeated(recent, period, notices), period };
  if (pricedMs < wholeMs) notices.push('The period is cut to that in which Home Assistant has kept the prices.');
  return {
    rows,
    period: { startMs: Math.max(priced.startMs, period.startMs), endMs: Math.min(priced.endMs, period.endMs) },
  };
}
