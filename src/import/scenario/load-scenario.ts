import { basename, dirname, extname, isAbsolute, join } from 'node:path';
import { DateTime } from 'luxon';
import { isExportLimited } from '../../backtest/clipping';
import type { HomeSeries, Scenario } from '../../backtest/scenario';
import { minuteOf } from '../../backtest/whole-home/appliances';
import { InputError } from '../../common/explanation';
import { DAY_MS, type Slot } from '../../common/time';
import { timetablePrices } from '../../tariff/logic/timetable';
import { listed, plainName } from '../messages';
import { doubtAboutUnit } from '../prices/price-units';
import { pricesCovering, readPriceRows } from '../prices/prices-file';
import type { Reading, ReadingOptions } from '../reading-options';
import { readHomes } from './homes-file';
import { checkScenario, readScenarioJson } from './scenario-file';
import type { ScenarioFile } from './scenario-schema';
import { wholeHomeOf } from './whole-home';

/** Paths in a scenario are relative to it, and may have been typed on Windows. */
export function besideScenario(scenarioPath: string, path: string): string {
  const portable = path.trim().replaceAll('\\', '/');
  return isAbsolute(portable) ? portable : join(dirname(scenarioPath), portable);
}

export function readingOf(file: ScenarioFile, options: ReadingOptions, notices: string[]): Reading {
  return { timeZone: file.timeZone, ...file.reading, ...options, notices };
}

/** Both days belong to the period. */
export function periodOf({ from, until, timeZone }: Pick<ScenarioFile, 'from' | 'until' | 'timeZone'>): Slot {
  const midnight = (day: string): DateTime => DateTime.fromISO(day, { zone: timeZone });
  return {
    startMs: from ? midnight(from).toMillis() : -Infinity,
    endMs: until ? midnight(until).plus({ days: 1 }).toMillis() : Infinity,
  };
}

/** A share for every home. */
function sharesOf(
  path: string,
  given: Record<string, number>,
  homes: HomeSeries[],
  notices: string[],
): Record<string, number> {
  const shares = new Map(Object.entries(given).map(([id, share]) => [plainName(id), share]));
  const ids = new Set(homes.map(({ id }) => id));
  const strangers = [...shares.keys()].filter((id) => !ids.has(id));
  if (strangers.length > 0) {
    throw new InputError(`${path}: shares names ${listed(strangers)}, but the homes are ${listed([...ids])}.`);
  }
  const unnamed = [...ids].filter((id) => !shares.has(id));
  if (unnamed.length > 0) notices.push(`${path}: shares leaves out ${listed(unnamed)}, whose share is zero.`);
  return Object.fromEntries([...ids].map((id) => [id, shares.get(id) ?? 0]));
}

/** Reads the files that a checked scenario names. */
export function readScenarioData(path: string, file: ScenarioFile, reading: Reading): Scenario {
  const { notices } = reading;
  const { timeZone, currency, battery, flexible, sharingFeePerKwh, importLimitKw, shares, prices } = file;
  // The prices come first: theirs is the smaller file, so a fault in it shows at once.
  const priceRows = typeof prices === 'string' ? readPriceRows(besideScenario(path, prices), reading) : [];
  const { homes, ...grid } = readHomes(besideScenario(path, file.homes), periodOf(file), reading);
  const forecastPath = typeof file.solarForecast === 'string' ? besideScenario(path, file.solarForecast) : undefined;

  const period = { startMs: grid.startMs, endMs: grid.startMs + grid.slotCount * grid.slotMs };
  const scenario: Scenario = {
    name: file.name?.trim() || basename(path, extname(path)),
    timeZone,
    currency,
    ...grid,
    homes,
    prices:
      typeof prices === 'string'
        ? pricesCovering(besideScenario(path, prices), priceRows, period, notices)
        : timetablePrices(prices, timeZone, { ...period, endMs: period.endMs + 2 * DAY_MS }),
    pricesPublishedAtMinute: file.pricesPublishedAt === undefined ? undefined : minuteOf(file.pricesPublishedAt),
    battery: battery && battery.capacityKwh > 0 ? battery : undefined,
    flexible,
    wholeHome: wholeHomeOf({ path, forecastPath }, file, { homes, ...grid }, reading),
    sharingFeePerKwh,
    importLimitKw,
    exportLimitKw: file.exportLimitKw,
    acLimitKw: file.acLimitKw,
    curtails: file.curtails,
    shares: shares && sharesOf(path, shares, homes, notices),
    sourcePaths: [
      path,
      ...[file.homes, prices, file.solarForecast].flatMap((name) =>
        typeof name === 'string' ? besideScenario(path, name) : [],
      ),
    ],
    notices,
  };
  if (scenario.wholeHome && isExportLimited(scenario))
    throw new InputError(`${path}: a whole home's back-test does not take exportLimitKw, acLimitKw or curtails.`);
  const doubt = doubtAboutUnit(
    scenario.prices.map(({ importPrice }) => importPrice),
    currency,
  );
  if (doubt)
    notices.push(
      `${path}: ${doubt} Prices are taken per kWh: "battery-commons import --prices FILE --price-unit UNIT" converts others.`,
    );
  return scenario;
}

/** Rejects with an `InputError` that names the file, the place and the cure. */
export async function loadScenario(path: string, options: ReadingOptions = {}): Promise<Scenario> {
  const notices: string[] = [];
  const file = checkScenario(path, readScenarioJson(path, { ...options, notices }));
  return readScenarioData(path, file, readingOf(file, options, notices));
}
