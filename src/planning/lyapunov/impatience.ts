import type { QueueRule } from '../market/terms';

/** The parameters of the delay-aware queue R (18). */
export interface Impatience {
  /** R(0). */
  startKwh: number;
  /** ε, per hour rather than per slot. */
  growthKwhPerHour: number;
}

const SHORTEST_WAIT_HOURS = 1 / 60;

/** A load that has just arrived accepts the lowest price, and one at its deadline accepts the highest. */
export function impatienceFor(rule: QueueRule, maxDelayHours: number): Impatience {
  const rangeKwh = rule.costWeight * (rule.highestPrice - rule.lowestPrice);
  return {
    startKwh: rule.costWeight * rule.lowestPrice,
    growthKwhPerHour: rangeKwh / Math.max(SHORTEST_WAIT_HOURS, maxDelayHours),
  };
}

/** R for a load that has not been served since it began to wait. */
export function impatienceAfter({ startKwh, growthKwhPerHour }: Impatience, waitedHours: number): number {
  return startKwh + growthKwhPerHour * waitedHours;
}

/** (Q + R) / V. The backlog is served when this exceeds the price (43). */
export function waitingWorth(rule: QueueRule, backlogKwh: number, impatienceKwh: number): number {
  return (backlogKwh + impatienceKwh) / rule.costWeight;
}
