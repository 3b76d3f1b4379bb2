import { clamp } from '../../common/numbers';
import { gridCost, type Prices } from '../../tariff/logic/price-slot';
import type { BatteryTerms } from '../market/terms';

/** One home's problem in one slot: (32) and (33), divided by V so that every weight is a price. */
export interface Subproblem extends Prices {
  /** Inelastic load less PV. */
  netKwh: number;
  /** Elastic load arriving now, and what serving a kWh of it is worth: (Q + H / freshKwh) / V. */
  freshKwh: number;
  freshWorth: number;
  /** α (3): putting off x kWh costs α·x². */
  discomfort: number;
  /** Q, and what serving a kWh of it is worth: (Q + R) / V. */
  backlogKwh: number;
  backlogWorth: number;
  /** Bounds on fresh and backlog served together, from deadlines and power limits. */
  minServedKwh: number;
  maxServedKwh: number;
  /** With this home's shares of the rates. */
  battery?: BatteryTerms | undefined;
}

export interface Choice {
  /** d₁ less the inelastic load. */
  freshKwh: number;
  /** d₂. */
  backlogKwh: number;
  /** Charging is positive. */
  batteryKwh: number;
}

const TINY = 1e-12;

export function gridKwhOf(problem: Subproblem, choice: Choice): number {
  return problem.netKwh + choice.freshKwh + choice.backlogKwh + choice.batteryKwh;
}

/** What a kWh on the AC side is worth going into the battery, or costs coming out. */
function batteryPrice(battery: BatteryTerms, isCharging: boolean): number {
  return isCharging
    ? battery.storedValuePerKwh * battery.chargeEfficiency
    : battery.storedValuePerKwh / battery.dischargeEfficiency + battery.wearPerKwh;
}

/** The objective, up to a constant. */
export function subproblemCost(problem: Subproblem, choice: Choice): number {
  const { battery } = problem;
  return (
    gridCost(problem, gridKwhOf(problem, choice)) +
    problem.discomfort * (problem.freshKwh - choice.freshKwh) ** 2 -
    problem.freshWorth * choice.freshKwh -
    problem.backlogWorth * choice.backlogKwh -
    (battery ? batteryPrice(battery, choice.batteryKwh > 0) * choice.batteryKwh : 0)
  );
}

function freshWantedAt({ freshKwh, freshWorth, discomfort }: Subproblem, price: number): number {
  if (price <= freshWorth) return freshKwh;
  return discomfort > 0 ? Math.max(0, freshKwh - (price - freshWorth) / (2 * discomfort)) : 0;
}

function wantedAt(problem: Subproblem, price: number): number {
  return freshWantedAt(problem, price) + (problem.backlogWorth >= price ? problem.backlogKwh : 0);
}

function withinBounds(problem: Subproblem, servedKwh: number): number {
  const mostKwh = Math.min(problem.maxServedKwh, problem.freshKwh + problem.backlogKwh);
  return clamp(servedKwh, problem.minServedKwh, mostKwh);
}

/** Fresh load goes first for as long as it is worth more than the backlog. */
function choiceOf(problem: Subproblem, servedKwh: number, batteryKwh: number): Choice {
  const freshKwh = clamp(freshWantedAt(problem, problem.backlogWorth), servedKwh - problem.backlogKwh, servedKwh);
  return { freshKwh, backlogKwh: servedKwh - freshKwh, batteryKwh };
}

function isPermitted(problem: Subproblem, choice: Choice): boolean {
  const gridKwh = gridKwhOf(problem, choice);
  if (choice.batteryKwh > 0) return problem.battery?.mayChargeFromGrid !== false || gridKwh <= TINY;
  return choice.batteryKwh === 0 || problem.battery?.mayExport !== false || gridKwh >= -TINY;
}

/** The last kWh comes from the grid or goes to it: all that is worth more than its price is served. */
function atGridPrice(problem: Subproblem, price: number): Choice[] {
  const servedKwh = withinBounds(problem, wantedAt(problem, price));
  const { battery } = problem;
  const flowsKwh = [0];
  if (battery && batteryPrice(battery, true) > price) flowsKwh.push(battery.chargeKwh);
  if (battery && batteryPrice(battery, false) < price) flowsKwh.push(-battery.dischargeKwh);
  return flowsKwh.map((flowKwh) => choiceOf(problem, servedKwh, flowKwh));
}

/** Nothing crosses the meter: the battery, within the given flows, makes up the difference at its own price. */
function offGrid(problem: Subproblem, price: number, lowestKwh: number, highestKwh: number): Choice {
  const surplusKwh = -problem.netKwh;
  const balancedKwh = clamp(wantedAt(problem, price), surplusKwh - highestKwh, surplusKwh - lowestKwh);
  const servedKwh = withinBounds(problem, balancedKwh);
  return choiceOf(problem, servedKwh, clamp(surplusKwh - servedKwh, lowestKwh, highestKwh));
}

/**
 * The exact optimum, by merit order. The last kWh is priced by import, export, charging or discharging, and each case
 * has a closed form. Comparing them covers surplus and deficit, and also prices at which the cost is not convex.
 */
export function solveSubproblem(problem: Subproblem): Choice {
  const { battery } = problem;
  const candidates = battery
    ? [
        offGrid(problem, batteryPrice(battery, true), 0, battery.chargeKwh),
        offGrid(problem, batteryPrice(battery, false), -battery.dischargeKwh, 0),
      ]
    : [offGrid(problem, problem.importPrice, 0, 0)];
  candidates.push(...atGridPrice(problem, problem.importPrice), ...atGridPrice(problem, problem.exportPrice));
  let best = candidates[0] as Choice;
  let bestCost = Number.POSITIVE_INFINITY;
  for (const choice of candidates) {
    const cost = subproblemCost(problem, choice);
    if (cost >= bestCost - TINY || !isPermitted(problem, choice)) continue;
    best = choice;
    bestCost = cost;
  }
  return best;
}
