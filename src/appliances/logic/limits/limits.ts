// The home's own limits and its appliances' work, as plans see them.

import type { HomeConditions } from '../conditions';
import type { Appliance } from '../kind';
import { limitsNow } from './limit';
import { type PendingLoad, type PerLimit, PHASE_SHARES } from './power-limit';

/** The fuse, then the three phases. */
export function limitsOf(conditions: HomeConditions): PerLimit {
  return limitsNow(conditions).flatMap(({ name, kw }) => (name === 'site' ? [] : kw));
}

export function pendingLoad(appliance: Appliance, nowMs: number): PendingLoad {
  return { shares: PHASE_SHARES[appliance.spec.phase], ...appliance.kind.pendingLoad(appliance, nowMs) };
}
