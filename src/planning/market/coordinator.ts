import { clamp } from '../../common/numbers';
import { DAY_MS, hoursOf, type Slot } from '../../common/time';
import type { PriceSlot, Prices } from '../../tariff/logic/price-slot';
import { stepsAhead } from '../battery/horizon';
import { followPlan } from '../battery/local-prices';
import { flowFor } from '../battery/moves';
import type { PlannedStep } from '../battery/plan';
import { type Stage, worthAt } from '../battery/stage';
import { type NetProfile, sumProfiles } from '../forecast/announced';
import { latestObservation } from '../forecast/net-forecast';
import { extremesSince } from '../forecast/series';
import { exportLimitsOf } from '../limits/export-limits';
import { queueRuleFor } from '../lyapunov/battery-queue';
import type { Market } from './market-schema';
import { outlookOf, shownSteps } from './outlook';
import { outlookSteps } from './outlook-steps';
import type { Round } from './round';
import type { BatteryTerms, MarketSettings, Terms } from './terms';
import { planFor, siteOf } from './valuation';
import { priceLevelOf } from './waiting';

export { grantRequests } from './grants';
export { createMarket, learnFromSlot, warmUp } from './learning';
export type { Market } from './market-schema';
export type { Round } from './round';

/** A week holds every price of a timetable, and forgets a spike before it has cost much. */
const PRICE_RANGE_DAYS = 7;
const MAX_OUTLOOK_HOURS = 72;

export interface Opening {
  slot: Slot;
  /** Those published so far. They cover the slot. */
  prices: readonly PriceSlot[];
  /** Absent without a battery, or while its level is unknown: then none is offered. */
  storedKwh?: number | undefined;
  memberCount: number;
  /** How far ahead homes need prices. */
  outlookHours: number;
  /** The latest of each home that announces one. */
  profiles?: readonly NetProfile[] | undefined;
}

function pastExtremes(market: Market, nowMs: number): Prices[] {
  const sinceMs = nowMs - PRICE_RANGE_DAYS * DAY_MS;
  const [exportPrice] = extremesSince(market.exportPrices, sinceMs);
  const importPrices = extremesSince(market.importPrices, sinceMs).filter(Number.isFinite);
  return importPrices.map((importPrice) => ({ importPrice, exportPrice }));
}

/** Limited by the room and the energy left, since the paper's bound (30) does not hold. */
function batteryTerms(
  { battery, later, riseKwh, fallKwh }: Stage,
  storedKwh: number,
  isSelfConsuming: boolean,
): BatteryTerms {
  return {
    chargeKwh: flowFor(battery, clamp(battery.capacityKwh - storedKwh, 0, riseKwh)),
    dischargeKwh: clamp(storedKwh - battery.reserveKwh, 0, fallKwh) * battery.dischargeEfficiency,
    chargeEfficiency: battery.chargeEfficiency,
    dischargeEfficiency: battery.dischargeEfficiency,
    wearPerKwh: battery.wearPerKwh,
    storedValuePerKwh: worthAt(battery, later, storedKwh),
    mayChargeFromGrid: battery.mayChargeFromGrid && !isSelfConsuming,
    mayExport: battery.mayExport && !isSelfConsuming,
  };
}

/** Values stored energy and draws up the slot's offer. It changes nothing in the market. */
export function openRound(market: Market, allSettings: MarketSettings, opening: Opening): Round {
  const { slot, memberCount, storedKwh = 0 } = opening;
  const { battery: _, ...withoutBattery } = allSettings;
  const settings: MarketSettings = opening.storedKwh === undefined ? withoutBattery : allSettings;
  const hours = clamp(opening.outlookHours, 0, MAX_OUTLOOK_HOURS);
  const { importPrices, exportPrices, netKw } = market;
  const knowledge = { timeZone: settings.timeZone, published: opening.prices, importPrices, exportPrices };
  const steps = stepsAhead(knowledge, slot, hours + hoursOf(slot));
  const known = steps.filter(({ isEstimated }, index) => index === 0 || !isEstimated);
  const queueRule = queueRuleFor(settings, [...known, ...pastExtremes(market, slot.startMs)], hoursOf(slot));
  const priceLevel = priceLevelOf({ queueRule });
  const site = siteOf(settings, hoursOf(slot), priceLevel);
  site.exportLimits = exportLimitsOf(allSettings, netKw);
  const { profiles = [] } = opening;
  const isShared = settings.importLimitKw !== undefined && hours > 0;
  const announced = profiles.length > 0 || isShared ? sumProfiles(profiles, steps) : undefined;
  const plan = planFor(
    { settings, site, rule: queueRule, storedKwh, announced },
    steps,
    netKw,
    latestObservation(netKw),
  );
  const { step, stage } = plan[0] as PlannedStep;
  const multiple = Math.min(market.waitingHomes, Math.max(1, memberCount));
  const crowd = { multiple, priceLevel };
  const shown = shownSteps(plan, slot, hours);
  const futures = followPlan(shown, storedKwh);
  const outlook = outlookOf(shown, futures, { slot, hours }, crowd);
  if (announced) {
    const planners = Math.max(multiple, profiles.filter(({ shiftKw }) => shiftKw.some((kw) => kw > 0)).length);
    const basis = { announced, crowd, planners, history: netKw, limitKw: settings.importLimitKw };
    outlook.steps = outlookSteps(outlook, shown, futures, basis);
  }
  const terms: Terms = {
    slot: { startMs: slot.startMs, endMs: slot.endMs },
    strategy: settings.strategy,
    importPrice: step.importPrice,
    exportPrice: step.exportPrice,
    queueRule,
    outlook,
  };
  if (settings.battery) terms.battery = batteryTerms(stage, storedKwh, site.isSelfConsuming);
  return { terms, settings, site, storedKwh, memberCount, plan, announced, drawLimitKw: Number.POSITIVE_INFINITY };
}
