// The costs that need no replay: each home alone, the homes netted, and the battery in hindsight.
import { sum } from '../common/numbers';
import { HOUR_MS, type Slot } from '../common/time';
import { gridCost, type Prices, pricesDuring } from '../tariff/logic/price-slot';
import { hindsightFlowsKwh } from './hindsight';
import type { Costs } from './result';
import type { Scenario } from './scenario';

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
  const { slotCount, battery, sharingFeePerKwh, importLimitKw } = scenario;
  const prices = Array.from({ length: slotCount }, (_, index) => pricesOf(scenario, index));
  const netKwh = new Float64Array(slotCount);
  const takenKwh = new Float64Array(slotCount);
  const aloneByHome = scenario.homes.map(({ loadKwh, pvKwh }) =>
    sum(prices.map((slotPrices, index) => gridCost(slotPrices, (loadKwh[index] as number) - (pvKwh[index] as number)))),
  );
  for (const { loadKwh, pvKwh } of scenario.homes) {
    loadKwh.forEach((kwh, index) => {
      const homeKwh = kwh - (pvKwh[index] as number);
      netKwh[index] = (netKwh[index] as number) + homeKwh;
      takenKwh[index] = (takenKwh[index] as number) + Math.max(0, homeKwh);
    });
  }
  const costWith = (flowsKwh?: Float64Array): number =>
    prices.reduce((total, slotPrices, index) => {
      const [siteKwh, homesKwh, flowKwh] = [netKwh[index] as number, takenKwh[index] as number, flowsKwh?.[index] ?? 0];
      const dischargedKwh = Math.max(0, -flowKwh);
      const sharedKwh = homesKwh - Math.max(0, siteKwh - dischargedKwh);
      const extras = sharedKwh * sharingFeePerKwh + dischargedKwh * (battery?.wearPerKwh ?? 0);
      return total + gridCost(slotPrices, siteKwh + flowKwh) + extras;
    }, 0);
  const netted = costWith();
  const withoutBattery = { alone: sum(aloneByHome), aloneByHome, netted, hindsight: netted };
  if (!battery) return withoutBattery;
  const withFee = { ...battery, wearPerKwh: battery.wearPerKwh + sharingFeePerKwh };
  const future = { slotHours: scenario.slotMs / HOUR_MS, netKwh, prices, importLimitKw };
  return { ...withoutBattery, hindsight: costWith(hindsightFlowsKwh(withFee, future)) };
}
