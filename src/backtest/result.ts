import type { BatterySpec, Sharing, Strategy } from '../planning/market/terms';

/** What the whole site pays over the scenario, with wear and sharing fees. */
export interface Costs {
  /** Each home by itself, with no battery and nothing shifted. */
  alone: number;
  /** The same with neighbours netted. */
  netted: number;
  /** As replayed. */
  actual: number;
  /** The battery's best with the future known and nothing shifted. */
  hindsight: number;
}

export interface HomeResult {
  id: string;
  alone: number;
  /** With its share of the battery's earnings. The bills sum to the actual cost. */
  bill: number;
}

/** One value per slot, for the whole site. Charging and importing are positive. */
export interface SiteSeries {
  servedKwh: Float64Array;
  batteryKwh: Float64Array;
  /** At the slot's end. */
  storedKwh: Float64Array;
  gridKwh: Float64Array;
}

export interface Delays {
  flexibleKwh: number;
  /** The part of it that waited. The mean is over this part. */
  shiftedKwh: number;
  meanHours: number;
  longestHours: number;
  /** Not yet due when the data ended, and in no bill. */
  stillWaitingKwh: number;
}

export interface BacktestResult {
  strategy: Strategy;
  sharing: Sharing;
  cost: Costs;
  /** Of what hindsight saves over netting. Shifting can lift it over 100. Absent when there is nothing to save. */
  capturedPercent?: number | undefined;
  /** The cost of a second replay in which nothing waits, where one was made. */
  unshiftedCost?: number | undefined;
  homes: HomeResult[];
  series: SiteSeries;
  /** Absent when no load may wait. */
  delays?: Delays | undefined;
  /** Energy taken out, in usable capacities. */
  batteryCycles: number;
  /** What could not be kept within the site's import limit. */
  overLimitKwh: number;
  /** Production that was clipped or curtailed. Absent where nothing limits export. */
  clippedKwh?: number | undefined;
}

/** One battery size, with power and reserve in proportion to the scenario's. */
export interface SizeResult {
  battery: BatterySpec;
  cost: number;
  /** Against the same homes with no battery, scaled to a year. */
  savedPerYear: number;
  cyclesPerYear: number;
  /** Where the battery's price is given and it saves anything. */
  paybackYears?: number | undefined;
}
