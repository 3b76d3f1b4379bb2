import { clamp, mean } from '../../common/numbers';
import { hoursOf } from '../../common/time';
import { bestLevel, moveCost } from './moves';
import type { PlannedStep } from './plan';
import type { Stage } from './stage';

/** A future keeps its rank among the samples for this many steps: surprises last a while, but not all day. */
const STEPS_PER_RANK = 2;

/** Where the battery may be at the start of a step, each with the net load it then meets. All are equally likely. */
export interface Future {
  storedKwh: number;
  netKwh: number;
}

/** Follows the plan through each of its samples. Returns the futures at the start of every step, and after the last. */
export function followPlan(plan: readonly PlannedStep[], storedKwh: number): Future[][] {
  let levelsKwh = (plan[0]?.netsKwh ?? []).map(() => storedKwh);
  const futures = plan.map(({ stage, netsKwh }, index) => {
    const met = levelsKwh.map((levelKwh, future) => {
      const rank = (future + Math.floor(index / STEPS_PER_RANK)) % netsKwh.length;
      return { storedKwh: levelKwh, netKwh: netsKwh[rank] as number };
    });
    levelsKwh = met.map((future) => bestLevel(stage, future.storedKwh, future.netKwh));
    return met;
  });
  return [...futures, levelsKwh.map((levelKwh) => ({ storedKwh: levelKwh, netKwh: 0 }))];
}

/** Load costs nothing while it runs on surplus that would be clipped. */
function lowestPrice({ step, stage }: Pick<PlannedStep, 'step' | 'stage'>): number {
  return Math.min(step.importPrice, step.exportPrice, Number.isFinite(stage.floorKwh) ? 0 : step.exportPrice);
}

/** What a hybrid inverter clips never reaches the AC side, so no load can use it. */
function withExtraLoad(stage: Stage, extraKwh: number): Stage {
  if (stage.acFloorKwh === Number.NEGATIVE_INFINITY) return stage;
  const gridFloorKwh = stage.floorKwh > stage.acFloorKwh ? stage.floorKwh : Number.NEGATIVE_INFINITY;
  return { ...stage, floorKwh: Math.max(gridFloorKwh, stage.acFloorKwh + extraKwh) };
}

function costOf(stage: Stage, { storedKwh, netKwh }: Future, extraKwh: number): number {
  return moveCost(stage, storedKwh, netKwh + extraKwh, bestLevel(stage, storedKwh, netKwh + extraKwh));
}

function meanCost(stage: Stage, futures: readonly Future[], extraKwh: number): number {
  let total = 0;
  const loaded = withExtraLoad(stage, extraKwh);
  for (const future of futures) total += costOf(loaded, future, extraKwh);
  return total / futures.length;
}

/**
 * What extra load costs the site per kWh, between rising edges of extra power. That is the local price it would be
 * settled at, or more where it would break the import limit.
 */
export function marginalPrices(
  { step, stage }: Pick<PlannedStep, 'step' | 'stage'>,
  futures: readonly Future[],
  edgesKw: readonly number[],
): number[] {
  const hours = hoursOf(step);
  const lowest = lowestPrice({ step, stage });
  let lowerKw = 0;
  let lowerCost = meanCost(stage, futures, 0);
  return edgesKw.map((upperKw) => {
    const upperCost = meanCost(stage, futures, upperKw * hours);
    const price = (upperCost - lowerCost) / ((upperKw - lowerKw) * hours);
    lowerKw = upperKw;
    lowerCost = upperCost;
    return Math.max(price, lowest);
  });
}

/** The mean absolute deviation of the local price of some extra power. The import limit's warning is no part of it. */
export function priceSpread(
  { step, stage }: Pick<PlannedStep, 'step' | 'stage'>,
  futures: readonly Future[],
  extraKw: number,
): number {
  const extraKwh = extraKw * hoursOf(step);
  const lowest = lowestPrice({ step, stage });
  const loaded = withExtraLoad(stage, extraKwh);
  const highest = Math.max(step.importPrice, step.exportPrice);
  const prices = futures.map((future) =>
    clamp((costOf(loaded, future, extraKwh) - costOf(stage, future, 0)) / extraKwh, lowest, highest),
  );
  const meanPrice = mean(prices);
  return mean(prices.map((price) => Math.abs(price - meanPrice)));
}
