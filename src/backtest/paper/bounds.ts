// Proposition 2, checked on runs of LOBSC.
import { sum } from '../../common/numbers';
import { energyCostOf } from './figures';
import type { HomeRecord, Run } from './simulate';

const ROUNDING_KWH = 1e-6;

/** (29), for each home in which anything waited. */
export interface DelayBound {
  holds: boolean;
  homeCount: number;
  /** Homes whose longest delay is not over the lower limit, and not under the upper one. */
  tooShortCount: number;
  tooLongCount: number;
  /** The home that came nearest to its upper limit, or went furthest over it. */
  tightest?: { longestDelayHours: number; limitHours: number } | undefined;
}

/** (30). */
export interface LevelBound {
  holds: boolean;
  reserveKwh: number;
  capacityKwh: number;
  lowestKwh: number;
  highestKwh: number;
}

/** (31), in rand per slot, with discomfort. */
export interface CostBound {
  /** When false, nothing is disproved: the optimum may lie above the floor. */
  isShown: boolean;
  cost: number;
  /** No policy that serves all load can cost less. */
  floor: number;
  /** B / V. */
  allowedGap: number;
}

function elasticRangeKwh({ home }: HomeRecord): [least: number, most: number] {
  const elasticKwh = home.slots.map(({ flexibleKwh }) => flexibleKwh);
  return [Math.min(...elasticKwh), Math.max(...elasticKwh)];
}

function delayLimits(record: HomeRecord, { rule }: Run): { overHours: number; limitHours: number } {
  const { lowestImpatienceKwh, impatiencePerSlotKwh } = record;
  const [leastKwh, mostKwh] = elasticRangeKwh(record);
  const slotsUntil = (price: number, arrivingKwh: number): number =>
    (rule.costWeight * price - lowestImpatienceKwh) / (arrivingKwh + impatiencePerSlotKwh);
  return {
    overHours: Math.floor(slotsUntil(rule.lowestPrice, mostKwh)),
    limitHours: Math.ceil(slotsUntil(rule.highestPrice, leastKwh) + 1),
  };
}

export function delayBoundOf(runs: readonly Run[]): DelayBound {
  const homes = runs.flatMap((run) =>
    run.records
      .filter(({ longestWaitHours }) => longestWaitHours > 0)
      .map((record) => ({ longestDelayHours: record.longestWaitHours, ...delayLimits(record, run) })),
  );
  const tooShortCount = homes.filter((home) => home.longestDelayHours <= home.overHours).length;
  const tooLongCount = homes.filter((home) => home.longestDelayHours >= home.limitHours).length;
  const [tightest] = homes
    .map(({ longestDelayHours, limitHours }) => ({ longestDelayHours, limitHours }))
    .sort((a, b) => a.limitHours - a.longestDelayHours - (b.limitHours - b.longestDelayHours));
  return { holds: tooShortCount + tooLongCount === 0, homeCount: homes.length, tooShortCount, tooLongCount, tightest };
}

export function levelBoundOf({ battery: { reserveKwh, capacityKwh }, storedKwh }: Run): LevelBound {
  const [lowestKwh, highestKwh] = [Math.min(...storedKwh), Math.max(...storedKwh)];
  const holds = lowestKwh >= reserveKwh - ROUNDING_KWH && highestKwh <= capacityKwh + ROUNDING_KWH;
  return { holds, reserveKwh, capacityKwh, lowestKwh, highestKwh };
}

/** B (25). */
function driftConstant({ battery, records }: Run): number {
  const ofHomes = records.map((record) => {
    const { home, mostBacklogServedKwh, impatiencePerSlotKwh } = record;
    const [, mostElasticKwh] = elasticRangeKwh(record);
    const ofImpatience = Math.max(impatiencePerSlotKwh, mostBacklogServedKwh) ** 2;
    return 1 + home.deferrableShare ** 2 + mostElasticKwh ** 2 + mostBacklogServedKwh ** 2 + ofImpatience;
  });
  return (Math.max(battery.chargeKw, battery.dischargeKw) ** 2 + sum(ofHomes)) / 2;
}

/**
 * The optimum of P1 is unknown, but it has a floor: the battery starts empty and only loses energy, so whatever the
 * sun does not give is bought, at no less than the lowest price. A cost within B / V of that is within B / V of it.
 */
export function costBoundOf(run: Run): CostBound {
  const { community, records, rule } = run;
  const slots = community.homes.flatMap((home) => home.slots);
  const boughtKwh = Math.max(0, sum(slots.map(({ firmKwh, flexibleKwh, pvKwh }) => firmKwh + flexibleKwh - pvKwh)));
  const floor = (boughtKwh * rule.lowestPrice) / community.slotCount;
  const cost = (energyCostOf(run) + sum(records.map(({ discomfortCost }) => discomfortCost))) / community.slotCount;
  const allowedGap = driftConstant(run) / rule.costWeight;
  return { isShown: cost - floor <= allowedGap, cost, floor, allowedGap };
}
