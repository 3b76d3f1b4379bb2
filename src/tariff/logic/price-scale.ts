// Checks a series against the sensor's own state: that tells which one holds its prices, and in what scale.

import { mean } from '../../common/numbers';
import { HOUR_MS, MINUTE_MS, slotAt } from '../../common/time';
import { type Rate, ratesOfRows } from './price-rows';
import type { Series } from './price-shapes';
import { withoutDust } from './price-unit';
import { rowsTouching } from './rate-series';

/** A state may still show the row before, or already the next. */
const LAG_MS = 10 * MINUTE_MS;
const EXPONENTS = [0, 2, 3, -2, -3, 1, -1, 4, 5, 6, 7, 8, 9, -4, -5, -6];
const PRICE_NAME = /pri[cjsx]|preis|prezz|pre[cç]o|cen[ay]|hinta|cost|tarif|rate|total|value|amount|[km]wh/i;
const PREDICTION_NAME = /forecast|predict|estimat/i;
/** Where the median of a day's prices lies in euros, dollars or crowns, and not in their hundredths. */
const USUAL_PER_KWH = [0.002, 3] as const;

/** The sensor's state in whole currency units per kWh. It may have been rounded by up to `tolerance`. */
export interface ShownPrice {
  price: number;
  tolerance: number;
  nowMs: number;
}

/** The series that proved to be the prices. Dividing it by ten to the exponent gives the sensor's unit. */
export interface PriceLayout {
  attribute: string;
  column: string;
  exponent: number;
}

export function shownPrice(state: number, divisor: number, nowMs: number): ShownPrice {
  const decimals = String(state).split('.')[1]?.length ?? 0;
  // "0.2" may be 0.20 without its zero, so a short state is not taken to be as rough as it looks.
  const tolerance =
    Math.min((0.5 * 10 ** -decimals) / divisor, Math.max(0.005, 0.02 * Math.abs(state / divisor))) + 1e-9;
  return { price: state / divisor, tolerance, nowMs };
}

function medianSize(rates: readonly Rate[]): number {
  const sizes = rates
    .map(({ price }) => Math.abs(price))
    .filter(Boolean)
    .sort((a, b) => a - b);
  return sizes[sizes.length >> 1] ?? 0;
}

export function scaled(rates: Rate[], exponent: number): Rate[] {
  return exponent === 0 ? rates : rates.map((rate) => ({ ...rate, price: withoutDust(rate.price / 10 ** exponent) }));
}

/** The power of ten that makes the series agree with the state, and how far apart they then are. */
function agreement(
  rates: Rate[],
  { price, tolerance, nowMs }: ShownPrice,
): { exponent: number; error: number } | undefined {
  const near = rowsTouching(rates, { startMs: nowMs - LAG_MS, endMs: nowMs + MINUTE_MS }).map((rate) => rate.price);
  const hour = rowsTouching(rates, slotAt(nowMs, HOUR_MS)).map((rate) => rate.price);
  // Some sensors show the hour's mean of quarter-hourly rows.
  const candidates = hour.length > 1 ? [...near, mean(hour)] : near;
  for (const exponent of EXPONENTS) {
    const error = Math.min(...candidates.map((value) => Math.abs(value / 10 ** exponent - price)));
    if (error > tolerance) continue;
    // Zero is zero in any scale, so it confirms only a series that looks like prices as it is.
    const size = medianSize(rates);
    const isTelling =
      Math.abs(price) > tolerance || (exponent === 0 && size >= USUAL_PER_KWH[0] && size <= USUAL_PER_KWH[1]);
    return isTelling ? { exponent, error } : undefined;
  }
  return undefined;
}

/** A series that begins with the next slot has no price for now. Its first must then be near the state. */
function continuation([first]: Rate[], { price, nowMs }: ShownPrice): { exponent: number; error: number } | undefined {
  if (!first || first.startMs <= nowMs || first.startMs > nowMs + HOUR_MS) return undefined;
  const orders = Math.log10(first.price / price);
  const exponent = Math.round(orders) + 0;
  // No unit is a tenth of another, so that is a jump in price, which tells nothing.
  const isNear = Math.abs(orders - exponent) < 0.3 && Math.abs(exponent) !== 1;
  return isNear ? { exponent, error: Math.abs(first.price / 10 ** exponent - price) } : undefined;
}

/** For a list in a known format. The state may be an average there, so only a list that is far off is scaled. */
export function inScaleOfState(rates: Rate[], shown: ShownPrice): Rate[] {
  const { exponent = 0 } = agreement(rates, shown) ?? {};
  if (Math.abs(exponent) < 2) return rates;
  const ordersApart = Math.log10(medianSize(rates) / Math.abs(shown.price));
  return Math.abs(ordersApart - exponent) < Math.abs(ordersApart) ? scaled(rates, exponent) : rates;
}

export interface LayoutSearch {
  shown?: ShownPrice;
  /** What an earlier state confirmed. It serves while this one confirms nothing, as at a price of zero. */
  known?: PriceLayout;
  divisor: number;
  timeZone: string;
}

/** Undefined when no series can be shown to be the sensor's prices. */
export function findPrices(
  all: Series[],
  { shown, known, divisor, timeZone }: LayoutSearch,
): { layout: PriceLayout; rates: Rate[] } | undefined {
  const named = all.filter(({ column }) => column === '' || PRICE_NAME.test(column));
  const candidates = (named.length > 0 ? named : all).map(({ attribute, column, rows }) => {
    const rates = ratesOfRows(rows, timeZone, () => divisor);
    return {
      attribute,
      column,
      rates,
      fit: shown && (agreement(rates, shown) ?? (named.length > 0 ? continuation(rates, shown) : undefined)),
    };
  });
  const earlier = candidates.find(({ attribute, column }) => attribute === known?.attribute && column === known.column);
  const rank = ({ attribute, fit }: (typeof candidates)[number]): number =>
    (fit?.error ?? 0) + (PREDICTION_NAME.test(attribute) ? 1 : 0);
  const [best] = candidates.filter(({ fit }) => fit).sort((a, b) => rank(a) - rank(b));
  const found = earlier?.fit ? earlier : (best ?? earlier);
  if (!found) return undefined;
  const { attribute, column, rates, fit } = found;
  const exponent = fit?.exponent ?? known?.exponent ?? 0;
  // The next day may have a name of its own, in any language.
  const [next, other] = candidates.filter(
    (each) =>
      each.column === column && each.rates[0]?.startMs === rates.at(-1)?.endMs && !PREDICTION_NAME.test(each.attribute),
  );
  return {
    layout: { attribute, column, exponent },
    rates: scaled(next && !other ? [...rates, ...next.rates] : rates, exponent),
  };
}
