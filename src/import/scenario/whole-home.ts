import type { HomeSeries, WholeHome } from '../../backtest/scenario';
import { InputError } from '../../common/explanation';
import { listed } from '../messages';
import type { Reading } from '../reading-options';
import type { SlotGrid } from '../series/slots';
import { readForecast } from './forecast-file';
import type { ScenarioFile } from './scenario-schema';

/** Each runs its own services, which take minutes for a year. */
const MAX_HOMES = 50;

/** Undefined for a scenario with none of its fields. `forecastPath` is where the forecast's file is, if it has one. */
export function wholeHomeOf(
  { path, forecastPath }: { path: string; forecastPath: string | undefined },
  { appliances, powerLimitKw, capacityTariff, solarForecast, flexible }: ScenarioFile,
  { homes, ...grid }: SlotGrid & { homes: HomeSeries[] },
  reading: Reading,
): WholeHome | undefined {
  if ((appliances ?? powerLimitKw ?? capacityTariff ?? solarForecast) === undefined) return undefined;
  if (capacityTariff && homes.length > 1)
    throw new InputError(`${path}: capacityTariff is for one home, not for ${homes.length}.`);
  const fields = 'appliances, powerLimitKw, capacityTariff or solarForecast';
  if (flexible)
    throw new InputError(`${path}: flexible cannot stand beside ${fields}. List the appliances in its place.`);
  if (homes.length > MAX_HOMES)
    throw new InputError(`${path}: a scenario with ${fields} takes up to ${MAX_HOMES} homes, not ${homes.length}.`);
  const ids = homes.map(({ id }) => id);
  const strangers = appliances?.flatMap(({ home }) => (home === undefined || ids.includes(home) ? [] : home)) ?? [];
  if (strangers.length > 0)
    throw new InputError(`${path}: appliances names ${listed(strangers)}, but the homes are ${listed(ids)}.`);
  const isReplaced = ({ id, flexibleKwh }: HomeSeries): boolean =>
    (appliances?.some(({ home = id }) => home === id) ?? false) && flexibleKwh.some((kwh) => kwh > 0);
  if (homes.some(isReplaced))
    reading.notices.push(
      `${path}: the listed appliances take the place of flexible_kwh, which is taken out of the load.`,
    );
  return {
    appliances: appliances ?? [],
    powerLimitKw,
    capacityTariff,
    solarForecast:
      typeof solarForecast === 'object'
        ? solarForecast
        : forecastPath === undefined
          ? undefined
          : { kwhByHome: readForecast(forecastPath, ids, grid, reading) },
  };
}
