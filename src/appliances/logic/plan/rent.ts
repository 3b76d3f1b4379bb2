// Under a limit, cheap hours are scarce. An appliance that plans early pays for the room that it takes from a later
// one, which would have to make that energy up in dearer hours. So the one with other choices moves aside.
import { clamp } from '../../../common/numbers';
import type { PendingLoad } from '../limits/power-limit';
import { type PriceView, priceAt, STEP_MS, stepOf } from './price-view';

type RoomAt = (timeMs: number) => number;

/** The dearest price that a later appliance would pay, if half of this one's work stood in its way. */
function crowdedPrice(view: PriceView, roomKwAt: RoomAt, later: PendingLoad, own: PendingLoad, nowMs: number): number {
  const steps: { price: number; kw: number }[] = [];
  for (let timeMs = nowMs; timeMs < (later.request?.deadlineMs ?? 0); timeMs = (stepOf(timeMs) + 1) * STEP_MS) {
    const kw = Math.min(later.kw, roomKwAt(timeMs));
    if (kw >= later.minKw) steps.push({ price: priceAt(view, timeMs, 0, kw), kw });
  }
  steps.sort((a, b) => a.price - b.price);
  let leftKwMs = later.kw * later.runMs + (own.kw * own.runMs) / 2;
  for (const { price, kw } of steps) {
    leftKwMs -= kw * STEP_MS;
    if (leftKwMs <= 0) return price;
  }
  return steps.at(-1)?.price ?? Number.NEGATIVE_INFINITY;
}

/** `later` is the work of those that plan after it. */
export function rentsFor(
  view: PriceView,
  own: PendingLoad,
  later: readonly PendingLoad[],
  nowMs: number,
): PriceView['rentAt'] {
  const { roomKwAt } = view;
  if (!roomKwAt || later.length === 0) return undefined;
  const prices: number[] = [];
  return (timeMs, kw) => {
    let rent = 0;
    for (const [index, other] of later.entries()) {
      const displacedShare = clamp((other.kw + kw - roomKwAt(timeMs)) / kw, 0, 1);
      if (displacedShare === 0 || timeMs >= (other.request?.deadlineMs ?? 0)) continue;
      prices[index] ??= crowdedPrice(view, roomKwAt, other, own, nowMs);
      rent = Math.max(rent, displacedShare * (prices[index] - priceAt(view, timeMs, 0, kw)));
    }
    return rent;
  };
}
