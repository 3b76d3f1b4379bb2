// Calibrates a solar forecast against the home's meter, and says how it changes the expected net load.
//
// The past net load with the forecast sun added back is what the forecast does not explain: the home's load, a shaded
// hour, the forecast's own error. That remainder is forecast as any net load is, and the coming sun is taken off again.
import { clamp, sum } from '../../common/numbers';
import { HOUR_MS, hoursOf, type Slot } from '../../common/time';
import { meanOver, type NetProfile } from './announced';
import { forecastNetKwh, latestObservation, spreadOfSamples } from './net-forecast';
import { BIN_MS, BINS_PER_DAY, type Series } from './series';

/** The share of a forecast change that shows at the meter, until that is measured. Forecasts tend to read high. */
const USUAL_GAIN = 0.85;
/** The assumed gain counts as much as this many days that each differ from the mean by a third. */
const PRIOR_DAYS = 2;
const MAX_GAIN = 2;
/** The home's own load hides part of its sun, and a dull month more. */
const HIDDEN_SUN_FACTOR = 2.5;
/** A forecast whose peak is this many times any seen or forecast before has a wrong unit or size. */
const ABSURD_FACTOR = 5;
/** The same in its first days, which may follow a dull month. */
const FIRST_ABSURD_FACTOR = 50;
const LEAST_PEAK_KW = 0.5;
const ASSUMPTIONS = { typicalKw: 0, widening: 1 };

/** Forecast solar power for each quarter-hour from `startMs`. Nothing is known beyond the last. */
export interface SolarForecast {
  startMs: number;
  kw: number[];
}

export interface SolarPast {
  /** Without the battery and the appliances that we switch. */
  netKw: Series;
  /** What was forecast for each past quarter-hour. */
  forecastKw: Series;
}

const timeOfDay = (bin: number): number => bin % BINS_PER_DAY;
const forecastAt = ({ forecastKw }: SolarPast, bin: number): number | null =>
  forecastKw.values[bin - forecastKw.firstBin] ?? null;

function peakOf(values: readonly (number | null)[], sign = 1): number {
  let peak = Number.NEGATIVE_INFINITY;
  for (const value of values) if (value !== null && sign * value > peak) peak = sign * value;
  return peak;
}

/** The times of day at which the forecast has any sun. */
function daylightOf({ startMs, kw }: SolarForecast): boolean[] {
  const isLight = new Array<boolean>(BINS_PER_DAY).fill(false);
  for (const [index, value] of kw.entries()) if (value > 0) isLight[timeOfDay(startMs / BIN_MS + index)] = true;
  return isLight;
}

function darkLoadKw({ firstBin, values }: Series, isLight: readonly boolean[]): number {
  let [total, count] = [0, 0];
  for (let index = 0; index < values.length; index++) {
    const kw = values[index] as number | null;
    if (kw === null || isLight[timeOfDay(firstBin + index)]) continue;
    total += kw;
    count++;
  }
  return Math.max(0, total / count || 0);
}

/** The most sun that the meter has shown. */
function seenPeakKw({ netKw }: SolarPast, loadKw: number): number {
  return Math.max(0, loadKw + peakOf(netKw.values, -1));
}

export function isAbsurd(forecast: SolarForecast, past: SolarPast): boolean {
  const peakKw = peakOf(forecast.kw);
  // A provider that has failed may send nothing but zeros.
  if (!(peakKw > 0)) return true;
  const earlierKw = peakOf(past.forecastKw.values);
  const seenKw = seenPeakKw(past, darkLoadKw(past.netKw, daylightOf(forecast)));
  const hasSeenDays = past.forecastKw.values.length >= 2 * BINS_PER_DAY;
  if (!hasSeenDays) return peakKw > FIRST_ABSURD_FACTOR * Math.max(LEAST_PEAK_KW, seenKw);
  return peakKw > ABSURD_FACTOR * Math.max(LEAST_PEAK_KW, earlierKw, seenKw);
}

/** Least squares on how days differ at the same time of day, drawn toward `priorGain`. */
function gainOf(past: SolarPast, priorGain: number): number {
  const { firstBin, values } = past.netKw;
  let [products, squares, priorSquares] = [0, 0, 0];
  for (let first = 0; first < BINS_PER_DAY; first++) {
    let [count, sunSum, netSum, sunSquares, sunNet] = [0, 0, 0, 0, 0];
    for (let index = first; index < values.length; index += BINS_PER_DAY) {
      const netKw = values[index] as number | null;
      const sunKw = forecastAt(past, firstBin + index);
      if (netKw === null || sunKw === null) continue;
      count++;
      sunSum += sunKw;
      netSum += netKw;
      sunSquares += sunKw * sunKw;
      sunNet += sunKw * netKw;
    }
    if (count === 0) continue;
    products -= sunNet - (sunSum * netSum) / count;
    squares += sunSquares - (sunSum * sunSum) / count;
    priorSquares += PRIOR_DAYS * (sunSum / count / 3) ** 2;
  }
  if (!(priorSquares > 0)) return priorGain;
  return clamp((products + priorGain * priorSquares) / (squares + priorSquares), 0, MAX_GAIN);
}

/** Where no forecast was kept, the sun is taken to be what the net load fell short of the load in the dark. */
function unexplained(past: SolarPast, gain: number, isLight: readonly boolean[], loadKw: number): Series {
  const { netKw } = past;
  const values = netKw.values.map((kw, index) => {
    if (kw === null) return null;
    const sunKw = forecastAt(past, netKw.firstBin + index);
    if (sunKw !== null) return kw + gain * sunKw;
    return isLight[timeOfDay(netKw.firstBin + index)] ? Math.max(kw, loadKw) : kw;
  });
  return { ...netKw, values };
}

function hoursWithin({ startMs, endMs }: Slot): Slot[] {
  const hours: Slot[] = [];
  for (let timeMs = startMs; timeMs < endMs; timeMs = hours.at(-1)?.endMs as number)
    hours.push({ startMs: timeMs, endMs: Math.min(endMs, timeMs - (timeMs % HOUR_MS) + HOUR_MS) });
  return hours;
}

/** How the forecast changes what the past alone suggests, over a span of whole quarter-hours. */
export function solarProfile(forecast: SolarForecast, past: SolarPast, span: Slot): Required<NetProfile> | undefined {
  const endMs = Math.min(span.endMs, forecast.startMs + forecast.kw.length * BIN_MS);
  const hours = hoursWithin({ startMs: span.startMs, endMs });
  // Until a whole day has been seen there is no usual day to differ from.
  if (hours.length === 0 || past.netKw.values.length < BINS_PER_DAY) return undefined;
  const isLight = daylightOf(forecast);
  const loadKw = darkLoadKw(past.netKw, isLight);
  const peakKw = Math.max(peakOf(forecast.kw), peakOf(past.forecastKw.values));
  const gain = gainOf(past, Math.min(USUAL_GAIN, (HIDDEN_SUN_FACTOR * seenPeakKw(past, loadKw)) / peakKw));
  const rest = unexplained(past, gain, isLight, loadKw);
  const usual = forecastNetKwh(past.netKw, hours, latestObservation(past.netKw), ASSUMPTIONS);
  const informed = forecastNetKwh(rest, hours, latestObservation(rest), ASSUMPTIONS);
  const profile = { startMs: span.startMs, shiftKw: [] as number[], knownKw: [] as number[] };
  for (const [index, hour] of hours.entries()) {
    const [before, after] = [usual[index] as number[], informed[index] as number[]];
    const sunKw = gain * meanOver(forecast.kw, forecast.startMs, hour);
    const shiftKw = sunKw > 0 ? (sum(after) - sum(before)) / after.length / hoursOf(hour) - sunKw : 0;
    const knownKwh = Math.sqrt(Math.max(0, spreadOfSamples(before) ** 2 - spreadOfSamples(after) ** 2));
    for (let timeMs = hour.startMs; timeMs < hour.endMs; timeMs += BIN_MS) {
      profile.shiftKw.push(shiftKw);
      profile.knownKw.push(shiftKw === 0 ? 0 : knownKwh / hoursOf(hour));
    }
  }
  return profile;
}
