import { clamp } from '../../common/numbers';
import { hoursOf } from '../../common/time';
import {
  advanceQueues,
  backlogKwhOf,
  type Flexibility,
  type HomeQueues,
  NEGLIGIBLE_KWH,
  type Parcel,
  worthsOf,
} from '../lyapunov/queues';
import { type Choice, type Subproblem, solveSubproblem } from '../lyapunov/subproblem';
import type { EnergyRequest, Grant, Terms } from './terms';
import { cheapestNowKwh, dueKwhOf, type Waiting } from './waiting';

export { createQueues, type Flexibility, type HomeQueues } from '../lyapunov/queues';

/** One slot of a home. It never leaves the home. */
export interface Demand {
  firmKwh: number;
  pvKwh: number;
  /** Divisible load that arrives now and may wait. */
  flexibleKwh: number;
  /** What real appliances would take, were it cheap enough. They decide for themselves. */
  optionalKwh: number;
  /** For a home that announces its profile: the part of `firmKwh` that its appliances take. */
  shiftKwh?: number | undefined;
}

export interface Service {
  /** All load served in the slot, the firm part too. */
  servedKwh: number;
  /** The parts of it that had waited. */
  waited: Parcel[];
  /** The subproblem's optimum within the grant. */
  choice: Choice;
}

function waitingOf(queues: HomeQueues, flexibility: Flexibility, demand: Demand, { slot }: Terms): Waiting {
  return { slot, flexibility, parcels: [...queues.backlog, { arrivedMs: slot.startMs, kwh: demand.flexibleKwh }] };
}

/** The home's subproblem: with the battery's whole rate in the first round, and within its grant in the second. */
export function subproblemOf(
  queues: HomeQueues,
  flexibility: Flexibility | undefined,
  demand: Demand,
  terms: Terms,
  grant?: Grant,
): Subproblem {
  const { battery, importPrice, exportPrice } = terms;
  const freshKwh = demand.flexibleKwh;
  const backlogKwh = backlogKwhOf(queues);
  const problem: Subproblem = {
    importPrice,
    exportPrice,
    netKwh: demand.firmKwh - demand.pvKwh,
    freshKwh,
    freshWorth: 0,
    discomfort: flexibility?.discomfort ?? 0,
    backlogKwh,
    backlogWorth: 0,
    minServedKwh: freshKwh + backlogKwh,
    maxServedKwh: freshKwh + backlogKwh,
    battery: battery && grant ? { ...battery, chargeKwh: grant.chargeKwh, dischargeKwh: grant.dischargeKwh } : battery,
  };
  if (!flexibility || problem.maxServedKwh <= NEGLIGIBLE_KWH) return problem;
  const slotHours = hoursOf(terms.slot);
  const grantedKwh = (grant?.importLimitKwh ?? Number.POSITIVE_INFINITY) - problem.netKwh;
  problem.minServedKwh = dueKwhOf(waitingOf(queues, flexibility, demand, terms), queues);
  const allowedKwh = Math.min(flexibility.maxKw * slotHours, grantedKwh);
  problem.maxServedKwh = clamp(allowedKwh, problem.minServedKwh, problem.maxServedKwh);
  return Object.assign(problem, worthsOf(queues, flexibility, { rule: terms.queueRule, slotHours, freshKwh }));
}

/** The first round. It changes nothing. */
export function requestEnergy(
  queues: HomeQueues,
  flexibility: Flexibility | undefined,
  demand: Demand,
  terms: Terms,
): EnergyRequest {
  const problem = subproblemOf(queues, flexibility, demand, terms);
  const optionalKwh = problem.maxServedKwh - problem.minServedKwh + demand.optionalKwh;
  if (terms.strategy !== 'lyapunov') problem.maxServedKwh = problem.minServedKwh;
  const { batteryKwh } = solveSubproblem(problem);
  return {
    netKwh: problem.netKwh + problem.minServedKwh,
    optionalKwh,
    ...(demand.shiftKwh !== undefined && { shiftKwh: demand.shiftKwh }),
    chargeKwh: Math.max(0, batteryKwh),
    dischargeKwh: Math.max(0, -batteryKwh),
  };
}

/** The second round: serves what is worth serving within the grant, and steps the queues. */
export function serveDemand(
  queues: HomeQueues,
  flexibility: Flexibility | undefined,
  demand: Demand,
  terms: Terms,
  grant: Grant | undefined,
): Service {
  const problem = subproblemOf(queues, flexibility, demand, terms, grant);
  if (flexibility && terms.strategy !== 'lyapunov' && problem.maxServedKwh > problem.minServedKwh) {
    const cheapKwh = cheapestNowKwh(waitingOf(queues, flexibility, demand, terms), terms, grant);
    problem.minServedKwh = clamp(cheapKwh, problem.minServedKwh, problem.maxServedKwh);
    problem.maxServedKwh = problem.minServedKwh;
  }
  const choice = solveSubproblem(problem);
  const shiftableKwh = choice.freshKwh + choice.backlogKwh;
  const servedKwh = demand.firmKwh + shiftableKwh;
  if (!flexibility) return { servedKwh, waited: queues.backlog.splice(0), choice };
  // What has to run goes to the oldest load, whose deadline is nearest.
  const backlogKwh = Math.max(choice.backlogKwh, Math.min(problem.minServedKwh, problem.backlogKwh));
  const fresh = { arrivedMs: terms.slot.startMs, kwh: demand.flexibleKwh };
  const context = { rule: terms.queueRule, slotHours: hoursOf(terms.slot), fresh };
  const waited = advanceQueues(queues, flexibility, context, { backlogKwh, freshKwh: shiftableKwh - backlogKwh });
  return { servedKwh, waited, choice };
}
