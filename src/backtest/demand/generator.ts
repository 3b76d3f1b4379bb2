import { DateTime } from 'luxon';
import { clamp, sum } from '../../common/numbers';
import { between, type Random, seededRandom, seedOf } from '../../common/random';
import { DAY_MS, HOUR_MS, MINUTE_MS, overlapMs, type Slot } from '../../common/time';
import { CATALOGUE } from './catalogue';

/** Daily means over a long run. */
export interface HouseholdType {
  loadKwhPerDay: number;
  pvKwhPerDay: number;
}

/** Types I, II and III of the paper's section VI-A, with the means it reports for its ten homes. */
export const HOUSEHOLD_TYPES = {
  low: { loadKwhPerDay: 29.39, pvKwhPerDay: 4.75 },
  medium: { loadKwhPerDay: 35.55, pvKwhPerDay: 8.21 },
  high: { loadKwhPerDay: 43.5, pvKwhPerDay: 16.36 },
} as const satisfies Record<string, HouseholdType>;

export interface Sky {
  /** Neighbours who share it have the same weather. */
  seed: number;
  sunriseHour: number;
  sunsetHour: number;
  /** A day's yield is drawn evenly from this share of the mean below it to the same share above. */
  spread: number;
}

/** The paper's sun barely varies from day to day. */
const STEADY_SKY: Sky = { seed: 0, sunriseHour: 6, sunsetHour: 18, spread: 0.05 };

export interface DemandOptions extends HouseholdType {
  seed: number;
  timeZone: string;
  startMs: number;
  slotMs: number;
  slotCount: number;
  sky?: Sky;
}

/** One value per slot. `flexibleKwh` is the part of the load that nobody stands waiting for. */
export interface GeneratedDemand {
  loadKwh: Float64Array;
  flexibleKwh: Float64Array;
  pvKwh: Float64Array;
}

const CATALOGUE_KWH_PER_DAY = sum(
  CATALOGUE.map(({ powerKw, minutes, uses }) => ((powerKw * minutes) / 60) * sum(uses.map(({ chance }) => chance))),
);
const WEEKEND_LIE_IN_HOURS = 1.5;
const MORNING_ENDS_HOUR = 9;

type Run = Slot & { powerKw: number; isFlexible: boolean };

/** Counted back from noon, which keeps waking hours true to the wall clock on the day that it changes. */
const timeOn = (noon: DateTime, hour: number): number => noon.toMillis() + (hour - 12) * HOUR_MS;

function runsOn(noon: DateTime, random: Random): Run[] {
  const lieInHours = noon.weekday >= 6 ? WEEKEND_LIE_IN_HOURS : 0;
  return CATALOGUE.flatMap(({ powerKw, minutes, uses, isFlexible = false }) => {
    const isAlwaysOn = minutes * MINUTE_MS >= DAY_MS;
    if (isAlwaysOn)
      return { startMs: noon.startOf('day').toMillis(), endMs: noon.endOf('day').toMillis() + 1, powerKw, isFlexible };
    return uses
      .filter(({ chance }) => random() < chance)
      .map(({ fromHour, toHour }) => {
        const followsWaking = toHour < MORNING_ENDS_HOUR && uses.length < 24;
        const startMs = timeOn(noon, between(random, fromHour, toHour) + (followsWaking ? lieInHours : 0));
        return { startMs, endMs: startMs + minutes * between(random, 0.7, 1.3) * MINUTE_MS, powerKw, isFlexible };
      });
  });
}

/** The share of a day's sun that has shone: the beta distribution with both parameters 3. */
function sunShare(daylight: Slot, timeMs: number): number {
  const x = clamp((timeMs - daylight.startMs) / (daylight.endMs - daylight.startMs), 0, 1);
  return x ** 3 * (10 - 15 * x + 6 * x * x);
}

function addTo(series: Float64Array, grid: DemandOptions, span: Slot, kwhIn: (slot: Slot) => number): void {
  const { startMs, slotMs, slotCount } = grid;
  const end = Math.min(slotCount, Math.ceil((span.endMs - startMs) / slotMs));
  for (let index = Math.max(0, Math.floor((span.startMs - startMs) / slotMs)); index < end; index++) {
    const slot = { startMs: startMs + index * slotMs, endMs: startMs + (index + 1) * slotMs };
    series[index] = (series[index] ?? 0) + kwhIn(slot);
  }
}

function addDay(demand: GeneratedDemand, options: DemandOptions, noon: DateTime): void {
  const { seed, sky = STEADY_SKY, loadKwhPerDay, pvKwhPerDay } = options;
  const randomFor = (subject: string): Random => seededRandom(seedOf(`${subject} ${noon.toISODate()}`));
  const size = loadKwhPerDay / CATALOGUE_KWH_PER_DAY;
  for (const run of runsOn(noon, randomFor(`home ${seed}`))) {
    const kwhIn = (slot: Slot): number => (size * run.powerKw * overlapMs(run, slot)) / HOUR_MS;
    addTo(demand.loadKwh, options, run, kwhIn);
    if (run.isFlexible) addTo(demand.flexibleKwh, options, run, kwhIn);
  }
  const daylight = { startMs: timeOn(noon, sky.sunriseHour), endMs: timeOn(noon, sky.sunsetHour) };
  const yieldKwh = pvKwhPerDay * between(randomFor(`sky ${sky.seed}`), 1 - sky.spread, 1 + sky.spread);
  addTo(
    demand.pvKwh,
    options,
    daylight,
    (slot) => yieldKwh * (sunShare(daylight, slot.endMs) - sunShare(daylight, slot.startMs)),
  );
}

/**
 * A home's load, built from single uses of its appliances, and its solar yield.
 * A seed and a date always give the same day, whatever the span or the slot length.
 */
export function generateDemand(options: DemandOptions): GeneratedDemand {
  const { startMs, slotMs, slotCount, timeZone } = options;
  const series = (): Float64Array => new Float64Array(slotCount);
  const demand = { loadKwh: series(), flexibleKwh: series(), pvKwh: series() };
  // The evening before may run on past midnight.
  const firstNoon = DateTime.fromMillis(startMs - DAY_MS, { zone: timeZone })
    .set({ hour: 12 })
    .startOf('hour');
  const dayCount = Math.ceil((slotCount * slotMs) / DAY_MS) + 3;
  for (let day = 0; day < dayCount; day++) addDay(demand, options, firstNoon.plus({ days: day }));
  return demand;
}
