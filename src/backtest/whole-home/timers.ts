// What an owner gets without us: an inverter that follows the meter, and appliances that start at once or by a timer.
import { nextTimeOfDay } from '../../appliances/logic/deadline';
import type { Scenario } from '../scenario';
import { chargerOf, LOWEST_AMPS, MODELS, minuteOf, runMsOf, type ScenarioAppliance } from './appliances';
import { openBooks } from './books';
import type { Job, Load } from './load';
import type { Run } from './result';
import { createSimulatedSite, LONGEST_STEP_MS, type SimulatedSite } from './site';

const MIDDAY = '11:00';

/** The times that a timer may be set to, best first. */
const TIMES = {
  atOnce: () => [],
  nightTimers: ({ preset }) => [MODELS[preset].nightTimer],
  middayTimers: ({ preset }) => [MIDDAY, MODELS[preset].nightTimer],
} satisfies Record<string, (appliance: ScenarioAppliance) => string[]>;

export type Timing = keyof typeof TIMES;

/** The first of the times that lets the job finish. Without one it starts at once. */
function startOf(appliance: ScenarioAppliance, job: Job, timing: Timing, timeZone: string): number {
  const startsMs = TIMES[timing](appliance).map((time) => nextTimeOfDay(minuteOf(time), job.startMs - 1, timeZone));
  return startsMs.find((startMs) => startMs + runMsOf(appliance) <= job.endMs) ?? job.startMs;
}

/** A programme cannot give way, a charger is turned down, and anything else is switched off. */
export function powerWithin(load: Load, roomKw: number): number {
  const { preset, powerKw } = load.appliance;
  if (MODELS[preset].stages || roomKw >= powerKw) return powerKw;
  if (preset !== 'car') return 0;
  const { kwPerAmp } = chargerOf(powerKw);
  const amps = Math.floor(roomKw / kwPerAmp);
  return amps >= LOWEST_AMPS ? amps * kwPerAmp : 0;
}

const rankOf = ({ appliance: { preset } }: Load): number => (MODELS[preset].stages ? 0 : preset === 'car' ? 2 : 1);

/** Ideal load management: each load that is due gets what the limits leave, with the battery's help. */
function supplyLoads(site: SimulatedSite, importLimitKw: number, isDue: (load: Load) => boolean): void {
  const batteryKw = site.battery?.mostOutKw(LONGEST_STEP_MS) ?? 0;
  const all = site.homes.flatMap((home) => home.loads.map((load) => ({ home, load })));
  for (const { load } of all) load.supply(0);
  for (const { home, load } of all.sort((a, b) => rankOf(a.load) - rankOf(b.load))) {
    if (!isDue(load)) continue;
    const homeRoomKw = site.powerLimitKw + (site.isBatteryBehindFuse ? batteryKw : 0) - home.netKw();
    load.supply(powerWithin(load, Math.min(homeRoomKw, importLimitKw + batteryKw - site.netKw())));
  }
}

export function playTimers(scenario: Scenario, timing: Timing): Run {
  const { timeZone, importLimitKw = Number.POSITIVE_INFINITY } = scenario;
  const site = createSimulatedSite(scenario);
  const books = openBooks(scenario, site);
  const startsMs = new WeakMap<Job, number>();

  function isDue({ appliance, job }: Load): boolean {
    if (!job || job.leftKwh === 0) return false;
    if (!startsMs.has(job)) startsMs.set(job, startOf(appliance, job, timing, timeZone));
    return site.nowMs >= (startsMs.get(job) as number);
  }

  while (site.nowMs < site.period.endMs) {
    supplyLoads(site, importLimitKw, isDue);
    site.battery?.set(-site.netKw(), LONGEST_STEP_MS);
    books.advance(site.nextChangeMs());
  }
  return books.result();
}
