// EMHASS in charge of the back-test's simulated home.

import { nextTimeOfDay } from '../../src/appliances/logic/deadline';
import { publishedPrices } from '../../src/backtest/published-prices';
import { pricesOf, slotOf } from '../../src/backtest/site-costs';
import { MODELS, runMsOf } from '../../src/backtest/whole-home/appliances';
import { openBooks } from '../../src/backtest/whole-home/books';
import { jobWindows, type Load } from '../../src/backtest/whole-home/load';
import { createSimulatedSite, LONGEST_STEP_MS } from '../../src/backtest/whole-home/site';
import { solarForecastKwh } from '../../src/backtest/whole-home/solar-forecast';
import { clamp, sum } from '../../src/common/numbers';
import { DAY_MS, HOUR_MS, MINUTE_MS } from '../../src/common/time';
import { sliceOf, type Trial } from '../whole-home/home';
import { programmeKwh } from '../whole-home/optimum';
import { converseWith, type View } from './peer';
import { HORIZON_HOURS, range } from './stretch';

export const STEP_MS = 15 * MINUTE_MS;
const STEPS = (HORIZON_HOURS * HOUR_MS) / STEP_MS;
export const MEAN_DAYS = 14;

export interface HomeOptions {
  storedKwh: number;
  optimalityGap: number;
  /** It plans this often, and its plan is followed in between. */
  planEveryMs: number;
  /** The control: it is told the real load, sun and prices. */
  knowsFuture?: boolean;
}

/** The running slot as measured. After it, the mean load of past days, and the solar forecast with its bias taken out. */
function createViews({ scenario }: Trial, knowsFuture: boolean): (nowMs: number) => View {
  const { startMs, slotMs, timeZone, homes, wholeHome } = scenario;
  const [{ loadKwh, flexibleKwh, pvKwh }] = homes;
  const bias = 1 + (wholeHome!.solarForecast as { biasPercent: number }).biasPercent / 100;
  const forecastKwh = solarForecastKwh(scenario, homes[0])!;
  const pricesAt = publishedPrices(scenario, HORIZON_HOURS * HOUR_MS);
  const perDay = DAY_MS / slotMs;
  const indexAt = (timeMs: number) => Math.floor((timeMs - startMs) / slotMs);
  const baseKwh = (index: number) => loadKwh[index] - flexibleKwh[index];
  return (nowMs) => {
    const now = indexAt(nowMs);
    const pricesEndMs = knowsFuture ? Number.POSITIVE_INFINITY : pricesAt(nowMs).at(-1)!.endMs;
    const forecastEnd = indexAt(nextTimeOfDay(0, nextTimeOfDay(0, nowMs, timeZone), timeZone));
    const prices = (index: number) =>
      slotOf(scenario, index).endMs <= pricesEndMs ? pricesOf(scenario, index) : prices(index - perDay);
    const usual = (kwhAt: (index: number) => number, index: number) =>
      index > now
        ? usual(kwhAt, index - perDay)
        : sum(range(0, MEAN_DAYS).map((day) => kwhAt(index - day * perDay))) / MEAN_DAYS;
    const sunKwh = (index: number) =>
      index < forecastEnd ? forecastKwh[index] / bias : usual((past) => pvKwh[past], index);
    const netKwh = (index: number) =>
      index === now || knowsFuture ? baseKwh(index) - pvKwh[index] : usual(baseKwh, index) - sunKwh(index);
    const horizon = range(0, STEPS).map((step) => indexAt(nowMs + step * STEP_MS));
    return {
      netKw: horizon.map((index) => (netKwh(index) * HOUR_MS) / slotMs),
      importPrices: horizon.map((index) => prices(index).importPrice),
      exportPrices: horizon.map((index) => prices(index).exportPrice),
    };
  };
}

/** A programme's mean power in each step, from a point in its cycle on. */
function programmeKw({ appliance }: Load, ranMs = 0): number[] {
  return range(0, Math.ceil((runMsOf(appliance) - ranMs) / STEP_MS)).map((step) => {
    const span = { startMs: ranMs + step * STEP_MS, endMs: ranMs + (step + 1) * STEP_MS };
    return (programmeKwh(MODELS[appliance.preset].stages!, span) * HOUR_MS) / STEP_MS;
  });
}

const isProgramme = ({ appliance }: Load) => MODELS[appliance.preset].stages !== undefined;
const isMidCycle = (load: Load) => isProgramme(load) && (load.job?.ranMs ?? 0) > 0 && load.wantedKw() > 0;

/** It takes one job for each appliance: the open one, or else the next, which it is told of in advance. */
function jobOf(load: Load, nowMs: number, timeZone: string) {
  const { appliance, job } = load;
  const isOpen = job !== undefined && job.leftKwh > 0.001 && !isMidCycle(load);
  const window = isOpen ? job : jobWindows(appliance, { startMs: nowMs + 1, endMs: nowMs + 3 * DAY_MS }, timeZone)[0];
  const [first, end] = [window.startMs, window.endMs].map((timeMs) => clamp((timeMs - nowMs) / STEP_MS, 0, STEPS));
  const hours = isProgramme(load)
    ? runMsOf(appliance) / HOUR_MS
    : (isOpen ? job.leftKwh : appliance.energyKwh) / appliance.powerKw;
  return { first, end, hours: Math.min(Number(hours.toFixed(6)), ((end - first) * STEP_MS) / HOUR_MS) };
}

/** Plays the trial's scored slots. The battery takes any power that it asks for, and follows the meter around it. */
export async function playEmhass(trial: Trial, options: HomeOptions) {
  const scenario = sliceOf(trial.scenario, trial.first, trial.count);
  const site = createSimulatedSite(scenario);
  const books = openBooks(scenario, site);
  const [battery, [{ loads }]] = [site.battery!, site.homes];
  battery.storedKwh = options.storedKwh;
  const viewAt = createViews(trial, options.knowsFuture ?? false);
  const emhass = converseWith('home_driver.py');
  await emhass.ask({
    ...{ battery: battery.spec, slotMinutes: STEP_MS / MINUTE_MS, steps: STEPS, optimalityGap: options.optimalityGap },
    finalKwh: (battery.spec.capacityKwh + battery.spec.reserveKwh) / 2,
    powerLimitKw: Math.min(500, site.powerLimitKw),
    loads: loads.map((load) => ({
      kw: isProgramme(load) ? programmeKw(load) : load.appliance.powerKw,
      isOnOrOff: load.appliance.preset === 'water-heater',
    })),
  });
  const cpuSeconds: number[] = [];
  let plan;
  while (site.nowMs < site.period.endMs) {
    const { nowMs } = site;
    if (!plan || nowMs >= plan.startMs + options.planEveryMs) {
      const view = viewAt(nowMs);
      const runningKw = loads.filter(isMidCycle).map((load) => programmeKw(load, load.job!.ranMs));
      const netKw = view.netKw.map((kw, step) => kw + sum(runningKw.map((each) => each[step] ?? 0)));
      const jobs = loads.map((load) => jobOf(load, nowMs, scenario.timeZone));
      plan = { ...(await emhass.ask({ ...view, netKw, jobs, storedKwh: battery.storedKwh })), netKw, startMs: nowMs };
      cpuSeconds.push(plan.cpuSeconds);
    }
    const step = Math.floor((nowMs - plan.startMs) / STEP_MS);
    loads.forEach((load, index) => {
      const kw = plan.loadsKw[index][step] > 1e-4 ? plan.loadsKw[index][step] : 0;
      load.supply(isProgramme(load) && (kw > 0 || isMidCycle(load)) ? Number.POSITIVE_INFINITY : kw);
    });
    // Where it means to leave the grid alone, the inverter follows the meter, so a programme's peaks cost it nothing.
    const plannedGridKw = plan.netKw[step] + sum(plan.loadsKw.map((kw) => kw[step])) + plan.batteryKw[step];
    const wantedKw = Math.abs(plannedGridKw) < 0.01 ? -site.netKw() : plan.batteryKw[step];
    battery.set(Math.max(wantedKw, Math.min(0, -site.netKw())), LONGEST_STEP_MS);
    books.advance(site.nextChangeMs());
  }
  emhass.close();
  return { run: books.result(), cpuSeconds };
}
