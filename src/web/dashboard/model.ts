// What the server tells the dashboard's page. Both ship together, so this may change in any release.

import type { ApplianceRow } from '../../appliances/row';
import type { BatteryMode } from '../../battery/logic/intent';
import type { WordedProblem } from '../../common/explanation';
import type { Slot } from '../../common/time';
import type { HouseholdView, MemberView, Savings } from '../../platform/services/views';
import type { Prices } from '../../tariff/logic/price-slot';

/** Other sites can neither read this header's value nor guess it. */
export const ACTION_KEY_HEADER = 'Battery-Commons-Action-Key';

/** In kW. Charging and importing are positive. What is not measured is absent. */
export interface Power {
  sunKw?: number;
  /** Net of the homes' own sun where `sunKw` is absent. */
  homesKw?: number;
  batteryKw?: number;
  gridKw?: number;
}

export interface DecisionRow {
  atMs: number;
  subject: string;
  home?: string;
  reason: string;
}

export interface BatterySummary {
  name: string;
  capacityKwh: number;
  storedKwh?: number;
  mode: BatteryMode;
  reason: string;
  isWatchOnly: boolean;
}

export interface Community {
  memberCount: number;
  onlineCount: number;
  /** With `share` as a fraction of the whole. */
  members: MemberView[];
  /** Messages, by cause. */
  refused: Record<string, number>;
}

/** A whole site, or one home, as it is now. */
export interface PlaceSummary {
  id: string;
  name: string;
  timeZone: string;
  currency: string;
  slotStartMs: number;
  homeCount: number;
  /** True for a home whose meter leads to the neighbours as well as to the grid. */
  hasNeighbours: boolean;
  isWatchOnly: boolean;
  isPaused: boolean;
  power: Power;
  prices?: Prices & { localPrice: number };
  battery?: BatterySummary;
  /** Absent where no ledger is kept. */
  sharingSavings?: Savings;
  shiftingSavings: Savings;
  /** Only for one home, under a capacity tariff. */
  peak?: HouseholdView['peak'];
  clipped?: HouseholdView['clipped'];
  curtailment?: HouseholdView['curtailment'];
  balance?: number;
  appliances: ApplianceRow[];
  /** Newest first. */
  decisions: DecisionRow[];
  /** A member's latest bookings, newest first. */
  lines: HouseholdView['lines'];
  /** Only where the coordinator runs. */
  community?: Community;
}

export interface SharedProblem extends WordedProblem {
  /** The names of the nodes that report it. */
  sources: string[];
}

/** The homes whose statements a resident may have, at one coordinator. */
export interface OwnAccount {
  placeId: string;
  timeZone: string;
  homes: { id: string; name: string }[];
}

export interface Snapshot {
  nowMs: number;
  places: { id: string; name: string }[];
  /** Absent until a household or a coordinator runs. */
  place?: PlaceSummary;
  problems: SharedProblem[];
  /** Only for a login that is limited to its own homes. */
  resident?: { homeIds: string[]; accounts: OwnAccount[] };
}

export interface Lane {
  name: string;
  runs: (Slot & { isPlanned: boolean })[];
}

/** One value for each of `timesMs`. A price holds from its time on; null is unknown. */
export interface Timeline {
  nowMs: number;
  span: Slot;
  timesMs: number[];
  importPrice: (number | null)[];
  exportPrice: (number | null)[];
  localPrice: (number | null)[];
  chargePercent: (number | null)[];
  sunKw: (number | null)[];
  /** Load less sun, without the battery: as metered, and then as planned. */
  netKw: (number | null)[];
  /** Prices from here on are not published yet. */
  estimatedFromMs?: number;
  lanes: Lane[];
}
