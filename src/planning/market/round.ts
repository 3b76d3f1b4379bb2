import type { PlannedStep } from '../battery/plan';
import type { Site } from '../battery/stage';
import type { MarketSettings, Terms } from './terms';

/** The coordinator's working state for one slot. It is made anew for each slot, and neither stored nor sent. */
export interface Round {
  terms: Terms;
  settings: MarketSettings;
  site: Site;
  /** The level when the slot began. */
  storedKwh: number;
  memberCount: number;
  /** The running slot first. */
  plan: PlannedStep[];
  /** Under the `contribution` rule, the most that those who may draw can use. */
  drawLimitKw: number;
}
