// The steps on which heat is planned, and what is made of the plan.
import { IANAZone } from 'luxon';
import { mean, sum } from '../../../common/numbers';
import { HOUR_MS, MINUTE_MS, type Slot } from '../../../common/time';
import type { CurvePoint } from '../../logic/curve';
import { type PriceView, priceDuring } from '../../logic/plan/price-view';
import { fromCelsius, type TemperatureUnit } from '../../logic/temperature';

const HORIZON_MS = 36 * HOUR_MS;
const LOW_PRICE_SHARE = 0.15;

export interface PricedSteps {
  /** The first begins now, and may be short. */
  steps: Slot[];
  prices: number[];
  meanPrice: number;
  lowPrice: number;
  /** From the cheapest step to the dearest. */
  priceRange: number;
  /** The size of prices, to weigh comfort in any currency. It is never zero. */
  priceLevel: number;
}

export function priceSteps(view: PriceView, nowMs: number, stepMs: number, kw: number): PricedSteps {
  const steps: Slot[] = [];
  for (let endMs = nowMs - (nowMs % stepMs) + stepMs; endMs <= nowMs + HORIZON_MS; endMs += stepMs)
    steps.push({ startMs: Math.max(nowMs, endMs - stepMs), endMs });
  const prices = steps.map((step) => priceDuring(view, step, 0, kw) + (view.rentAt?.(step.startMs, kw) ?? 0));
  const sorted = Float64Array.from(prices).sort();
  return {
    steps,
    prices,
    meanPrice: mean(prices),
    lowPrice: sorted[Math.floor(LOW_PRICE_SHARE * sorted.length)] ?? 0,
    priceRange: (sorted.at(-1) ?? 0) - (sorted[0] ?? 0),
    priceLevel: Math.max(1e-3, sum(prices.map(Math.abs)) / prices.length),
  };
}

export function plannedCurve(
  steps: readonly Slot[],
  path: readonly { celsius: number }[],
  unit: TemperatureUnit,
): CurvePoint[] {
  return path.map(({ celsius }, step) => [(steps[step] as Slot).endMs, fromCelsius(celsius, unit)]);
}

/** Habits follow the clock on the wall. */
export function localMs(timeMs: number, timeZone: string): number {
  return timeMs + (IANAZone.create(timeZone).offset(timeMs) || 0) * MINUTE_MS;
}
