// What a building takes in an hour, fitted by least squares that forget. Cooling is heating with every temperature
// negated, so here `inside` is higher where more has been stored, in both.
//
//   kWh = effort × (loss × (inside − outside) + base + sun × daylight + air × rise + mass × (inside − walls))
import { z } from 'zod';
import { roundTo, sum } from '../../../common/numbers';

/** The walls follow the air with this time constant. */
export const WALL_HOURS = 10;
const TERMS = 5;
const MEMORY_HOURS = 21 * 24;
/** Both sides are smoothed, since a compressor's cycles and a radiator's lag blur any one hour. */
const SMOOTHING_HOURS = 3;
/** A typical building, in multiples of the loss that the mean use suggests, and how firmly each figure is held. */
const USUAL = [1, 0, 0, 5, 3];
const FIRMNESS = [100, 1, 1, 3, 6];
const LEAST = [0.3, Number.NEGATIVE_INFINITY, Number.NEGATIVE_INFINITY, 1, 0];
/** It is trusted after this many hours, while its half-day forecasts of energy miss by less than this share. */
const TRUST = { hours: 72, missShare: 0.3 };

const numbers = z.array(z.number());

export const buildingSchema = z.object({
  hours: z.number(),
  /** The terms and then the kWh, smoothed, and the fading sums of their products. */
  smoothed: numbers,
  products: numbers,
  /** Loss, base, sun, air and mass. */
  weights: numbers,
  meanKwh: z.number(),
  meanLift: z.number(),
  peakKw: z.number(),
  /** What it has lately taken beyond the forecast, and the usual size of that. */
  biasKw: z.number(),
  missKw: z.number(),
});

export type Building = z.infer<typeof buildingSchema>;

export interface Hour {
  kwh: number;
  effort: number;
  daylight: number;
  inside: number;
  outside: number;
  walls: number;
  rise: number;
}

export function createBuilding(): Building {
  const zeros = (count: number): number[] => new Array<number>(count).fill(0);
  const sums = { smoothed: zeros(TERMS + 1), products: zeros(TERMS * (TERMS + 1)), weights: zeros(TERMS) };
  return { hours: 0, ...sums, meanKwh: 0, meanLift: 0, peakKw: 0, biasKw: 0, missKw: 0 };
}

/** A heat pump takes about 2.5% more for each kelvin that it must lift. `sign` is -1 for cooling. */
export function effortAt(outdoorC: number, sign: number): number {
  return Math.exp(0.025 * sign * ((sign > 0 ? 7 : 30) - outdoorC));
}

export function daylightAt(hourOfDay: number): number {
  return Math.max(0, Math.cos((Math.PI * (hourOfDay - 13)) / 11));
}

/** Gauss-Jordan on an augmented matrix. It is positive definite, so it needs no pivoting. */
function solve(rows: number[][]): number[] {
  for (const [index, pivot] of rows.entries()) {
    for (const row of rows) {
      const factor = row === pivot ? 0 : (row[index] as number) / (pivot[index] as number);
      for (const [column, value] of pivot.entries()) row[column] = (row[column] as number) - factor * value;
    }
  }
  return rows.map((row, index) => (row[TERMS] as number) / (row[index] as number));
}

function fit({ products, meanKwh, meanLift }: Building): number[] {
  const scale = meanKwh / meanLift;
  const rows = FIRMNESS.map((firmness, term) => {
    const row = products.slice(term * (TERMS + 1), (term + 1) * (TERMS + 1));
    row[term] = (row[term] as number) + firmness;
    row[TERMS] = (row[TERMS] as number) + firmness * scale * (USUAL[term] as number);
    return row;
  });
  return solve(rows).map((weight, term) => roundTo(Math.max(weight, (LEAST[term] as number) * scale || 0), 5));
}

export function learnHour(building: Building, { kwh, effort, daylight, inside, outside, walls, rise }: Hour): void {
  const terms = [inside - outside, 1, daylight, rise, inside - walls].map((term) => term * effort);
  building.hours++;
  const toward = (mean: number, value: number, hours: number): number =>
    mean + (value - mean) / Math.min(hours, building.hours);
  // The forecast is made before this hour is learned, so that trust is earned on what it had not seen.
  const missedKwh = kwh - sum(terms.map((term, index) => term * (building.weights[index] as number)));
  building.biasKw += ((building.hours > 1 ? missedKwh : 0) - building.biasKw) / 12;
  building.missKw = toward(building.missKw, Math.abs(building.biasKw), 24);
  building.meanKwh = toward(building.meanKwh, kwh, 7 * 24);
  building.meanLift = toward(building.meanLift, effort * Math.max(3, inside - outside), 7 * 24);
  building.peakKw = Math.max(kwh, building.peakKw * (1 - 1 / MEMORY_HOURS));
  const smoothed = [...terms, kwh].map((value, index) =>
    toward(building.smoothed[index] as number, value, SMOOTHING_HOURS),
  );
  building.smoothed = smoothed;
  building.products = building.products.map(
    (product, index) =>
      product * (1 - 1 / MEMORY_HOURS) +
      (smoothed[Math.floor(index / (TERMS + 1))] as number) * (smoothed[index % (TERMS + 1)] as number),
  );
  building.weights = fit(building);
}

export function trustIn({ hours, missKw, meanKwh }: Building): 'learning' | 'missing' | 'trusted' {
  if (hours < TRUST.hours) return 'learning';
  return missKw < TRUST.missShare * meanKwh ? 'trusted' : 'missing';
}
