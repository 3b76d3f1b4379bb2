// How each method of the study decides one slot.

import { sum } from '../../common/numbers';
import { advanceQueues, type Flexibility, type HomeQueues } from '../../planning/lyapunov/queues';
import { shareByRequest } from '../../planning/lyapunov/shares';
import { grantRequests, learnFromSlot, type Market, type Round } from '../../planning/market/coordinator';
import { batteryFlowKwh } from '../../planning/market/dispatch';
import { type Demand, requestEnergy, type Service, serveDemand, subproblemOf } from '../../planning/market/household';
import type { Sharing, Strategy } from '../../planning/market/terms';
import { solveCentrally } from './central-problem';

/** One home in one slot. */
export interface Member {
  id: string;
  queues: HomeQueues;
  flexibility: Flexibility | undefined;
  demand: Demand;
}

/** Both in the members' order. Charging is positive. */
export interface Decision {
  services: Service[];
  batteryKwh: number[];
}

export interface Method {
  strategy: Strategy;
  sharing: Sharing;
  /** What becomes of elastic load that is not served at once. */
  elasticLoad: 'queued' | 'shed' | 'deadline' | 'firm';
  /** The homes are behind one meter. In the paper each has its own, and a surplus serves no neighbour directly. */
  isNetted: boolean;
  /** Leaves out our limit on grants by the room and the energy left, to see whether (30) holds. */
  trustsBound?: boolean;
  decide(market: Market, round: Round, members: readonly Member[]): Decision;
}

function holdTwoRounds(market: Market, round: Round, members: readonly Member[]): Service[] {
  const { terms } = round;
  const requests = new Map(
    members.map(({ id, queues, flexibility, demand }) => [id, requestEnergy(queues, flexibility, demand, terms)]),
  );
  const grants = grantRequests(market, round, requests);
  return members.map(({ id, queues, flexibility, demand }) =>
    serveDemand(queues, flexibility, demand, terms, grants.get(id)),
  );
}

/** Section V. Each home's own flow goes through the battery, so (34) is the plain sum of those flows. */
function distributed(market: Market, round: Round, members: readonly Member[]): Decision {
  const services = holdTwoRounds(market, round, members);
  const batteryKwh = services.map(({ choice }) => choice.batteryKwh);
  market.contributions = members.map(({ id }, home) => ({
    homeId: id,
    kwh: (market.contributions[home]?.kwh ?? 0) + (batteryKwh[home] as number),
  }));
  return { services, batteryKwh };
}

/**
 * (26) does not mind whose meter the battery's energy passes, and a simplex solver would make the first home pay for
 * all of it. Of those equal optima, this is the one that goes by surplus and by need, and buys in equal parts.
 */
function spreadOverHomes(flowsKwh: readonly number[], netsKwh: readonly number[]): number[] {
  const above = (values: readonly number[], sign: number): number[] => values.map((kwh) => Math.max(0, sign * kwh));
  const chargedKwh = sum(above(flowsKwh, 1));
  const storedSurplusKwh = shareByRequest(chargedKwh, above(netsKwh, -1));
  const boughtKwh = (chargedKwh - sum(storedSurplusKwh)) / netsKwh.length;
  const drawnKwh = shareByRequest(sum(above(flowsKwh, -1)), above(netsKwh, 1));
  return storedSurplusKwh.map((kwh, home) => kwh + boughtKwh - (drawnKwh[home] as number));
}

function centralised(_market: Market, { terms }: Round, members: readonly Member[]): Decision {
  const problems = members.map(({ queues, flexibility, demand }) => subproblemOf(queues, flexibility, demand, terms));
  const services = solveCentrally(problems).map((choice, home): Service => {
    const { queues, flexibility, demand } = members[home] as Member;
    const fresh = { arrivedMs: terms.slot.startMs, kwh: demand.flexibleKwh };
    const context = { rule: terms.queueRule, slotHours: 1, fresh };
    const waited = flexibility ? advanceQueues(queues, flexibility, context, choice) : [];
    return { servedKwh: demand.firmKwh + choice.freshKwh + choice.backlogKwh, waited, choice };
  });
  const flowsKwh = services.map(({ choice }) => choice.batteryKwh);
  const netsKwh = members.map(({ demand }, home) => (services[home] as Service).servedKwh - demand.pvKwh);
  return { services, batteryKwh: spreadOverHomes(flowsKwh, netsKwh) };
}

/** As the nodes do it: the battery follows the site's meter, and the slot is learned from. */
function dispatched(market: Market, round: Round, members: readonly Member[]): Decision {
  const { terms, settings, storedKwh } = round;
  const services = holdTwoRounds(market, round, members);
  const netKwhByHome = new Map(
    members.map(({ id, demand }, home) => [id, (services[home] as Service).servedKwh - demand.pvKwh]),
  );
  const siteNetKwh = sum(netKwhByHome.values());
  const batteryKwh = batteryFlowKwh(round, { storedKwh, siteNetKwh, hours: 1 });
  learnFromSlot(market, settings, { slot: terms.slot, prices: terms, siteNetKwh, batteryKwh, netKwhByHome });
  return { services, batteryKwh: members.map(() => batteryKwh / members.length) };
}

function withoutBattery(_market: Market, _round: Round, members: readonly Member[]): Decision {
  const services = members.map(({ demand }) => ({
    servedKwh: demand.firmKwh + demand.flexibleKwh,
    waited: [],
    choice: { freshKwh: demand.flexibleKwh, backlogKwh: 0, batteryKwh: 0 },
  }));
  return { services, batteryKwh: members.map(() => 0) };
}

const IN_PAPER = { strategy: 'lyapunov', sharing: 'contribution', isNetted: false } as const;
const IN_PRODUCT = { strategy: 'planned', sharing: 'pooled', isNetted: true } as const;

export const METHODS = {
  noBattery: { ...IN_PAPER, elasticLoad: 'firm', decide: withoutBattery },
  distributed: { ...IN_PAPER, elasticLoad: 'queued', decide: distributed },
  centralised: { ...IN_PAPER, elasticLoad: 'queued', decide: centralised },
  loadShedding: { ...IN_PAPER, elasticLoad: 'shed', decide: distributed },
  nettedNoBattery: { ...IN_PAPER, isNetted: true, elasticLoad: 'firm', decide: withoutBattery },
  plannedUnshifted: { ...IN_PRODUCT, elasticLoad: 'firm', decide: dispatched },
  planned: { ...IN_PRODUCT, elasticLoad: 'deadline', decide: dispatched },
} as const satisfies Record<string, Method>;

export type MethodName = keyof typeof METHODS;
export const METHOD_NAMES = Object.keys(METHODS) as MethodName[];
