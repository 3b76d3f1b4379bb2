// What a home expects of the hours ahead, renewed as each slot ends.
import type { Slot } from '../common/time';
import type { NetProfile } from '../planning/forecast/announced';
import { type DailyLoad, dailyLoadOf } from '../planning/forecast/daily-load';
import type { ServiceContext } from '../platform/services/service';
import { followSun, netProfile, profileSpan } from './logic/profile';
import { openSolarForecast, type SolarForecastSource } from './solar-forecast';
import type { HouseholdMemory } from './stored';

export interface Expectations {
  solar: SolarForecastSource;
  /** How the solar forecast changes what the past suggests. */
  sun(): NetProfile | undefined;
  /** The appliances' part of the latest profile. Undefined when none was announced. */
  planned(): NetProfile | undefined;
  /** The home's own load by time of day. */
  dailyLoad(): DailyLoad | undefined;
  /** Returns the profile to announce. `plannedKw` is left out by a home that announces none. */
  renew(ended: Slot | undefined, next: Slot, plannedKw?: (ahead: Slot) => number[]): NetProfile | undefined;
}

export function openExpectations(context: ServiceContext, memory: HouseholdMemory): Expectations {
  const solar = openSolarForecast(context);
  let sun: NetProfile | undefined;
  let planned: NetProfile | undefined;
  let daily: { of: unknown; load: DailyLoad | undefined } | undefined;

  return {
    solar,
    sun: () => sun,
    planned: () => planned,
    dailyLoad() {
      const { netKw } = memory.market;
      if (daily?.of !== netKw) daily = { of: netKw, load: dailyLoadOf(netKw) };
      return daily.load;
    },
    renew(ended, next, plannedKw) {
      const ahead = profileSpan(next);
      sun = followSun(solar.current(), memory, ended, ahead);
      planned = plannedKw && { startMs: ahead.startMs, shiftKw: plannedKw(ahead) };
      daily = undefined;
      return planned && netProfile(planned, sun);
    },
  };
}
