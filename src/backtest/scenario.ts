import type { BatterySpec } from '../planning/market/terms';
import type { PriceSlot } from '../tariff/logic/price-slot';
import type { PeakSettings } from '../tariff/peak-settings';
import type { ScenarioAppliance } from './whole-home/appliances';

/** One value per slot of the scenario. */
export interface HomeSeries {
  id: string;
  loadKwh: Float64Array;
  pvKwh: Float64Array;
  /** The part of the load that may wait. */
  flexibleKwh: Float64Array;
}

/** Made from the measured sun. Each day is off by about `errorPercent`, and all of them by `biasPercent`. */
export interface SyntheticForecast {
  errorPercent: number;
  biasPercent: number;
}

/** What only the production services can replay. */
export interface WholeHome {
  appliances: ScenarioAppliance[];
  /** Each home's main fuse. */
  powerLimitKw?: number | undefined;
  /** Only for one home. */
  capacityTariff?: PeakSettings | undefined;
  /** A forecast by home has a value for each slot, and NaN where it says nothing. */
  solarForecast?: SyntheticForecast | { kwhByHome: Map<string, Float64Array> } | undefined;
}

/** A neighbourhood's past, checked and without gaps. */
export interface Scenario {
  name: string;
  timeZone: string;
  currency: string;
  startMs: number;
  slotMs: number;
  slotCount: number;
  homes: HomeSeries[];
  /** In their own row length. They cover every slot, and may run on past the last. */
  prices: PriceSlot[];
  /** Tomorrow's prices become known at this local minute of the day. Absent when all are known from the start. */
  pricesPublishedAtMinute?: number;
  battery?: BatterySpec;
  flexible?: { maxDelayHours: number; maxKw: number };
  wholeHome?: WholeHome | undefined;
  sharingFeePerKwh: number;
  importLimitKw?: number;
  exportLimitKw?: number | undefined;
  /** All panels and the battery are behind one hybrid inverter of this rating. */
  acLimitKw?: number | undefined;
  /** Nothing is exported while the export price is negative. */
  curtails?: boolean | undefined;
  /** By home id. Equal when absent. */
  shares?: Record<string, number>;
  /** The files it was read from. */
  sourcePaths?: string[];
  /** What was mended or assumed while reading, for the user to see. */
  notices: string[];
}
