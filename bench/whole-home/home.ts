// The benchmarks' home: measured load and sun in Konstanz, with an assumed battery, car, water heater and dishwasher.
import { resolve } from 'node:path';
import { DateTime } from 'luxon';
import type { Scenario } from '../../src/backtest/scenario';
import { pricesOf } from '../../src/backtest/site-costs';
import { applianceOf } from '../../src/backtest/whole-home/appliances';
import type { Run } from '../../src/backtest/whole-home/result';
import { sum } from '../../src/common/numbers';
import { DAY_MS } from '../../src/common/time';
import { loadScenario } from '../../src/import/scenario/load-scenario';

export const DATA = resolve(__dirname, '../../../shared/data');
export const PLANNED = { strategy: 'planned', sharing: 'pooled' } as const;
const FORECAST = { errorPercent: 25, biasPercent: 15 };
/** Every job lies between one such hour and the next. */
const DAY_STARTS_AT = 18;

/** A scenario, and the slots of it that count. Those before are for learning. */
export interface Trial {
  scenario: Scenario;
  first: number;
  count: number;
}

export async function loadHome(powerLimitKw?: number): Promise<Scenario> {
  const measured = await loadScenario(resolve(DATA, 'konstanz-flexible.json'));
  const battery = {
    ...measured.battery!,
    capacityKwh: 10,
    reserveKwh: 1,
    chargeKw: 5,
    dischargeKw: 5,
    mayExport: false,
  };
  const appliances = (['car', 'water-heater', 'dishwasher'] as const).map((preset) => applianceOf({ preset }));
  return { ...measured, battery, flexible: undefined, wholeHome: { appliances, powerLimitKw } };
}

export const withForecast = (scenario: Scenario): Scenario => ({
  ...scenario,
  wholeHome: { ...scenario.wholeHome!, solarForecast: FORECAST },
});

export function sliceOf(scenario: Scenario, first: number, slotCount: number): Scenario {
  const cut = (kwh: Float64Array) => kwh.subarray(first, first + slotCount);
  const homes = scenario.homes.map(({ id, loadKwh, pvKwh, flexibleKwh }) => ({
    id,
    loadKwh: cut(loadKwh),
    pvKwh: cut(pvKwh),
    flexibleKwh: cut(flexibleKwh),
  }));
  return { ...scenario, homes, startMs: scenario.startMs + first * scenario.slotMs, slotCount };
}

/** The days from the evening of a date. One more is played, so that the end of the data plays no part. */
export function trialFrom(year: Scenario, date: string, days: number, learningDays: number): Trial {
  const evening = DateTime.fromISO(date, { zone: year.timeZone }).set({ hour: DAY_STARTS_AT });
  const [from, first, end, until] = [-learningDays, 0, days, days + 1].map(
    (offset) => (evening.plus({ days: offset }).toMillis() - year.startMs) / year.slotMs,
  );
  if (!(from >= 0 && until <= year.slotCount))
    throw new Error(`${date} is not a date in 2016 with ${learningDays} days before it and ${days + 1} after.`);
  return { scenario: sliceOf(year, from, until - from), first: first - from, count: end - first };
}

export const daysIn = ({ slotCount, slotMs }: Scenario) => (slotCount * slotMs) / DAY_MS;

const importPrices = ({ scenario, first, count }: Trial) =>
  Array.from({ length: count }, (_, index) => pricesOf(scenario, first + index).importPrice).sort((a, b) => a - b);

/** What a kWh more or less in the battery at the end counts for: what it would save at the median price. */
export const storedWorth = (trial: Trial) =>
  importPrices(trial)[trial.count >> 1] * trial.scenario.battery!.dischargeEfficiency;

/** Energy that a job went without counts at the highest price, so that falling short never pays. */
export function costOf(
  trial: Trial,
  { series, unmetKwh }: Run,
  initialKwh = trial.scenario.battery!.reserveKwh,
): number {
  const { first, count } = trial;
  const spentKwh = (series.storedKwh[first - 1] ?? initialKwh) - series.storedKwh[first + count - 1];
  return (
    sum(series.cost.subarray(first, first + count)) +
    spentKwh * storedWorth(trial) +
    unmetKwh * importPrices(trial).at(-1)!
  );
}

export async function timed<Result>(work: () => Promise<Result>): Promise<{ result: Result; cpuSeconds: number }> {
  const before = process.cpuUsage();
  const result = await work();
  const { user, system } = process.cpuUsage(before);
  return { result, cpuSeconds: (user + system) / 1e6 };
}
