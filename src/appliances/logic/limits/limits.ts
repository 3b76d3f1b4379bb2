// The home's own limits and its appliances' work, as plans see them.

import type { HomeConditions } from '../conditions';
import type { Appliance } from '../kind';
import { NO_LIMIT } from './limit';
import { type PendingLoad, type PerLimit, PHASE_SHARES } from './power-limit';

/** The fuse, then the three phases. A dimming signal is left out: it comes unannounced, and soon ends. */
export function limitsOf({ powerLimitKw = NO_LIMIT, phaseLimitKw = NO_LIMIT }: HomeConditions): PerLimit {
  return [powerLimitKw, phaseLimitKw, phaseLimitKw, phaseLimitKw];
}

export function pendingLoad(appliance: Appliance, nowMs: number): PendingLoad {
  return { shares: PHASE_SHARES[appliance.spec.phase], ...appliance.kind.pendingLoad(appliance, nowMs) };
}
