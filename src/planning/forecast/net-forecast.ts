import { DAY_MS, HOUR_MS, hoursOf, type Slot } from '../../common/time';
import { BIN_MS, endOf, meanBetween, onPastDays, REMEMBERED_DAYS, type Series } from './series';

/** The means of the five fifths of a normal distribution. Planning on the mean alone saves less. */
const DEVIATIONS = [-1.4, -0.53, 0, 0.53, 1.4];
const WEIGHT_PER_DAY = 0.9;
const SAME_WEEKDAY_WEIGHT = 1.5;
/** How much of the last slot's surprise is left after an hour: clouds and kettles pass. */
const SLOT_SURPRISE_FADE = 0.8;
/** How much of the last day's surprise carries on, and is left after each hour: weather and holidays last. */
const DAY_SURPRISE_SHARE = 0.4;
const DAY_SURPRISE_FADE = 0.98;
const MAX_DAY_SURPRISE_GAIN = 3;
/** For a time of day not yet seen, in typical loads. Running short in a peak costs more than a kWh left over. */
const UNSEEN_LOADS = [0, 0.5, 1, 2, 4];
/** The spread that one day cannot show, in typical loads. It shrinks with every further day. */
const FIRST_DAY_SPREAD = 0.5;
/** Days that are all alike still leave this much from rounding. */
const NO_SPREAD_KW = 1e-6;

/** Yesterday first. */
const WEIGHTS = Array.from(
  { length: REMEMBERED_DAYS },
  (_, day) => WEIGHT_PER_DAY ** day * (day % 7 === 6 ? SAME_WEEKDAY_WEIGHT : 1),
);

/** The site's latest known net load. */
export interface Observation extends Slot {
  netKw: number;
}

export interface Assumptions {
  /** The load in hours that have not been seen yet. */
  typicalKw: number;
  /** A factor on the measured spread. */
  widening: number;
}

interface Moments {
  mean: number;
  spread: number;
  count: number;
}

/** For each past day, how much more the site takes now than it did then. */
interface Surprises {
  byDayKw: number[];
  spreadKw: number;
}

export function latestObservation(history: Series): Observation | undefined {
  const netKw = history.values.at(-1);
  const endMs = endOf(history);
  return typeof netKw === 'number' ? { startMs: endMs - BIN_MS, endMs, netKw } : undefined;
}

/** Weighted, over the days that are not NaN. */
function momentsOf(byDay: readonly number[]): Moments {
  let count = 0;
  let weights = 0;
  let total = 0;
  let squares = 0;
  for (let day = 0; day < byDay.length; day++) {
    const value = byDay[day] as number;
    if (Number.isNaN(value)) continue;
    const weight = WEIGHTS[day] as number;
    count++;
    weights += weight;
    total += weight * value;
    squares += weight * value * value;
  }
  const mean = total / weights;
  return { mean, spread: Math.sqrt(Math.max(0, squares / weights - mean * mean)), count };
}

function surprisesOf(history: Series, seen: Observation): Surprises {
  const differencesKw = onPastDays(history, seen).map((thenKw) => seen.netKw - thenKw);
  return { byDayKw: differencesKw.map((kw) => kw || 0), spreadKw: momentsOf(differencesKw).spread || 0 };
}

/** Each past day is moved by a part of how it differed from today. That part is larger where days differ more. */
function forecaster(history: Series, now: Observation, { typicalKw, widening }: Assumptions): (span: Slot) => number[] {
  const lastDay = { startMs: now.startMs - DAY_MS, endMs: now.startMs };
  const ofSlot = surprisesOf(history, now);
  const ofDay = surprisesOf(history, { ...lastDay, netKw: meanBetween(history, lastDay.startMs, lastDay.endMs) });
  return (span) => {
    const leadHours = Math.max(0, span.endMs - now.endMs) / HOUR_MS;
    const fresh = SLOT_SURPRISE_FADE ** leadHours;
    const byDayKw = onPastDays(history, span);
    const usual = momentsOf(byDayKw);
    if (usual.count === 0) return UNSEEN_LOADS.map((loads) => fresh * now.netKw + (1 - fresh) * loads * typicalKw);
    const slotPart = fresh * (ofSlot.spreadKw > usual.spread + NO_SPREAD_KW ? usual.spread / ofSlot.spreadKw : 1);
    const dayGain = ofDay.spreadKw > NO_SPREAD_KW ? Math.min(MAX_DAY_SURPRISE_GAIN, usual.spread / ofDay.spreadKw) : 0;
    const dayPart = (1 - fresh) * DAY_SURPRISE_SHARE * DAY_SURPRISE_FADE ** leadHours * dayGain;
    for (let day = 0; day < byDayKw.length; day++) {
      const movedKw = slotPart * (ofSlot.byDayKw[day] as number) + dayPart * (ofDay.byDayKw[day] as number);
      byDayKw[day] = (byDayKw[day] as number) + movedKw;
    }
    const { mean, spread, count } = momentsOf(byDayKw);
    const spreadKw = Math.max(widening * spread, ((1 - fresh) * FIRST_DAY_SPREAD * typicalKw) / count ** 2);
    return DEVIATIONS.map((deviation) => mean + deviation * spreadKw);
  };
}

/** Five equally likely values of the site's net energy in each span, lowest first. */
export function forecastNetKwh(
  history: Series,
  spans: readonly Slot[],
  now: Observation | undefined,
  assumptions: Assumptions,
): number[][] {
  // Without an observation, one so old that nothing is left of it.
  const longAgo = { startMs: 0, endMs: BIN_MS, netKw: 0 };
  const forecastKw = forecaster(history, now ?? longAgo, assumptions);
  return spans.map((span) => forecastKw(span).map((kw) => kw * hoursOf(span)));
}

/** The standard deviation that five such values stand for. */
export function spreadOfSamples(samples: readonly number[]): number {
  return ((samples.at(-1) as number) - (samples[0] as number)) / (2 * (DEVIATIONS.at(-1) as number));
}
