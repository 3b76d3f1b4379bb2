// The battery's best move in a stage, and what it costs.
import type { BatterySpec } from '../market/terms';
import type { CostToGo, Stage } from './stage';

const SMALLEST_GAIN = 1e-9;

// biome-ignore-start lint/complexity/useMathMinMax: those also look for NaN and -0, which slows the inner loop.
const min = (a: number, b: number): number => (a < b ? a : b);
const max = (a: number, b: number): number => (a > b ? a : b);
// biome-ignore-end lint/complexity/useMathMinMax: as above.

/** Charging is positive, on the AC side. */
export function flowFor(battery: BatterySpec, storedChangeKwh: number): number {
  return storedChangeKwh > 0
    ? storedChangeKwh / battery.chargeEfficiency
    : storedChangeKwh * battery.dischargeEfficiency;
}

export function storedChangeFor(battery: BatterySpec, flowKwh: number): number {
  return flowKwh > 0 ? flowKwh * battery.chargeEfficiency : flowKwh / battery.dischargeEfficiency;
}

export function laterCost({ battery, later, cellsPerKwh }: Stage, levelKwh: number): number {
  const position = (levelKwh - battery.reserveKwh) * cellsPerKwh;
  const cell = position < 1 ? 0 : position < later.length - 2 ? position | 0 : later.length - 2;
  const below = later[cell] as number;
  return below + ((later[cell + 1] as number) - below) * (position - cell);
}

/** The grid, wear and overload now, and all that follows. */
export function moveCost(stage: Stage, storedKwh: number, netKwh: number, levelKwh: number): number {
  const flowKwh = flowFor(stage.battery, levelKwh - storedKwh);
  const gridKwh = max(stage.floorKwh, netKwh + flowKwh);
  let cost = laterCost(stage, levelKwh) + gridKwh * (gridKwh > 0 ? stage.importPrice : stage.exportPrice);
  if (flowKwh < 0) cost -= flowKwh * stage.battery.wearPerKwh;
  if (gridKwh > stage.limitKwh) cost += (gridKwh - stage.limitKwh) * stage.overloadPrice;
  return cost;
}

/** Cost is linear between a few levels, so the cheapest is one of them. Among equals, the grid is left alone. */
function cheapestOf(stage: Stage, storedKwh: number, netKwh: number, lowest: number, highest: number): number {
  let best = min(highest, max(lowest, storedKwh + storedChangeFor(stage.battery, -netKwh)));
  let bestCost = moveCost(stage, storedKwh, netKwh, best);
  const turning = stage.turningLevelsKwh as number[];
  for (let index = -1; index < turning.length; index++) {
    const level = min(highest, max(lowest, index < 0 ? storedKwh : (turning[index] as number)));
    if (level === best) continue;
    const cost = moveCost(stage, storedKwh, netKwh, level);
    if (cost >= bestCost - SMALLEST_GAIN) continue;
    best = level;
    bestCost = cost;
  }
  return best;
}

/** The cheapest level to end the step on, within the battery's limits, its permissions and the site's limits. */
export function bestLevel(stage: Stage, storedKwh: number, netKwh: number): number {
  const { battery } = stage;
  const balanced = storedKwh + storedChangeFor(battery, -netKwh);
  let lowest = max(min(battery.reserveKwh, storedKwh), storedKwh - stage.fallKwh);
  let highest = min(max(battery.capacityKwh, storedKwh), storedKwh + stage.riseKwh);
  if (!battery.mayExport) lowest = max(lowest, min(storedKwh, balanced));
  if (!battery.mayChargeFromGrid) highest = min(highest, max(storedKwh, balanced));
  highest = max(lowest, min(highest, storedKwh + storedChangeFor(battery, stage.limitKwh - netKwh)));
  // Surplus that would be clipped is stored, and nothing is sold that the grid would not take.
  if (netKwh - stage.fallKwh < stage.floorKwh)
    lowest = max(lowest, min(highest, storedKwh + storedChangeFor(battery, stage.floorKwh - netKwh)));
  if (stage.turningLevelsKwh) return cheapestOf(stage, storedKwh, netKwh, lowest, highest);
  const withoutBuying =
    netKwh > 0
      ? min(storedKwh, max(stage.coverDownToKwh, min(balanced, stage.sellDownToKwh)))
      : min(balanced, max(stage.storeUpToKwh, min(storedKwh, stage.sellDownToKwh)));
  // The reserve is no level to buy up to: a battery that has drifted just under it may stay there.
  const wanted = stage.buyUpToKwh > battery.reserveKwh ? max(stage.buyUpToKwh, withoutBuying) : withoutBuying;
  return min(highest, max(lowest, wanted));
}

/**
 * Adds `moveCost` at `bestLevel` to every level's total, for a convex stage that clips nothing. Nearly all of
 * a plan's time is spent here, so it is the same arithmetic in units of cells, with all that does not depend on the
 * level worked out first.
 */
function addConvexCosts(totals: CostToGo, stage: Stage, netKwh: number): void {
  const { battery, later, cellsPerKwh, importPrice, exportPrice, limitKwh, overloadPrice } = stage;
  const { reserveKwh, wearPerKwh } = battery;
  const top = later.length - 1;
  const chargeKwhPerCell = 1 / (cellsPerKwh * battery.chargeEfficiency);
  const dischargeKwhPerCell = battery.dischargeEfficiency / cellsPerKwh;
  const buyUpTo = (stage.buyUpToKwh - reserveKwh) * cellsPerKwh;
  const storeUpTo = (stage.storeUpToKwh - reserveKwh) * cellsPerKwh;
  const coverDownTo = (stage.coverDownToKwh - reserveKwh) * cellsPerKwh;
  const sellDownTo = (stage.sellDownToKwh - reserveKwh) * cellsPerKwh;
  const balance = storedChangeFor(battery, -netKwh) * cellsPerKwh;
  const fall = -stage.fallKwh * cellsPerKwh;
  const rise = min(stage.riseKwh, storedChangeFor(battery, limitKwh - netKwh)) * cellsPerKwh;
  const least = battery.mayExport ? fall : max(fall, min(0, balance));
  const most = battery.mayChargeFromGrid ? rise : min(rise, max(0, balance));
  for (let cell = 0; cell <= top; cell++) {
    const withoutBuying =
      netKwh > 0
        ? min(cell, max(coverDownTo, min(cell + balance, sellDownTo)))
        : min(cell + balance, max(storeUpTo, min(cell, sellDownTo)));
    const level = max(max(0, cell + least), min(cell + most, max(buyUpTo, withoutBuying)));
    const below = level < top ? level | 0 : top - 1;
    const laterBelow = later[below] as number;
    const flowKwh = (level - cell) * (level > cell ? chargeKwhPerCell : dischargeKwhPerCell);
    const gridKwh = netKwh + flowKwh;
    let cost = laterBelow + ((later[below + 1] as number) - laterBelow) * (level - below);
    cost += gridKwh * (gridKwh > 0 ? importPrice : exportPrice);
    if (flowKwh < 0) cost -= flowKwh * wearPerKwh;
    if (gridKwh > limitKwh) cost += (gridKwh - limitKwh) * overloadPrice;
    totals[cell] = (totals[cell] as number) + cost;
  }
}

function addCosts(totals: CostToGo, stage: Stage, netKwh: number): void {
  for (let cell = 0; cell < totals.length; cell++) {
    const storedKwh = stage.battery.reserveKwh + cell / stage.cellsPerKwh;
    totals[cell] = (totals[cell] as number) + moveCost(stage, storedKwh, netKwh, bestLevel(stage, storedKwh, netKwh));
  }
}

/** The cost to go one step earlier, over equally likely net loads. */
export function stepBack(stage: Stage, netsKwh: readonly number[]): CostToGo {
  const costs = stage.later.slice();
  for (let cell = 0; cell < costs.length; cell++) costs[cell] = 0;
  const unclippedFromKwh = stage.floorKwh + (stage.battery.mayExport ? stage.fallKwh : 0);
  for (const netKwh of netsKwh) {
    if (stage.turningLevelsKwh || netKwh < unclippedFromKwh) addCosts(costs, stage, netKwh);
    else addConvexCosts(costs, stage, netKwh);
  }
  const chance = 1 / netsKwh.length;
  for (let cell = 0; cell < costs.length; cell++) costs[cell] = (costs[cell] as number) * chance;
  return costs;
}
