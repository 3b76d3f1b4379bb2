// The community of section VI-A. All that the paper leaves open is marked as assumed.

import { between, seededRandom, seedOf } from '../../common/random';
import { DAY_MS, HOUR_MS } from '../../common/time';
import type { Demand } from '../../planning/market/household';
import type { BatterySpec } from '../../planning/market/terms';
import type { PriceSlot, Prices } from '../../tariff/logic/price-slot';
import { type Timetable, timetablePrices } from '../../tariff/logic/timetable';
import { generateDemand, HOUSEHOLD_TYPES } from '../demand/generator';

export const TIME_ZONE = 'Africa/Johannesburg';
/** Assumed: a Monday. */
export const START_MS = Date.parse('2021-03-01T00:00:00+02:00');

/** Assumed, in rand per kWh: our copy of the paper lacks its Table 1. */
export const ASSUMED_TARIFFS = {
  summer: { offPeak: 1.07, standard: 1.37, peak: 1.73 },
  winter: { offPeak: 1.15, standard: 1.63, peak: 3.97 },
} as const;

export type Season = keyof typeof ASSUMED_TARIFFS;
export const SEASONS = Object.keys(ASSUMED_TARIFFS) as Season[];

export type HomeType = keyof typeof HOUSEHOLD_TYPES;
export const HOME_TYPES = Object.keys(HOUSEHOLD_TYPES) as HomeType[];
const HOME_COUNTS: Record<HomeType, number> = { low: 4, medium: 3, high: 3 };

/** One per hour. */
export interface HomeSlot extends Demand {
  /** α (3). */
  discomfort: number;
}

export interface Home {
  id: string;
  type: HomeType;
  /** β (2). */
  deferrableShare: number;
  slots: HomeSlot[];
}

export interface Community {
  homes: Home[];
  slotCount: number;
  /** They run on for two days past the last slot, as a timetable is known in advance. */
  prices: PriceSlot[];
  /** p_min and p_max. */
  priceRange: [Prices, Prices];
}

/** What the study varies. */
export interface Tuning {
  /** S_max. */
  capacityKwh: number;
  /** ε (18), or each home's mean elastic load. */
  impatiencePerSlotKwh: number | 'mean';
  /** R(0). */
  initialImpatienceKwh: number;
}

/** That of the paper's Table 2. */
export const PAPER_TUNING: Tuning = { capacityKwh: 70, impatiencePerSlotKwh: 0.25, initialImpatienceKwh: 45 };

export function batteryOf({ capacityKwh }: Tuning): BatterySpec {
  return {
    capacityKwh,
    reserveKwh: 0.1 * capacityKwh,
    chargeKw: 0.15 * capacityKwh,
    dischargeKw: 0.15 * capacityKwh,
    chargeEfficiency: 0.8,
    dischargeEfficiency: 1 / 1.25,
    wearPerKwh: 0,
    mayChargeFromGrid: true,
    mayExport: false,
  };
}

/** Surplus that is not stored is curtailed, which is an export price of zero. */
function timetableOf(season: Season): Timetable {
  const { offPeak, standard, peak } = ASSUMED_TARIFFS[season];
  const periods: Timetable['periods'] = [
    { days: ['weekdays'], from: '07:00', to: '10:00', importPrice: peak },
    { days: ['weekdays'], from: '18:00', to: '20:00', importPrice: peak },
    { days: ['weekdays'], from: '06:00', to: '22:00', importPrice: standard },
    { days: ['sat'], from: '07:00', to: '12:00', importPrice: standard },
    { days: ['sat'], from: '18:00', to: '20:00', importPrice: standard },
  ];
  return { importPrice: offPeak, exportPrice: 0, periods, seasons: [], holidays: [] };
}

/** As in the paper, the elastic part is a random share of the load, whichever appliances are running. */
function homeOf(id: string, type: HomeType, studySeed: number, slotCount: number): Home {
  const seed = seedOf(`${studySeed} ${id}`);
  const random = seededRandom(seed);
  const span = { timeZone: TIME_ZONE, startMs: START_MS, slotMs: HOUR_MS, slotCount };
  const { loadKwh, pvKwh } = generateDemand({ ...HOUSEHOLD_TYPES[type], ...span, seed });
  const deferrableShare = between(random, 0.3, 0.8);
  const slots = Array.from(loadKwh, (kwh, index): HomeSlot => {
    const firmKwh = kwh * between(random, 0.3, 0.9);
    const discomfort = between(random, 1.5, 3.5);
    return { firmKwh, flexibleKwh: kwh - firmKwh, pvKwh: pvKwh[index] as number, optionalKwh: 0, discomfort };
  });
  return { id, type, deferrableShare, slots };
}

/** A seed gives the same homes in both seasons. */
export function communityOf(season: Season, seed: number, days: number): Community {
  const slotCount = 24 * days;
  const { offPeak, peak } = ASSUMED_TARIFFS[season];
  const homes = HOME_TYPES.flatMap((type) =>
    Array.from({ length: HOME_COUNTS[type] }, (_, index) => homeOf(`${type}-${index + 1}`, type, seed, slotCount)),
  );
  const span = { startMs: START_MS, endMs: START_MS + (days + 2) * DAY_MS };
  return {
    homes,
    slotCount,
    prices: timetablePrices(timetableOf(season), TIME_ZONE, span),
    priceRange: [
      { importPrice: offPeak, exportPrice: 0 },
      { importPrice: peak, exportPrice: 0 },
    ],
  };
}
