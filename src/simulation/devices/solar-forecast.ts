import { DateTime } from 'luxon';
import { isoSeconds } from '../../common/time';
import type { House } from '../stand-in/types';

const ENTRY_ID = 'solar-forecast';

export interface ForecastSeries {
  startMs: number;
  slotMs: number;
  /** NaN where there is no forecast. */
  kwh: Float64Array;
}

/** Links a forecast to the solar source of the Energy settings. It tells of today and tomorrow, by each period's start. */
export function linkSolarForecast(house: House, powerEntity: string, { startMs, slotMs, kwh }: ForecastSeries): void {
  const solar = {
    type: 'solar',
    stat_energy_from: `${powerEntity}_total`,
    stat_rate: powerEntity,
    config_entry_solar_forecast: [ENTRY_ID],
  };
  house.onCommand('energy/get_prefs', () => ({ energy_sources: [solar], device_consumption: [] }));
  house.onCommand('energy/solar_forecast', () => {
    const midnight = DateTime.fromMillis(house.clock.nowMs(), { zone: house.locale.timeZone }).startOf('day');
    const indexAt = (time: DateTime): number => Math.max(0, Math.ceil((time.toMillis() - startMs) / slotMs));
    const first = indexAt(midnight);
    const wh_hours: Record<string, number> = {};
    kwh.subarray(first, indexAt(midnight.plus({ days: 2 }))).forEach((value, offset) => {
      if (!Number.isNaN(value)) wh_hours[isoSeconds(startMs + (first + offset) * slotMs)] = Math.round(1000 * value);
    });
    return { [ENTRY_ID]: { wh_hours } };
  });
}
