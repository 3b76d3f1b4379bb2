// When hot water is drawn, in kelvin at the sensor. The last two weeks are kept as a ring of local quarter-hours.
import { roundTo } from '../../../common/numbers';

export const STEPS_A_DAY = 96;
const DAYS = 14;
const RING = DAYS * STEPS_A_DAY;
const SAME_WEEKDAY_WEIGHT = 3;
/** A sensor's rounding must count both ways, or it would add up to draws. */
const NOISE_K = 1;
/** A habit may come this many steps earlier or later from day to day. */
const SHIFT_STEPS = 12;
/** The reserve for a draw is there this many steps before it has ever come. */
const EARLY_STEPS = 2;
/** The usual time from one cheap spell to the next. */
const SPELL_STEPS = 48;

/** A draw is the fall that the sensor showed, plus what the heater added. The heating rate may be learned later. */
export interface Draws {
  fallsK: (number | null)[];
  heatedHours: number[];
  risePerHour: number;
}

export interface DrawForecast {
  /** In each step. */
  meanK: Float64Array;
  /** At each step's start: the part of a heavy day's next draws that the heater could not keep up with. */
  reserveK: Float64Array;
  /** How much the draws of the next half day differ between days. */
  spreadK: number;
}

export function noteFall(
  ring: Omit<Draws, 'risePerHour'>,
  localStep: number,
  fallK: number,
  heatedHours: number,
): void {
  while (ring.fallsK.length < RING) ring.fallsK.push(null);
  while (ring.heatedHours.length < RING) ring.heatedHours.push(0);
  ring.fallsK[localStep % RING] = roundTo(fallK, 2);
  ring.heatedHours[localStep % RING] = roundTo(heatedHours, 3);
}

function drawnAt({ fallsK, heatedHours, risePerHour }: Draws, localStep: number, daysAgo: number): number | undefined {
  const index = (localStep + RING - daysAgo * STEPS_A_DAY) % RING;
  const fallK = fallsK[index] ?? undefined;
  return fallK === undefined ? undefined : Math.max(-NOISE_K, fallK + risePerHour * (heatedHours[index] ?? 0));
}

export function meanDrawK(draws: Draws, localStep: number): number {
  let [total, weights] = [0, 0];
  for (let daysAgo = 1; daysAgo <= DAYS; daysAgo++) {
    const kelvin = drawnAt(draws, localStep, daysAgo);
    const weight = kelvin === undefined ? 0 : daysAgo % 7 === 0 ? SAME_WEEKDAY_WEIGHT : 1;
    total += weight * (kelvin ?? 0);
    weights += weight;
  }
  return weights > 0 ? total / weights : 0;
}

function drawnLately(draws: Draws, localStep: number, daysAgo: number): number {
  let total = 0;
  for (let back = 1; back <= SHIFT_STEPS; back++) total += drawnAt(draws, localStep - back, daysAgo) ?? 0;
  return total;
}

/** Each past day is played from now on. `soFarK` has been drawn in the running step, and `riseK` is one step's heating. */
export function forecastDraws(
  draws: Draws,
  { localStep, count, soFarK, riseK }: { localStep: number; count: number; soFarK: number; riseK: number },
): DrawForecast {
  const series = (): Float64Array => new Float64Array(count + 1);
  const [meanK, weights, largest, second, day] = [series(), series(), series(), series(), series()];
  const lately = Array.from({ length: DAYS + 1 }, (_, daysAgo) => drawnLately(draws, localStep, daysAgo));
  // A shower that came early today is not expected again. One at an hour that has never had any is an extra.
  const earlyK = Math.min(lately[0] as number, Math.max(...lately.slice(1)));
  const spells: number[] = [];
  for (let daysAgo = 1; daysAgo <= DAYS; daysAgo++) {
    const weight = daysAgo % 7 === 0 ? SAME_WEEKDAY_WEIGHT : 1;
    let creditK = Math.max(0, earlyK - (lately[daysAgo] as number));
    let [spellK, seen] = [0, 0];
    for (let step = 0; step < count; step++) {
      const drawn = drawnAt(draws, localStep + step, daysAgo);
      day[step] = 0;
      if (drawn === undefined) continue;
      let kelvin = step === 0 ? Math.max(0, drawn - soFarK) : drawn;
      if (creditK > 0 && step < SHIFT_STEPS && kelvin > 0) {
        const takenK = Math.min(creditK, kelvin);
        creditK -= takenK;
        kelvin -= takenK;
      }
      day[step] = kelvin;
      meanK[step] = (meanK[step] as number) + weight * kelvin;
      weights[step] = (weights[step] as number) + weight;
      if (step >= SPELL_STEPS) continue;
      spellK += kelvin;
      seen++;
    }
    if (seen === SPELL_STEPS) spells.push(spellK);
    let reserveK = 0;
    for (let step = count - 1; step >= 0; step--) {
      reserveK = (day[step] as number) + Math.max(0, reserveK - riseK);
      second[step] = Math.max(second[step] as number, Math.min(largest[step] as number, reserveK));
      largest[step] = Math.max(largest[step] as number, reserveK);
    }
  }
  // With two whole weeks, what happened only once is no habit.
  const heavy = spells.length === DAYS ? second : largest;
  const reserveK = series();
  for (let step = 0; step < count; step++) {
    meanK[step] = (meanK[step] as number) / ((weights[step] as number) || 1);
    for (let ahead = 0; ahead <= EARLY_STEPS; ahead++)
      reserveK[step] = Math.max(reserveK[step] as number, heavy[step + ahead] ?? 0);
  }
  const meanSpellK = spells.reduce((total, kelvin) => total + kelvin / spells.length, 0);
  const variance = spells.reduce((total, kelvin) => total + (kelvin - meanSpellK) ** 2 / spells.length, 0);
  return { meanK, reserveK, spreadK: Math.sqrt(variance) };
}
