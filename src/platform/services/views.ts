// What running services show of themselves, to the dashboard and the status route.
import type { ApplianceView } from '../../appliances/view';
import type { BatteryMode } from '../../battery/logic/intent';
import type { ReceiptLine } from '../../billing/logic/facts';
import type { Problem, Reason } from '../../common/explanation';
import type { Slot } from '../../common/time';
import type { ClippedEnergy } from '../../planning/forecast/clipping';
import type { Sharing, Strategy } from '../../planning/market/terms';
import type { PriceSlot, Prices } from '../../tariff/logic/price-slot';

export type { ApplianceState } from '../../appliances/logic/reasons';

export interface Decision {
  atMs: number;
  /** The name of the appliance or battery. */
  subject: string;
  reason: Reason;
}

/** One finished slot of a home or of the site. `netKwh` leaves the battery out. Charging and importing are positive. */
export interface HistoryPoint extends Slot, Prices {
  localPrice: number;
  netKwh?: number;
  pvKwh?: number;
  batteryKwh?: number;
  storedKwh?: number;
}

export interface ForecastPoint extends PriceSlot {
  localPrice: number;
  /** Expected without the battery: load, sun and planned runs. */
  netKwh?: number;
  /** Expected at the slot's end. */
  storedKwh?: number;
}

/** In currency units, against going alone. */
export interface Savings {
  today: number;
  thisMonth: number;
}

interface MarketView {
  nodeId: string;
  name: string;
  timeZone: string;
  currency: string;
  slot: Slot;
  prices?: Prices & { localPrice: number };
  /** The past week, oldest first. */
  history: HistoryPoint[];
  forecast: ForecastPoint[];
  clipped?: ClippedEnergy;
  /** The latest ones, oldest first. */
  decisions: Decision[];
  problems: Problem[];
}

/** Under a capacity tariff. */
export interface PeakView {
  /** This month's so far, as it is billed, and what that costs. */
  peakKw: number;
  charge: number;
  /** What the home plans to stay under. */
  limitKw: number;
}

export interface HouseholdView extends MarketView {
  id: string;
  /** False while it carries on alone. */
  isCoordinated: boolean;
  isWatchOnly: boolean;
  isPaused: boolean;
  loadKw?: number;
  pvKw?: number;
  netKw?: number;
  /** From the ledger: what sharing saved on its metered energy. */
  sharingSavings: Savings;
  /** Estimated by its appliances: what waiting saved. */
  shiftingSavings: Savings;
  peak?: PeakView;
  /** Only for a home that curtails. */
  curtailment?: { isLowered: boolean; writesToday: number };
  /** This month's bill so far. Absent without a coordinator. */
  balance?: number;
  /** Its latest lines in the ledger, with what its own meter counted. */
  lines: (ReceiptLine & { matchesMeter?: boolean })[];
  appliances: ApplianceView[];
}

export interface MemberView {
  id: string;
  name: string;
  share: number;
  isOnline: boolean;
  lastHeardMs?: number;
  savings: Savings;
  balance: number;
  /** Doubtful export and its credit, until the owner has decided on it. */
  withheld?: { exportKwh: number; amount: number };
}

export interface CoordinatorView extends MarketView {
  strategy: Strategy;
  sharing: Sharing;
  storedValuePerKwh?: number;
  /** The battery node it commands. Absent or empty for the only one. */
  batteryNodeId?: string;
  /** All homes together, without the battery. */
  netKw?: number;
  gridKw?: number;
  members: MemberView[];
  /** Messages refused since the start, by cause. */
  refused: Record<string, number>;
}

export interface BatteryView {
  nodeId: string;
  name: string;
  capacityKwh: number;
  reserveKwh: number;
  storedKwh?: number;
  /** Measured. Charging is positive. */
  powerKw?: number;
  mode: BatteryMode;
  reason: Reason;
  isWatchOnly: boolean;
  writesToday: number;
  problems: Problem[];
}

export interface TariffView {
  nodeId: string;
  name: string;
  prices?: Prices;
  problems: Problem[];
}
