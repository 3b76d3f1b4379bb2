import { DAY_MS, type Slot, slotAt } from '../common/time';
import type { Clock } from '../platform/clock/clock';
import type { Rate } from './logic/price-rows';
import { CURRENT_PRICE_MS, fillShortGaps, mergeRates, rowsTouching } from './logic/rate-series';

/** The past is kept because the planner guesses unpublished prices from it. */
const KEPT_MS = 8 * DAY_MS;
/** A price sent without a time holds until the next one, but not for ever. */
const STANDING_LIFE_MS = DAY_MS;

/** All that is known of one price series. Nothing is forgotten because its source falls silent. */
export interface RateBook {
  add(rates: Rate[]): void;
  /** Takes a price that holds from now on. */
  stand(price: number): void;
  /** While its source's price is known to be out of date, the last price does not run on. */
  setExpired(isExpired: boolean): void;
  /** With short gaps filled. It is the same list for as long as it holds. */
  filled(): readonly Rate[];
  /** The part of that list. */
  during(span: Slot): Rate[];
  /** As they were given. It is the same list until something is added. */
  rates(): Rate[];
}

export function createRateBook(clock: Clock, saved: Rate[] = []): RateBook {
  let rates = saved;
  let filled: { rates: readonly Rate[]; untilMs: number } | undefined;
  let standing: { price: number; untilMs: number } | undefined;
  let hasExpired = false;
  const runningSlot = (): Slot => slotAt(clock.nowMs(), CURRENT_PRICE_MS);

  function add(newer: Rate[]): void {
    const isKnown = (rate: Rate): boolean =>
      rowsTouching(rates, rate).some(
        ({ startMs, endMs, price }) => startMs === rate.startMs && endMs === rate.endMs && price === rate.price,
      );
    if (newer.every(isKnown)) return;
    rates = mergeRates(rates, newer, { startMs: clock.nowMs() - KEPT_MS, endMs: clock.nowMs() + KEPT_MS });
    filled = undefined;
  }

  function filledRates(): readonly Rate[] {
    const nowMs = clock.nowMs();
    if (standing && nowMs < standing.untilMs) add([{ ...runningSlot(), price: standing.price }]);
    // Five minutes is the shortest slot of any market.
    if (!filled || nowMs >= filled.untilMs)
      filled = { rates: fillShortGaps(rates, nowMs, !hasExpired), untilMs: slotAt(nowMs, CURRENT_PRICE_MS / 3).endMs };
    return filled.rates;
  }

  return {
    add(newer) {
      if (newer.length > 0) standing = undefined;
      add(newer);
    },
    stand(price) {
      standing = { price, untilMs: clock.nowMs() + STANDING_LIFE_MS };
      add([{ ...runningSlot(), price }]);
    },
    setExpired(isExpired) {
      if (isExpired !== hasExpired) filled = undefined;
      hasExpired = isExpired;
    },
    filled: filledRates,
    during: (span) => rowsTouching(filledRates(), span),
    rates: () => rates,
  };
}
