// The year of prices, and the two rivals that need a search: the best fixed timer, and hindsight.
import { readFileSync } from 'node:fs';
import { IANAZone } from 'luxon';
import { DAY_MS, HOUR_MS } from '../../src/common/time';
import { STEP_MS } from '../../test/support/heat/rig';
import { sharedPath } from '../../test/support/shared-data';

export const TIME_ZONE = 'America/Los_Angeles';
const PUBLISHED_AT_HOUR = 13;

export function loadYear(days: number, firstDay = 0) {
  const lines = readFileSync(sharedPath('data', 'fontana-dynamic-prices.csv'), 'utf8').trim().split('\n');
  const rows = lines.slice(1 + 24 * firstDay).map((line) => line.split(','));
  const startMs = Date.parse(rows[0][0]);
  const prices = rows.map(([, price]) => Number(price));
  const zone = IANAZone.create(TIME_ZONE);
  const localHours = rows.map((_, hour) => hour + (zone.offset(startMs + hour * HOUR_MS) - zone.offset(startMs)) / 60);
  const hourAt = (timeMs) => Math.floor((timeMs - startMs) / HOUR_MS);
  return {
    startMs,
    firstDay,
    steps: Math.min(days * (DAY_MS / STEP_MS), rows.length * 4),
    price: (step) => prices[step >> 2],
    /** Quarter-hours on the wall clock, from the first midnight. */
    localStep: (step) => localHours[step >> 2] * 4 + (step % 4),
    /** Beyond the published prices, the last published day repeats. */
    expectedPrice(timeMs, nowMs) {
      const now = hourAt(nowMs);
      const hourOfDay = localHours[now] % 24;
      const knownUntil = Math.min(prices.length, now - hourOfDay + (hourOfDay >= PUBLISHED_AT_HOUR ? 48 : 24));
      let hour = hourAt(timeMs);
      while (hour >= knownUntil) hour -= 24;
      return prices[hour];
    },
  };
}

export type Year = ReturnType<typeof loadYear>;

/** A simulator. `step` changes the state, and returns the kWh and whether comfort was missed. */
export interface Plant {
  start(): any;
  copy(state): any;
  step(state, step: number, choice: number): { kwh: number; isOutside: boolean };
  /** About the electricity that the heat in it stands for. */
  storedKwh(state, step: number): number;
}

export function play(year: Year, plant: Plant, choose: (step: number, state, kwh: number) => number) {
  const state = plant.start();
  const total = { cost: 0, kwh: 0, outsideShare: 0 };
  for (let step = 0; step < year.steps; step++) {
    const { kwh, isOutside } = plant.step(state, step, choose(step, state, total.kwh));
    total.cost += kwh * year.price(step);
    total.kwh += kwh;
    if (isOutside) total.outsideShare += 1 / year.steps;
  }
  return total;
}

/** One choice for each hour of the day, improved an hour at a time, and by swapping two, until nothing helps. */
export function bestTimer(year: Year, plant: Plant, choices: number[], first: number, mostOutside: number) {
  const judge = (hours) => {
    const result = play(year, plant, (step) => hours[Math.floor(year.localStep(step) / 4) % 24]);
    return { ...result, hours, score: result.cost * (1 + 100 * Math.max(0, result.outsideShare - mostOutside)) };
  };
  const meanPrices = new Array(24).fill(0);
  for (let step = 0; step < year.steps; step++)
    meanPrices[Math.floor(year.localStep(step) / 4) % 24] += year.price(step);
  const dearestFirst = [...meanPrices.keys()].sort((a, b) => meanPrices[b] - meanPrices[a]);
  let best = judge(new Array(24).fill(first));
  for (let before; best !== before; ) {
    before = best;
    for (const hour of dearestFirst) {
      const next = (hour + 1) % 24;
      const tries = choices.map((choice) => best.hours.with(hour, choice));
      tries.push(best.hours.with(hour, best.hours[next]).with(next, best.hours[hour]));
      for (const hours of tries) {
        const tried = `${hours}` === `${best.hours}` ? best : judge(hours);
        if (tried.score < best.score - 1e-6) best = tried;
      }
    }
  }
  return best;
}

/** Searches the simulator itself with every price, draw and cloud known. Of paths with about as much heat, the cheapest goes on. */
export function hindsight(year: Year, plant: Plant, choices: number[], classKwh: number) {
  const OUTSIDE_COST = 1;
  let paths = [{ state: plant.start(), cost: 0, kwh: 0, outside: 0, score: 0 }];
  for (let step = 0; step < year.steps; step++) {
    const next = new Map();
    const price = year.price(step);
    for (const path of paths) {
      for (const choice of choices) {
        const state = plant.copy(path.state);
        const { kwh, isOutside } = plant.step(state, step, choice);
        const [cost, outside] = [path.cost + kwh * price, path.outside + Number(isOutside)];
        const storedKwh = plant.storedKwh(state, step);
        const score = cost + OUTSIDE_COST * outside - price * storedKwh;
        const key = 2 * Math.round(storedKwh / classKwh) + Number(state.isCalling);
        if (!(next.get(key)?.score <= score)) next.set(key, { state, cost, kwh: path.kwh + kwh, outside, score });
      }
    }
    const least = Math.min(...Array.from(next.values(), ({ score }) => score));
    paths = [...next.values()].filter(({ score }) => score < least + 5 * OUTSIDE_COST);
  }
  const { cost, kwh, outside } = paths.reduce((a, b) => (b.score < a.score ? b : a));
  return { cost, kwh, outsideShare: outside / year.steps };
}

export function report(title: string, results: Record<string, { cost: number; kwh: number; outsideShare: number }>) {
  const possible = results.thermostat.cost - results.hindsight.cost;
  const rows = Object.entries(results).map(([name, { cost, kwh, outsideShare }]) => [
    name,
    {
      cost: cost.toFixed(2),
      kWh: kwh.toFixed(0),
      'of the possible saving': `${((100 * (results.thermostat.cost - cost)) / possible).toFixed(1)}%`,
      'time outside comfort': `${(100 * outsideShare).toFixed(2)}%`,
    },
  ]);
  console.log(title);
  console.table(Object.fromEntries(rows));
}
