import { DateTime } from 'luxon';
import { seededRandom, seedOf } from '../../common/random';
import { HOUR_MS } from '../../common/time';
import type { HomeSeries, Scenario, SyntheticForecast } from '../scenario';

/** Log-normal with a mean of one, and the same for all homes on a local day. */
function dayFactor(day: string, spread: number): number {
  const random = seededRandom(seedOf(`solar forecast ${day}`));
  const deviate = Math.sqrt(-2 * Math.log(1 - random())) * Math.cos(2 * Math.PI * random());
  return Math.exp(spread * deviate - spread ** 2 / 2);
}

/** The measured sun, blurred by an hour either way, wrong by a factor for each day, and biased. */
function syntheticKwh(scenario: Scenario, { pvKwh }: HomeSeries, forecast: SyntheticForecast): Float64Array {
  const { startMs, slotMs, timeZone } = scenario;
  const perHour = HOUR_MS / slotMs;
  let day = { endMs: startMs, factor: 1 };
  return pvKwh.map((kwh, index) => {
    const timeMs = startMs + index * slotMs;
    if (timeMs >= day.endMs) {
      const local = DateTime.fromMillis(timeMs, { zone: timeZone });
      day = {
        endMs: local.endOf('day').toMillis(),
        factor: dayFactor(`${local.toISODate()}`, forecast.errorPercent / 100),
      };
    }
    const blurredKwh = kwh / 2 + ((pvKwh[index - perHour] ?? kwh) + (pvKwh[index + perHour] ?? kwh)) / 4;
    return blurredKwh * day.factor * (1 + forecast.biasPercent / 100);
  });
}

/** What the scenario forecasts for a home in each slot. It is NaN where it says nothing. */
export function solarForecastKwh(scenario: Scenario, home: HomeSeries): Float64Array | undefined {
  const forecast = scenario.wholeHome?.solarForecast;
  if (!forecast) return undefined;
  return 'kwhByHome' in forecast ? forecast.kwhByHome.get(home.id) : syntheticKwh(scenario, home, forecast);
}
