import { HOUR_MS, hoursOf, type Slot } from '../../../common/time';
import type { Prices } from '../../../tariff/logic/price-slot';
import { type BandOffer, meritOrder } from './merit-order';
import { appendRun, type PriceView, priceAt, type Run } from './price-view';
import { type RunTask, START_COST, stepsOf } from './run-plan';

/** Prices this close, as a share of the import price, count as the same. */
const PRICE_TOLERANCE = 0.01;

export interface PowerPlan {
  runs: Run[];
  /** Of the dearest kWh that it takes. Any cheaper one is worth having. */
  marginalPrice: number;
}

interface Filling {
  offers: readonly BandOffer[];
  stepsKw: number[];
  cost: number;
  marginalPrice: number;
}

/** Takes the offers in their order until the need is met. */
function fill(offers: readonly BandOffer[], steps: readonly Slot[], task: RunTask, minKw: number): Filling | undefined {
  const stepsKw = steps.map(() => 0);
  let leftKwh = (task.kw * task.runMs) / HOUR_MS;
  let cost = 0;
  let marginalPrice = Number.NEGATIVE_INFINITY;
  for (const { step, fromKw, toKw, price, weighedPrice } of offers) {
    const hours = hoursOf(steps[step] as Slot);
    stepsKw[step] = Math.max(minKw, Math.min(toKw, fromKw + leftKwh / hours));
    cost += Math.min(leftKwh, (toKw - fromKw) * hours) * weighedPrice;
    marginalPrice = Math.max(marginalPrice, price);
    leftKwh -= (toKw - fromKw) * hours;
    if (leftKwh <= 1e-9) return { offers, stepsKw, cost, marginalPrice };
  }
  return undefined;
}

/** The offers of a plan that does without its next switching. The later ones are planned again before they come. */
function withOneStartLess({ offers, stepsKw }: Filling, isOn: boolean): BandOffer[] | undefined {
  const first = stepsKw.findIndex((kw) => kw > 0);
  if (isOn) {
    const bridge = offers.filter(({ step, fromKw }) => step < first && fromKw === 0);
    if (first <= 0 || bridge.length < first) return undefined;
    return [...new Set([...bridge.sort((a, b) => a.step - b.step), ...offers])];
  }
  const pause = stepsKw.indexOf(0, first);
  const second = pause < 0 ? -1 : stepsKw.findIndex((kw, step) => step > pause && kw > 0);
  return second < 0 ? undefined : offers.filter(({ step }) => step >= (pause + second) / 2);
}

/** Fills the need of an adjustable appliance from the cheapest bands. Undefined when they do not hold enough. */
export function planPower(view: PriceView, task: RunTask, minKw: number): PowerPlan | undefined {
  const steps = stepsOf(task.span);
  const offers = meritOrder(view, task, steps, minKw);
  let best = fill(offers, steps, task, minKw);
  if (!best) return undefined;
  const startCost = START_COST * task.kw * Math.abs(offers.at(-1)?.price ?? 0);
  for (let tries = 0; tries < steps.length; tries++) {
    const fewer = withOneStartLess(best, task.isOn);
    const calmer: Filling | undefined = fewer && fill(fewer, steps, task, minKw);
    if (!calmer || calmer.cost - best.cost >= startCost) break;
    best = calmer;
  }
  const runs: Run[] = [];
  for (const [index, kw] of best.stepsKw.entries()) if (kw > 0) appendRun(runs, { ...(steps[index] as Slot), kw });
  return { runs, marginalPrice: best.marginalPrice };
}

/** How to follow the home's surplus until the next plan. */
export interface Following {
  /** Taken whatever the sun does. */
  firmKw: number;
  /** The surplus from which it is worth running. */
  fromKw: number;
}

/** Undefined when the surplus is worth more sold or stored, since cheaper energy will come in time. */
export function followingOf(
  view: PriceView,
  { runs, marginalPrice }: PowerPlan,
  now: { nowMs: number; surplusKw: number; minKw: number; prices: Prices },
): Following | undefined {
  const { nowMs, surplusKw, minKw, prices } = now;
  const tolerance = PRICE_TOLERANCE * Math.abs(prices.importPrice);
  // The outlook knows what a battery or a neighbour would give for a surplus, but only for one that is there.
  const surplusPrice = surplusKw > 0 ? priceAt(view, nowMs, 0, 0) : prices.exportPrice;
  if (surplusPrice > marginalPrice + tolerance) return undefined;
  const plannedKw = runs[0] && runs[0].startMs <= nowMs ? runs[0].kw : 0;
  if (plannedKw === 0 || surplusKw <= 0) return { firmKw: plannedKw, fromKw: minKw };
  const takenKw = view.takenKwAt(nowMs);
  const bandTopKw = (view.outlook.bandsKw.find((edgeKw) => edgeKw - takenKw >= surplusKw) ?? Infinity) - takenKw;
  const restsOnSurplus = plannedKw <= Math.max(minKw, bandTopKw) && marginalPrice < prices.importPrice - tolerance;
  return restsOnSurplus ? { firmKw: 0, fromKw: Math.min(minKw, surplusKw) } : { firmKw: plannedKw, fromKw: minKw };
}
