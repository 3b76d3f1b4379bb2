// The order in which an adjustable appliance takes the bands of power that are on offer.
import { HOUR_MS, hoursOf, type Slot } from '../../../common/time';
import { announcedLeftKwh, type PriceView, priceDuring, STEP_MS } from './price-view';
import { isAllowed, type RunTask } from './run-plan';

export interface BandOffer {
  step: number;
  fromKw: number;
  toKw: number;
  price: number;
  /** With the rent of its room, and the pull of the announced plan. */
  weighedPrice: number;
}

/** Lowest first. A band cannot be had without those below it, so prices never fall. */
function offersIn(view: PriceView, span: Slot, step: number, minKw: number, maxKw: number): BandOffer[] {
  const takenKw = view.takenKwAt(span.startMs);
  const topKw = Math.min(maxKw, view.roomKwAt?.(span.startMs) ?? maxKw);
  if (topKw < minKw) return [];
  const innerKw = view.outlook.bandsKw.map((edgeKw) => edgeKw - takenKw).filter((kw) => kw > minKw && kw < topKw);
  const offers: BandOffer[] = [];
  const rent = view.rentAt?.(span.startMs, topKw) ?? 0;
  for (const toKw of [minKw, ...innerKw, topKw]) {
    const below = offers.at(-1);
    const fromKw = below?.toKw ?? 0;
    if (toKw <= fromKw) continue;
    const price = Math.max(below?.price ?? Number.NEGATIVE_INFINITY, priceDuring(view, span, fromKw, toKw));
    if (below && below.fromKw > 0 && price - below.price < 1e-9) below.toKw = toKw;
    else offers.push({ step, fromKw, toKw, price, weighedPrice: price + rent });
  }
  return offers;
}

/** The sort is stable, so among prices that differ only by rounding the earlier step comes first. */
function byWeighedPrice(offers: BandOffer[]): BandOffer[] {
  return offers.sort((a, b) => Math.round(a.weighedPrice * 1e9) - Math.round(b.weighedPrice * 1e9));
}

/**
 * Cheapest first. The pull and the bad day both bear on the energy that is left at each step, so what an offer costs
 * depends on those taken before it. Taking the cheapest each time is still best, since those sums are nested.
 */
export function meritOrder(view: PriceView, task: RunTask, steps: readonly Slot[], minKw: number): BandOffer[] {
  const byStep = steps.map((span, step) => (isAllowed(task, span) ? offersIn(view, span, step, minKw, task.kw) : []));
  let needKwh = (task.kw * task.runMs) / HOUR_MS;
  const announcedKwh = announcedLeftKwh(view, steps, needKwh);
  const { mayLeaveMs } = task;
  if (!announcedKwh && !mayLeaveMs) return byWeighedPrice(byStep.flat());
  const weight = announcedKwh ? (2 * (view.pull?.costPerKwh2 ?? 0) * STEP_MS) / HOUR_MS : 0;
  const excessKwh = steps.map((_, step) => -(announcedKwh?.[step] ?? 0));
  const slackKwh = steps.map(({ startMs }, step) =>
    mayLeaveMs && step > 0 ? (task.kw * mayLeaveMs(startMs)) / HOUR_MS : Number.POSITIVE_INFINITY,
  );
  const hours = steps.map(hoursOf);
  const kwhOf = ({ step, fromKw, toKw }: BandOffer): number => (toKw - fromKw) * (hours[step] as number);
  const taken: BandOffer[] = [];
  while (needKwh > 1e-9) {
    let best: BandOffer | undefined;
    let [bestPrice, excess, slack] = [Number.POSITIVE_INFINITY, 0, Number.POSITIVE_INFINITY];
    for (let step = 0; step < steps.length; step++) {
      excess += excessKwh[step] as number;
      slack = Math.min(slack, slackKwh[step] as number);
      const offer = byStep[step]?.[0];
      if (!offer) continue;
      const kwh = Math.min(needKwh, kwhOf(offer));
      const price = offer.weighedPrice + weight * (excess + ((step + 1) * kwh) / 2);
      if (kwh / 2 <= slack && price < bestPrice - 1e-9) [best, bestPrice] = [offer, price];
    }
    if (!best) break;
    const kwh = Math.min(needKwh, kwhOf(best));
    for (let step = 0; step <= best.step; step++) {
      excessKwh[step] = (excessKwh[step] as number) + kwh;
      slackKwh[step] = (slackKwh[step] as number) - kwh;
    }
    needKwh -= kwh;
    taken.push(byStep[best.step]?.shift() as BandOffer);
  }
  let excess = 0;
  const pulls = excessKwh.map((kwh) => {
    excess += kwh;
    return weight * excess;
  });
  const rest = byStep.flat();
  for (const offer of [...taken, ...rest]) offer.weighedPrice += pulls[offer.step] as number;
  return [...taken, ...byWeighedPrice(rest)];
}
