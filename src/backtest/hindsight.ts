import { bestLevel, flowFor, stepBack } from '../planning/battery/moves';
import { type CostToGo, prepareStage, type Site, type Stage, slopingCurve } from '../planning/battery/stage';
import type { ExportLimits } from '../planning/limits/export-limits';
import type { BatterySpec } from '../planning/market/terms';
import type { Prices } from '../tariff/logic/price-slot';

const CELLS = 240;
/** Curves are kept for one block at a time and worked out twice, so years of short slots fit in little memory. */
const BLOCK_SLOTS = 9000;

export interface KnownFuture {
  slotHours: number;
  netKwh: Float64Array;
  prices: readonly Prices[];
  importLimitKw?: number | undefined;
  exportLimitsAt?: ((index: number) => ExportLimits) | undefined;
}

/** The stages of slots `from` to `to`, and the cost to go before them. */
function solveBlock(
  site: Site,
  future: KnownFuture,
  from: number,
  last: CostToGo,
): { stages: Stage[]; first: CostToGo } {
  const stages: Stage[] = [];
  let later = last;
  for (let index = Math.min(future.netKwh.length, from + BLOCK_SLOTS) - 1; index >= from; index--) {
    const then = future.exportLimitsAt ? { ...site, exportLimits: future.exportLimitsAt(index) } : site;
    const stage = prepareStage(then, future.prices[index] as Prices, future.slotHours, later);
    stages.push(stage);
    later = stepBack(stage, [future.netKwh[index] as number]);
  }
  return { stages: stages.reverse(), first: later };
}

/** The battery's best flow in every slot with the whole future known, starting at its reserve. */
export function hindsightFlowsKwh(battery: BatterySpec, future: KnownFuture): Float64Array {
  const { netKwh, prices, importLimitKw = Number.POSITIVE_INFINITY } = future;
  const flowsKwh = new Float64Array(netKwh.length);
  if (battery.capacityKwh <= battery.reserveKwh) return flowsKwh;
  const highestPrice = prices.reduce((highest, { importPrice }) => Math.max(highest, Math.abs(importPrice)), 0);
  const site = { battery, importLimitKw, overloadPrice: 10 * highestPrice, isSelfConsuming: false };
  const curvesAfterBlock = [slopingCurve(battery, CELLS, 0, 0)];
  for (let block = Math.ceil(netKwh.length / BLOCK_SLOTS) - 1; block > 0; block--) {
    curvesAfterBlock.unshift(solveBlock(site, future, block * BLOCK_SLOTS, curvesAfterBlock[0] as CostToGo).first);
  }
  let storedKwh = battery.reserveKwh;
  curvesAfterBlock.forEach((last, block) => {
    solveBlock(site, future, block * BLOCK_SLOTS, last).stages.forEach((stage, offset) => {
      const index = block * BLOCK_SLOTS + offset;
      const levelKwh = bestLevel(stage, storedKwh, netKwh[index] as number);
      flowsKwh[index] = flowFor(battery, levelKwh - storedKwh);
      storedKwh = levelKwh;
    });
  });
  return flowsKwh;
}
