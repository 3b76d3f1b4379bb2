// The outdoor temperature, and its forecast where Home Assistant has one.
import { HOUR_MS } from '../common/time';
import { numberFrom } from '../metering/logic/units';
import type { EntityState, HomeAssistant } from '../platform/home-assistant/home-assistant';
import type { EntityValue } from './entities';
import { isIn } from './logic/control-words';
import type { CurvePoint } from './logic/curve';
import type { TemperatureSpec } from './logic/spec';
import { toCelsius } from './logic/temperature';
import { readTemperature, unitOf } from './temperature-reading';

/** The bit of a weather entity's `supported_features` for hourly forecasts. */
const HOURLY_FEATURE = 2;
const MOST_ROWS = 72;

export interface Weather {
  read(homeAssistant: HomeAssistant | undefined, nowMs: number): EntityValue<number>;
  /** In °C. Empty without one. */
  forecast(): CurvePoint[];
}

const hasHourly = ({ attributes }: EntityState): boolean =>
  (Number(attributes.supported_features) & HOURLY_FEATURE) > 0;

/** Without an entity, or beside a sensor, the home's first weather entity serves. */
export function openWeather(entityId: string, temperature: TemperatureSpec): Weather {
  let weatherId = '';
  let askedAtMs = 0;
  let forecast: CurvePoint[] = [];

  async function renew(homeAssistant: HomeAssistant): Promise<void> {
    const isWanted = (id: string): boolean => (isIn(['weather'], entityId) ? id === entityId : isIn(['weather'], id));
    const all = homeAssistant.allStates().filter((state) => isWanted(state.entity_id) && state.state !== 'unavailable');
    const state = all.find(hasHourly) ?? all[0];
    weatherId = state?.entity_id ?? '';
    if (!state || !hasHourly(state)) return;
    const call = {
      action: 'weather.get_forecasts',
      entityId: weatherId,
      data: { type: 'hourly' },
      returnsResponse: true,
    };
    const { response } = await homeAssistant.callAction(call);
    const rows: unknown = Object(Object(response)[weatherId]).forecast;
    if (!Array.isArray(rows)) return;
    forecast = rows.slice(0, MOST_ROWS).flatMap((row): CurvePoint[] => {
      const [timeMs, value] = [Date.parse(Object(row).datetime), numberFrom(Object(row).temperature)];
      return Number.isNaN(timeMs) || value === undefined
        ? []
        : [[timeMs, toCelsius(value, unitOf(state, temperature))]];
    });
  }

  return {
    read(homeAssistant, nowMs) {
      if (homeAssistant?.isReady() && Math.abs(nowMs - askedAtMs) >= HOUR_MS) {
        askedAtMs = nowMs;
        // The last forecast serves until it runs out, and then yesterday's temperatures.
        renew(homeAssistant).catch(() => {});
      }
      const reading = readTemperature(
        homeAssistant,
        { entityId: entityId || weatherId, role: 'role/outdoor' },
        temperature,
      );
      return entityId === '' ? { value: reading.value } : reading;
    },
    forecast: () => forecast,
  };
}
