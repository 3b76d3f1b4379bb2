import type { PlannedStep } from '../battery/plan';
import type { Site } from '../battery/stage';
import type { Announced } from '../forecast/announced';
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
  /** For each step of the plan. Absent when no home announces a profile. */
  announced?: Announced[] | undefined;
  /** Under the `contribution` rule, the most that those who may draw can use. */
  drawLimitKw: number;
}
