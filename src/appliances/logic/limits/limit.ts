// The limits that a home keeps, as one type. A new limit is one more entry in `limitsNow`.
// A capacity tariff's peak gives way to what is urgent, so `peak.ts` applies it to what these leave.
import type { HomeConditions } from '../conditions';

export const NO_LIMIT = Number.POSITIVE_INFINITY;

export interface Limit {
  name: 'fuse' | 'phase' | 'site';
  /** From 1 to 3, for a limit on one phase. */
  phase?: number;
  /** Infinite while it is not in force. */
  kw: number;
  /** What passes it now, with the appliances and without `chargingKw`. Absent where nothing measures that. */
  netKw?: number;
  /** What a charging battery may be taking of it. One that discharges may stop at any time, and counts for nothing. */
  chargingKw: number;
  /** `all` that passes it, only the loads that can be `steered` now, or only `starts`, since it is a mean over a slot. */
  holds: 'all' | 'steered' | 'starts';
}

function phaseLimit(phase: number, { phaseLimitKw = NO_LIMIT, phaseKw, chargingKw = 0 }: HomeConditions): Limit {
  const meterKw = phaseKw?.[phase - 1];
  const limit: Limit = { name: 'phase', phase, kw: phaseLimitKw, chargingKw: 0, holds: 'all' };
  // The battery's phases are unknown, so all of its charge may be on this one.
  return meterKw === undefined ? limit : { ...limit, netKw: meterKw - chargingKw, chargingKw };
}

/** Always in the same order: the fuse, the three phases, then the others. `capKw` is the cap in force. */
export function limitsNow(conditions: HomeConditions, capKw?: number): Limit[] {
  const { powerLimitKw = NO_LIMIT, dimmedKw = NO_LIMIT, grantedKw = NO_LIMIT, netKw, fuseKw } = conditions;
  // Without a meter it cannot be told whether that power comes through the fuse or from the roof.
  const chargingKw = netKw === undefined ? 0 : (conditions.chargingKw ?? 0);
  return [
    { name: 'fuse', kw: Math.min(powerLimitKw, dimmedKw), netKw: netKw ?? fuseKw, chargingKw, holds: 'all' },
    phaseLimit(1, conditions),
    phaseLimit(2, conditions),
    phaseLimit(3, conditions),
    { name: 'site', kw: grantedKw, netKw, chargingKw: 0, holds: 'starts' },
    { name: 'site', kw: capKw ?? NO_LIMIT, chargingKw: 0, holds: 'steered' },
  ];
}

export function isInForce({ kw }: Limit): boolean {
  return kw !== NO_LIMIT;
}
