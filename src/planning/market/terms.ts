import type { Slot } from '../../common/time';
import type { Prices } from '../../tariff/logic/price-slot';

export const STRATEGIES = ['planned', 'lyapunov', 'self-consumption'] as const;
export type Strategy = (typeof STRATEGIES)[number];

export const SHARING_RULES = ['pooled', 'contribution'] as const;
export type Sharing = (typeof SHARING_RULES)[number];

/** Power limits apply on the AC side. Both efficiencies are at most 1. */
export interface BatterySpec {
  capacityKwh: number;
  reserveKwh: number;
  chargeKw: number;
  dischargeKw: number;
  chargeEfficiency: number;
  dischargeEfficiency: number;
  /** Per kWh discharged. */
  wearPerKwh: number;
  mayChargeFromGrid: boolean;
  mayExport: boolean;
  /** For a hybrid inverter: the most that the panels and the battery give together. */
  acLimitKw?: number | undefined;
}

export interface MarketSettings {
  strategy: Strategy;
  sharing: Sharing;
  timeZone: string;
  battery?: BatterySpec;
  importLimitKw?: number;
  exportLimitKw?: number | undefined;
  /** Nothing is exported while the export price is negative. */
  curtails?: boolean | undefined;
  /** The fuse of a sole home that has the battery behind it. The home guards it, and the battery plans for it. */
  fuseKw?: number;
  /** The same home's limit under a capacity tariff. It is infinite in hours that do not count. */
  peak?: { nowKw: number; kwAt(timeMs: number): number };
  /** It is also paid on what homes draw from the battery, so the battery plans with it as with wear. */
  feePerSharedKwh?: number;
  /** Overrides the derived V (28). */
  costWeight?: number;
  /** Overrides the derived θ (27). */
  targetLevelKwh?: number;
  /** The tariff's extremes, where they are known in advance as the paper assumes. Default: the prices seen. */
  priceRange?: Prices[];
}

/** What one home can expect to pay for extra load in the coming slots. The first slot is the running one. */
export interface Outlook {
  startMs: number;
  slotMs: number;
  /** Rising upper edges of bands of extra power. The last band has no real upper edge. */
  bandsKw: number[];
  /** `prices[slot][band]`: the expected local price of a kWh drawn within that band. */
  prices: number[][];
  /** For each slot, how far the price of an appliance's power typically turns out from that. Absent means not at all. */
  spreads?: number[] | undefined;
  /** Present when the prices allow for homes' profiles. The steps follow each other from `startMs`. */
  steps?: OutlookStep[] | undefined;
}

/** Slots that were planned as one. Their `prices` are for load on top of what the homes have announced. */
export interface OutlookStep {
  slotCount: number;
  importPrice: number;
  /** What a kWh saves within each band below the announced load. Empty where none is announced. */
  lowerPrices: number[];
  /** Under a site limit: what a home may add to its announced load, or must give up. */
  freeKw?: number | undefined;
  /** Under a site limit: what each home with plans can count on, on a bad day. */
  sureKw?: number | undefined;
}

/** What the paper's delay-aware queue needs: a waiting kWh is worth (Q + R) / V. */
export interface QueueRule {
  /** V (28). */
  costWeight: number;
  lowestPrice: number;
  highestPrice: number;
}

/** What the battery can do in one slot, on the AC side, within its room and the energy left. */
export interface BatteryTerms {
  chargeKwh: number;
  dischargeKwh: number;
  chargeEfficiency: number;
  dischargeEfficiency: number;
  wearPerKwh: number;
  storedValuePerKwh: number;
  /** Both default to true. */
  mayChargeFromGrid?: boolean;
  mayExport?: boolean;
}

/** What the coordinator offers for one slot. */
export interface Terms extends Prices {
  slot: Slot;
  strategy: Strategy;
  battery?: BatteryTerms;
  queueRule: QueueRule;
  outlook: Outlook;
}

export interface EnergyRequest {
  /** What the home takes (positive) or gives (negative) whatever the price. */
  netKwh: number;
  /** What it would take on top of that, were it cheap enough. */
  optionalKwh: number;
  /** For a home that announces its profile: the part of `netKwh` that it has placed in this slot itself. */
  shiftKwh?: number | undefined;
  chargeKwh: number;
  dischargeKwh: number;
}

export interface Grant {
  expectedPrice: number;
  chargeKwh: number;
  dischargeKwh: number;
  /** The most this home may take in the slot, where the site has an import limit. */
  importLimitKwh?: number;
  /** The running slot's row of the outlook, now that all requests are known. */
  bandPrices?: number[];
}
