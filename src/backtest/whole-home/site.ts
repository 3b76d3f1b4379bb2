// A scenario's homes, appliances and battery. Powers are constant between steps, and any controller may set them.
import { HOUR_MS, MINUTE_MS, type Slot } from '../../common/time';
import { type BatteryModel, createBatteryModel } from '../../simulation/devices/battery';
import type { HomeSeries, Scenario } from '../scenario';
import { createLoad, type Load } from './load';

/** Divides every length of slot and of price row. */
export const LONGEST_STEP_MS = 5 * MINUTE_MS;

export interface SimulatedHome {
  id: string;
  loads: Load[];
  /** The measured load, without the appliances. */
  baseKw: number;
  pvKw: number;
  netKw(): number;
}

export interface SimulatedSite {
  period: Slot;
  nowMs: number;
  homes: SimulatedHome[];
  battery: BatteryModel | undefined;
  /** Each home's fuse. Infinite without one. */
  powerLimitKw: number;
  /** A single home has the battery behind its fuse. A shared battery stands beside the homes. */
  isBatteryBehindFuse: boolean;
  /** All homes, without the battery. Importing is positive. */
  netKw(): number;
  advance(toMs: number): void;
  /** When a power may next change by itself. */
  nextChangeMs(): number;
}

export function createSimulatedSite(scenario: Scenario): SimulatedSite {
  const { startMs, slotMs, slotCount, timeZone, wholeHome } = scenario;
  const period = { startMs, endMs: startMs + slotCount * slotMs };
  const homes = scenario.homes.map(({ id }): SimulatedHome => {
    const appliances = wholeHome?.appliances.filter(({ home = id }) => home === id) ?? [];
    const home: SimulatedHome = {
      id,
      loads: appliances.map((appliance) => createLoad(appliance, period, timeZone)),
      baseKw: 0,
      pvKw: 0,
      netKw: () => home.loads.reduce((kw, load) => kw + load.kw, home.baseKw - home.pvKw),
    };
    return home;
  });

  function readData(home: SimulatedHome, { loadKwh, pvKwh, flexibleKwh }: HomeSeries): void {
    const index = Math.min(slotCount - 1, Math.floor((site.nowMs - startMs) / slotMs));
    // Listed appliances take the place of the measured ones.
    const replacedKwh = home.loads.length > 0 ? (flexibleKwh[index] as number) : 0;
    home.baseKw = (((loadKwh[index] as number) - replacedKwh) * HOUR_MS) / slotMs;
    home.pvKw = ((pvKwh[index] as number) * HOUR_MS) / slotMs;
  }

  const site: SimulatedSite = {
    period,
    nowMs: startMs,
    homes,
    battery: scenario.battery && createBatteryModel(scenario.battery),
    powerLimitKw: wholeHome?.powerLimitKw ?? Number.POSITIVE_INFINITY,
    isBatteryBehindFuse: homes.length === 1,
    netKw: () => homes.reduce((kw, home) => kw + home.netKw(), 0),
    advance(toMs) {
      const span = { startMs: site.nowMs, endMs: toMs };
      site.nowMs = toMs;
      site.battery?.advance(span);
      homes.forEach((home, position) => {
        for (const load of home.loads) load.advance(span);
        readData(home, scenario.homes[position] as HomeSeries);
      });
    },
    nextChangeMs() {
      let nextMs = site.nowMs + LONGEST_STEP_MS - ((site.nowMs - startMs) % LONGEST_STEP_MS);
      for (const { loads } of homes) for (const load of loads) nextMs = Math.min(nextMs, load.nextChangeMs(site.nowMs));
      return nextMs;
    },
  };
  site.advance(startMs);
  return site;
}
