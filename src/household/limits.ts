// What a household knows of its limits: its part of the site's, and whether its own are passed.
import type { HomeConditions } from '../appliances/logic/conditions';
import { failure, type Problem } from '../common/explanation';
import { DAY_MS, hoursOf } from '../common/time';
import { isLasting, overloadSinceMs } from '../planning/limits/overload';
import type { RunningHousehold } from './home';
import type { HouseholdState } from './logic/agent';

export function siteLimitOf(
  { steering, slot }: RunningHousehold,
  { round, capKw }: HouseholdState,
): Pick<HomeConditions, 'siteShareKw' | 'capKw' | 'grantedKw'> {
  const { terms, grant, isCoordinated } = steering.guidance() ?? {};
  // A coordinator that has been gone for a day may be gone for good.
  const siteShareKw =
    round && slot.startMs < round.offer.terms.slot.endMs + DAY_MS ? round.offer.equalShareKw : undefined;
  if (siteShareKw !== undefined) return { siteShareKw, capKw: isCoordinated ? capKw : undefined };
  return terms && grant?.importLimitKwh !== undefined ? { grantedKw: grant.importLimitKwh / hoursOf(terms.slot) } : {};
}

/** Call the result on every tick. It names a limit that has been passed for more than a minute. */
export function createOverloadWatch({ settings, meter }: RunningHousehold): (nowMs: number) => Problem | undefined {
  const { powerLimitKw, phaseLimitKw } = settings;
  const limits = [
    { limitKw: powerLimitKw, phase: undefined, read: meter.fuseKw },
    ...[1, 2, 3].map((phase) => ({ limitKw: phaseLimitKw, phase, read: () => meter.phaseKw()?.[phase - 1] })),
  ].flatMap(({ limitKw, ...limit }) => (limitKw === undefined ? [] : [{ ...limit, limitKw }]));
  let sinceMs: (number | undefined)[] = [];
  return (nowMs) => {
    sinceMs = limits.map(({ limitKw, read }, index) => overloadSinceMs(sinceMs[index], (read() ?? 0) - limitKw, nowMs));
    const passed = limits.find((_, index) => isLasting(sinceMs[index], nowMs));
    return passed && failure('household/limit-passed', { limitKw: passed.limitKw, phase: passed.phase });
  };
}
