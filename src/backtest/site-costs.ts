// The costs that need no replay: each home alone, the homes netted, and the battery in hindsight.
import { sum } from '../common/numbers';
import { HOUR_MS, type Slot } from '../common/time';
import { gridCost, type Prices, pricesDuring } from '../tariff/logic/price-slot';
import { clippedKwhOf, exportLimitsAt, isExportLimited } from './clipping';
import { hindsightFlowsKwh } from './hindsight';
import type { Costs } from './result';
import type { HomeSeries, Scenario } from './scenario';

export interface Yardsticks extends Omit<Costs, 'actual'> {
  /** In the scenario's order. */
  aloneByHome: number[];
}

export function slotOf({ startMs, slotMs }: Scenario, index: number): Slot {
  return { startMs: startMs + index * slotMs, endMs: startMs + (index + 1) * slotMs };
}

export function pricesOf(scenario: Scenario, index: number): Prices {
  return pricesDuring(scenario.prices, slotOf(scenario, index)) as Prices;
}

export function yardsticksOf(scenario: Scenario): Yardsticks {
  const { slotCount, homes, battery, sharingFeePerKwh, importLimitKw } = scenario;
  const prices = Array.from({ length: slotCount }, (_, index) => pricesOf(scenario, index));
  const isLimited = isExportLimited(scenario);
  const totalOf = (key: 'loadKwh' | 'pvKwh', index: number): number =>
    sum(homes.map((home) => home[key][index] as number));
  /** The part of the production that is delivered. */
  function deliveredShare(index: number, batteryKwh: number): number {
    if (!isLimited) return 1;
    const energy = { loadKwh: totalOf('loadKwh', index), pvKwh: totalOf('pvKwh', index), batteryKwh };
    return 1 - (clippedKwhOf(scenario, (prices[index] as Prices).exportPrice, energy) / energy.pvKwh || 0);
  }
  const netKwhOf = ({ loadKwh, pvKwh }: HomeSeries, index: number, share: number): number =>
    (loadKwh[index] as number) - (pvKwh[index] as number) * share;
  const aloneShares = prices.map((_, index) => deliveredShare(index, 0));
  const aloneByHome = homes.map((home) =>
    sum(prices.map((slotPrices, index) => gridCost(slotPrices, netKwhOf(home, index, aloneShares[index] as number)))),
  );
  const costWith = (flowsKwh?: Float64Array): number =>
    prices.reduce((total, slotPrices, index) => {
      const flowKwh = flowsKwh?.[index] ?? 0;
      const share = deliveredShare(index, flowKwh);
      let [siteKwh, homesKwh] = [0, 0];
      for (const home of homes) {
        const homeKwh = netKwhOf(home, index, share);
        siteKwh += homeKwh;
        homesKwh += Math.max(0, homeKwh);
      }
      const dischargedKwh = Math.max(0, -flowKwh);
      const sharedKwh = homesKwh - Math.max(0, siteKwh - dischargedKwh);
      const extras = sharedKwh * sharingFeePerKwh + dischargedKwh * (battery?.wearPerKwh ?? 0);
      return total + gridCost(slotPrices, siteKwh + flowKwh) + extras;
    }, 0);
  const netted = costWith();
  const withoutBattery = { alone: sum(aloneByHome), aloneByHome, netted, hindsight: netted };
  if (!battery) return withoutBattery;
  const withFee = { ...battery, wearPerKwh: battery.wearPerKwh + sharingFeePerKwh };
  const future = {
    slotHours: scenario.slotMs / HOUR_MS,
    netKwh: Float64Array.from(prices, (_, index) => sum(homes.map((home) => netKwhOf(home, index, 1)))),
    prices,
    importLimitKw,
    exportLimitsAt: isLimited ? (index: number) => exportLimitsAt(scenario, totalOf('loadKwh', index)) : undefined,
  };
  return { ...withoutBattery, hindsight: costWith(hindsightFlowsKwh(withFee, future)) };
}
