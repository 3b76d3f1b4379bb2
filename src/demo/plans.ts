import { DateTime } from 'luxon';
import { generateDemand, type HouseholdType } from '../backtest/demand/generator';
import type { HomeSeries, Scenario } from '../backtest/scenario';
import { roundTo } from '../common/numbers';
import { between, seededRandom } from '../common/random';
import { DAY_MS, HOUR_MS, MINUTE_MS } from '../common/time';
import type { PriceSlot } from '../tariff/logic/price-slot';
import type { SimulatedAppliance } from './appliances';
import type { SitePlan } from './site';

const TIME_ZONE = 'Europe/Berlin';
/** Summer time lasts throughout, so every day has 24 hours. */
const START_MS = DateTime.fromISO('2026-06-08', { zone: TIME_ZONE }).toMillis();
const DAY_COUNT = 91;
const SLOT_MS = 15 * MINUTE_MS;
const SLOT_COUNT = (DAY_COUNT * DAY_MS) / SLOT_MS;
const SKY = { seed: 1, sunriseHour: 5, sunsetHour: 21.5, spread: 0.55 };

const FLATS: (HouseholdType & { appliances: SimulatedAppliance[] })[] = [
  { loadKwhPerDay: 14, pvKwhPerDay: 30, appliances: ['dishwasher', 'water-heater'] },
  { loadKwhPerDay: 18, pvKwhPerDay: 38, appliances: ['dishwasher', 'pool-pump'] },
  { loadKwhPerDay: 11, pvKwhPerDay: 0, appliances: ['water-heater', 'heat-pump'] },
  { loadKwhPerDay: 16, pvKwhPerDay: 22, appliances: ['dishwasher', 'car'] },
];

/** An invented wholesale price for each hour of a sunny day, in cents: a dip at noon and a peak in the evening. */
const WHOLESALE_CENTS = [9, 8, 7, 7, 7, 8, 11, 14, 13, 10, 7, 5, 3, 2, 3, 5, 8, 12, 17, 22, 24, 19, 14, 11];
const IMPORT_FEE = 0.2;

function inventPrices(): PriceSlot[] {
  const random = seededRandom(1);
  return Array.from({ length: DAY_COUNT * 24 }, (_, hour) => {
    const exportPrice = roundTo(((WHOLESALE_CENTS[hour % 24] ?? 0) / 100) * between(random, 0.85, 1.15), 4);
    const startMs = START_MS + hour * HOUR_MS;
    return { startMs, endMs: startMs + HOUR_MS, importPrice: roundTo(exportPrice + IMPORT_FEE, 4), exportPrice };
  });
}

function inventHome(type: HouseholdType, index: number): HomeSeries {
  const grid = { timeZone: TIME_ZONE, startMs: START_MS, slotMs: SLOT_MS, slotCount: SLOT_COUNT };
  const { loadKwh, flexibleKwh, pvKwh } = generateDemand({ ...type, ...grid, seed: index, sky: SKY });
  // What may wait is played by the simulated appliances instead.
  const firmKwh = loadKwh.map((kwh, slot) => kwh - (flexibleKwh[slot] ?? 0));
  return { id: `Flat ${index + 1}`, loadKwh: firmKwh, pvKwh, flexibleKwh: new Float64Array(SLOT_COUNT) };
}

/** A block of up to four flats from the demand generator, with the battery of the example flow. */
export function generatedPlan(homeCount = FLATS.length): SitePlan {
  const flats = FLATS.slice(0, homeCount);
  const scenario: Scenario = {
    name: 'Generated flats',
    timeZone: TIME_ZONE,
    currency: 'EUR',
    startMs: START_MS,
    slotMs: SLOT_MS,
    slotCount: SLOT_COUNT,
    homes: flats.map(inventHome),
    prices: inventPrices(),
    pricesPublishedAtMinute: 13 * 60,
    battery: {
      capacityKwh: 30,
      reserveKwh: 3,
      chargeKw: 12,
      dischargeKw: 12,
      chargeEfficiency: 0.95,
      dischargeEfficiency: 0.95,
      wearPerKwh: 0,
      mayChargeFromGrid: true,
      mayExport: false,
    },
    sharingFeePerKwh: 0,
    notices: [],
  };
  return { scenario, appliances: flats.map(({ appliances }) => appliances) };
}

/** Measured homes have nothing that we could switch, so each is given something. */
export function measuredPlan(scenario: Scenario): SitePlan {
  return { scenario, appliances: scenario.homes.map((_, index) => [index % 2 === 0 ? 'water-heater' : 'pool-pump']) };
}
