import type { SlotFacts } from '../billing/logic/facts';
import { sum } from '../common/numbers';
import { HOUR_MS } from '../common/time';
import { storedChangeFor } from '../planning/battery/moves';
import { batteryFlowKwh } from '../planning/market/dispatch';
import type { Demand } from '../planning/market/household';
import type { MarketSettings, Sharing, Strategy } from '../planning/market/terms';
import { clippedKwhOf } from './clipping';
import { closeRound, createNeighbourhood, holdRound } from './neighbourhood';
import { publishedPrices } from './published-prices';
import type { SiteSeries } from './result';
import type { HomeSeries, Scenario } from './scenario';
import { slotOf } from './site-costs';

/** As far as the planner looks, and a little more. */
const PRICE_HOURS = 38;

export interface Rules {
  strategy: Strategy;
  sharing: Sharing;
}

export interface ReplayedSlot {
  index: number;
  facts: SlotFacts;
  /** In the scenario's order. */
  homes: readonly { demand: Demand; servedKwh: number }[];
  /** The part of each home's production that was held back. */
  clippedShare: number;
}

function demandOf({ flexible }: Scenario, { loadKwh, pvKwh, flexibleKwh }: HomeSeries, index: number): Demand {
  const mayWaitKwh = flexible ? (flexibleKwh[index] as number) : 0;
  const firmKwh = (loadKwh[index] as number) - mayWaitKwh;
  return { firmKwh, pvKwh: pvKwh[index] as number, flexibleKwh: mayWaitKwh, optionalKwh: 0 };
}

/** Plays the scenario through the agents. They are shown one slot at a time, and only prices already published. */
export function replay(scenario: Scenario, rules: Rules, onSlot?: (slot: ReplayedSlot) => void): SiteSeries {
  const { slotCount, slotMs, battery, flexible, timeZone, importLimitKw, sharingFeePerKwh, currency } = scenario;
  const { exportLimitKw, acLimitKw, curtails } = scenario;
  const settings: MarketSettings = {
    ...rules,
    timeZone,
    battery: battery && { ...battery, acLimitKw },
    importLimitKw,
    exportLimitKw,
    curtails,
    feePerSharedKwh: sharingFeePerKwh,
  };
  const neighbourhood = createNeighbourhood(scenario);
  const homes = [...neighbourhood.homes.values()];
  const pricesAt = publishedPrices(scenario, Math.max(PRICE_HOURS, (flexible?.maxDelayHours ?? 0) + 2) * HOUR_MS);
  const column = (): Float64Array => new Float64Array(slotCount);
  const series = { servedKwh: column(), batteryKwh: column(), storedKwh: column(), gridKwh: column() };
  let storedKwh = battery?.reserveKwh ?? 0;
  for (let index = 0; index < slotCount; index++) {
    const slot = slotOf(scenario, index);
    for (const [position, home] of homes.entries()) {
      home.demand = demandOf(scenario, scenario.homes[position] as HomeSeries, index);
    }
    const prices = pricesAt(slot.startMs);
    const round = holdRound(neighbourhood, { slot, settings, prices, storedKwh: battery && storedKwh, currency });
    const servedKwh = sum(homes.map((home) => home.servedKwh));
    const pvKwh = sum(homes.map(({ demand }) => demand.pvKwh));
    const siteNetKwh = servedKwh - pvKwh;
    const flowKwh = batteryFlowKwh(round, { storedKwh, siteNetKwh, hours: slotMs / HOUR_MS });
    if (battery) storedKwh += storedChangeFor(battery, flowKwh);
    const measured = {
      batteryChargedWh: 1000 * Math.max(0, flowKwh),
      batteryDischargedWh: 1000 * Math.max(0, -flowKwh),
    };
    const facts = closeRound(neighbourhood, measured, slot.endMs);
    series.servedKwh[index] = servedKwh;
    series.batteryKwh[index] = flowKwh;
    series.storedKwh[index] = storedKwh;
    const clippedKwh = clippedKwhOf(scenario, facts.exportPrice, { loadKwh: servedKwh, pvKwh, batteryKwh: flowKwh });
    series.gridKwh[index] = siteNetKwh + flowKwh + clippedKwh;
    onSlot?.({ index, facts, homes, clippedShare: clippedKwh && clippedKwh / pvKwh });
  }
  return series;
}
