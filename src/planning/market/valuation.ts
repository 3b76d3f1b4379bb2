import { DAY_MS, HOUR_MS, hoursOf } from '../../common/time';
import type { Step } from '../battery/horizon';
import { finalCurve, type PlannedStep, planBackwards } from '../battery/plan';
import { type CostToGo, prepareStage, type Site, slopingCurve } from '../battery/stage';
import { type Announced, shiftSamples } from '../forecast/announced';
import { forecastNetKwh, type Observation } from '../forecast/net-forecast';
import { meanBetween, type Series } from '../forecast/series';
import { pacedBattery, storedWorth, targetLevelKwh } from '../lyapunov/battery-queue';
import type { Round } from './round';
import type { BatterySpec, MarketSettings, QueueRule } from './terms';

/** As a multiple of the price level: enough to keep energy back for an overload that is only possible. */
const OVERLOAD_PRICE_MULTIPLE = 50;
/** What the running slot tells about the coming ones has mostly faded by then. */
const REVISED_HOURS = 8;
/** A battery's plan draws each step afresh, but a dull or hot day lasts. A wider spread makes up for that. */
const PLAN_WIDENING = 1.5;
const QUEUE_CELLS = 20;
const SMALLEST_TYPICAL_KW = 0.3;

const NO_BATTERY: BatterySpec = {
  capacityKwh: 0,
  reserveKwh: 0,
  chargeKw: 0,
  dischargeKw: 0,
  chargeEfficiency: 1,
  dischargeEfficiency: 1,
  wearPerKwh: 0,
  mayChargeFromGrid: false,
  mayExport: false,
};

export function siteOf(settings: MarketSettings, slotHours: number, priceLevel: number): Site {
  const { strategy, battery: spec = NO_BATTERY, feePerSharedKwh = 0 } = settings;
  const { importLimitKw = Number.POSITIVE_INFINITY, fuseKw = importLimitKw, peak } = settings;
  const battery = { ...spec, wearPerKwh: spec.wearPerKwh + feePerSharedKwh };
  const hasRoom = battery.capacityKwh > battery.reserveKwh;
  return {
    battery: strategy === 'lyapunov' && hasRoom ? pacedBattery(battery, slotHours) : battery,
    importLimitKw: Math.min(importLimitKw, fuseKw, peak?.nowKw ?? fuseKw),
    importLimitKwAt: peak && ((timeMs) => Math.min(importLimitKw, fuseKw, peak.kwAt(timeMs))),
    overloadPrice: OVERLOAD_PRICE_MULTIPLE * priceLevel,
    isSelfConsuming: strategy === 'self-consumption' || !hasRoom,
  };
}

function netSamples(
  { site, announced }: Pick<Situation, 'site' | 'announced'>,
  history: Series,
  steps: readonly Step[],
  now: Observation | undefined,
  widening: number,
): number[][] {
  const nowMs = (steps[0] as Step).startMs;
  // For hours not yet seen. A battery is usually sized for about a day's load.
  const sizedKw = (site.battery.capacityKwh * HOUR_MS) / DAY_MS;
  const typicalKw = Math.max(SMALLEST_TYPICAL_KW, sizedKw, meanBetween(history, nowMs - DAY_MS, nowMs) || 0);
  const usual = forecastNetKwh(history, steps, now, { typicalKw, widening });
  if (!announced) return usual;
  const rules = { widening, limitKw: site.importLimitKw };
  return usual.map((kwh, index) => {
    const step = steps[index] as Step;
    if (site.importLimitKwAt) rules.limitKw = site.importLimitKwAt(step.startMs);
    return shiftSamples(kwh, step, announced[index] as Announced, rules);
  });
}

export interface Situation {
  settings: MarketSettings;
  site: Site;
  rule: QueueRule;
  storedKwh: number;
  /** For each step. */
  announced?: Announced[] | undefined;
}

/** The paper's value of stored energy. It holds for the whole running slot, and follows the level after that. */
function queueCurves({ settings, site, rule, storedKwh }: Situation, slotHours: number): [CostToGo, CostToGo] {
  const { battery } = site;
  const targetKwh = settings.targetLevelKwh ?? targetLevelKwh(battery, rule, slotHours);
  const worth = (levelKwh: number): number => storedWorth(levelKwh, targetKwh, rule);
  return [
    slopingCurve(battery, 1, worth(storedKwh), worth(storedKwh)),
    slopingCurve(battery, QUEUE_CELLS, worth(battery.reserveKwh), worth(battery.capacityKwh)),
  ];
}

/** A strategy is only a way to price stored energy in each step. */
export function planFor(
  situation: Situation,
  steps: readonly Step[],
  history: Series,
  now: Observation | undefined,
): PlannedStep[] {
  const { site, settings } = situation;
  const isPlanned = settings.strategy === 'planned' && !site.isSelfConsuming;
  const netsKwh = netSamples(situation, history, steps, now, isPlanned ? PLAN_WIDENING : 1);
  if (isPlanned) return planBackwards(site, steps, netsKwh, finalCurve(site, steps));
  const curves = site.isSelfConsuming ? undefined : queueCurves(situation, hoursOf(steps[0] as Step));
  return steps.map((step, index) => {
    const midpoint = (step.importPrice + step.exportPrice) / 2;
    const later = curves?.[index === 0 ? 0 : 1] ?? slopingCurve(site.battery, 1, midpoint, midpoint);
    return { step, netsKwh: netsKwh[index] as number[], stage: prepareStage(site, step, hoursOf(step), later) };
  });
}

/** Plans the next hours again, now that the requests tell what the running slot is like. `netKw` leaves planned load out. */
export function revisePlan(round: Round, history: Series, netKw: number): void {
  const { site, plan, terms } = round;
  if (terms.strategy !== 'planned' || site.isSelfConsuming) return;
  const near = plan.filter(({ step }) => step.startMs < terms.slot.startMs + REVISED_HOURS * HOUR_MS);
  const steps = near.map(({ step }) => step);
  const netsKwh = netSamples(round, history, steps, { ...terms.slot, netKw }, PLAN_WIDENING);
  plan.splice(0, near.length, ...planBackwards(site, steps, netsKwh, (near.at(-1) as PlannedStep).stage.later));
}
