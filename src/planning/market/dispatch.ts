import { mean, sum } from '../../common/numbers';
import type { PriceSlot } from '../../tariff/logic/price-slot';
import { type Future, followPlan, marginalPrices } from '../battery/local-prices';
import { bestLevel, flowFor, laterCost, moveCost, storedChangeFor } from '../battery/moves';
import type { PlannedStep } from '../battery/plan';
import type { CostToGo } from '../battery/stage';
import { prepareStage, worthAt } from '../battery/stage';
import type { Round } from './round';
import { priceLevelOf } from './waiting';

/** The grid is used only for a gain of this part of the price level. Forecasts err, so ties go to self-consumption. */
const CAUTION_SHARE = 0.002;
/** A level this part of the capacity under the reserve is drift, and not worth charging from the grid for. */
const RESERVE_DRIFT_SHARE = 0.02;
const PROBE_KW = 0.1;

/** The rest of the running slot. */
export interface Moment {
  storedKwh: number;
  /** What the site takes in those hours, without the battery. */
  siteNetKwh: number;
  hours: number;
}

export interface ExpectedStep extends Required<PriceSlot> {
  localPrice: number;
  netKwh: number;
  /** At the step's end. Both are absent without a battery. */
  storedKwh?: number;
  batteryKwh?: number;
}

const curveOf = ({ plan }: Round): CostToGo => (plan[0] as PlannedStep).stage.later;

/** A reserve that was raised is filled at once, from the grid where that is allowed. */
function refillKwh({ site, settings }: Round, { storedKwh, siteNetKwh, hours }: Moment): number {
  const battery = settings.battery ?? site.battery;
  const shortKwh = battery.reserveKwh - storedKwh;
  const mayBuy = battery.mayChargeFromGrid && shortKwh > RESERVE_DRIFT_SHARE * battery.capacityKwh;
  const atHandKwh = (mayBuy ? site.importLimitKw * hours : 0) - siteNetKwh;
  return Math.max(0, Math.min(flowFor(battery, shortKwh), battery.chargeKw * hours, atHandKwh));
}

/** The best flow on the AC side. Charging is positive. */
export function batteryFlowKwh(round: Round, moment: Moment): number {
  const { site, terms } = round;
  const { storedKwh, siteNetKwh, hours } = moment;
  if (!terms.battery || !(hours > 0)) return 0;
  const caution = terms.strategy === 'planned' ? CAUTION_SHARE * priceLevelOf(terms) : 0;
  const prices = { importPrice: terms.importPrice + caution, exportPrice: terms.exportPrice - caution };
  const levelKwh = bestLevel(prepareStage(site, prices, hours, curveOf(round)), storedKwh, siteNetKwh);
  const flowKwh = flowFor(site.battery, levelKwh - storedKwh);
  if (storedKwh < site.battery.reserveKwh) return Math.max(flowKwh, refillKwh(round, moment));
  // The import limit ranks above the sharing rule.
  const drawableKwh = Math.max(round.drawLimitKw * hours, siteNetKwh - site.importLimitKw * hours);
  return Math.max(flowKwh, -drawableKwh) + 0;
}

/** The grid's cost, wear, and the worth that the store loses. A broken import limit counts as very dear. */
export function flowCost(round: Round, { storedKwh, siteNetKwh, hours }: Moment, flowKwh: number): number {
  const stage = prepareStage(round.site, round.terms, Math.max(hours, Number.MIN_VALUE), curveOf(round));
  const levelKwh = storedKwh + storedChangeFor(round.site.battery, flowKwh);
  return moveCost(stage, storedKwh, siteNetKwh, levelKwh) - laterCost(stage, storedKwh);
}

export function storedValuePerKwh(round: Round, storedKwh: number): number {
  return worthAt(round.site.battery, curveOf(round), storedKwh);
}

/** The plan as it is expected to unfold. Later steps may span several slots. */
export function expectedPath(round: Round): ExpectedStep[] {
  const futures = followPlan(round.plan, round.storedKwh);
  const meanLevelKwh = (index: number): number => {
    const levels = futures[index] as Future[];
    return sum(levels.map(({ storedKwh }) => storedKwh)) / levels.length;
  };
  return round.plan.map((planned, index) => {
    const { step } = planned;
    const [price] = marginalPrices(planned, futures[index] as Future[], [PROBE_KW]);
    const localPrice = Math.min(price as number, Math.max(step.importPrice, step.exportPrice));
    const netKwh = mean(planned.netsKwh);
    if (!round.terms.battery) return { ...step, localPrice, netKwh };
    const storedKwh = meanLevelKwh(index + 1);
    return {
      ...step,
      localPrice,
      netKwh,
      storedKwh,
      batteryKwh: flowFor(round.site.battery, storedKwh - meanLevelKwh(index)),
    };
  });
}
