// Makes the dashboard's scenario by the same steps as `battery-commons import`.

import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Scenario } from '../../backtest/scenario';
import { batteryOfSize } from '../../backtest/sizes';
import { InputError } from '../../common/explanation';
import { DAY_MS, type Slot } from '../../common/time';
import { quoted } from '../../import/messages';
import { type MeteredHome, ROLES } from '../../import/meters/meter';
import { knownExtent } from '../../import/meters/meter-slots';
import { READING_FLAGS } from '../../import/reading-options';
import { describeHome, describePrices } from '../../import/reading-summary';
import { periodOf } from '../../import/scenario/load-scenario';
import { saveScenario } from '../../import/scenario/save-scenario';
import { scenarioFields } from '../../import/scenario/scenario-fields';
import { peakTariffOf } from '../../tariff/peak-settings';
import { type JobOrder, UPLOAD_FILE } from '../../web/what-if/model';
import { type ImportRequest, importRequestFrom } from '../import/flags';
import { homesOf } from '../import/homes';
import { readOrigin } from '../import/origin';
import { pastPrices } from './prices';

/** None of these names a path or an address. */
const ALLOWED_FLAGS = [
  ...ROLES.filter((role) => role !== 'flexible'),
  ...Object.keys(READING_FLAGS),
  ...['time', 'unit', 'values', 'stamped-at', 'from', 'until', 'time-zone', 'slot-minutes'],
  ...['import-price', 'export-price', 'battery-kwh'],
];
/** The heap's limit does not cover the arrays of slots, so these two bound them. */
const MOST_HOMES = 50;
const LONGEST_DAYS = 366;
const USUAL_BATTERY_KWH = 10;
const SCENARIO_PATH = join('.scenario', 'scenario.json');

/** Each flag with its value, which may be in quotes. Nothing else gets through, so no word can become a path to read. */
export function flagWords(text: string): string[] {
  // Phones turn two hyphens into a dash, and straight quotes into curly ones.
  const words =
    text
      .replace(/(^|\s)[—–]/g, '$1--')
      .replace(/[“”]/g, '"')
      .match(/(?:"[^"]*"|[^\s"])+/g) ?? [];
  const flags: string[] = [];
  while (words.length > 0) {
    const [, name = '', joined] = /^--([a-z-]+)(?:=(.*))?$/.exec(words[0] as string) ?? [];
    if (!ALLOWED_FLAGS.includes(name)) {
      throw new InputError(
        `${quoted(words[0] as string)} is not an option here. Put quotes around a name with spaces. There are --${ALLOWED_FLAGS.join(', --')}.`,
      );
    }
    words.shift();
    flags.push(`--${name}=${(joined ?? words.shift() ?? '').replaceAll('"', '')}`);
  }
  return flags;
}

/** Under their own names, so that messages and flags can use those. */
function unpackUploads(files: JobOrder['files']): string[] {
  if (files.length === 0) return [];
  const upload = readFileSync(UPLOAD_FILE);
  const names: string[] = [];
  let at = 0;
  for (const { name, bytes } of files) {
    const safe = name
      .replace(/[^\p{L}\p{N} ._()+-]/gu, '_')
      .replace(/^\./, '_')
      .slice(-60);
    names.push(names.includes(safe) ? `${names.length + 1} ${safe}` : safe);
    writeFileSync(names.at(-1) as string, upload.subarray(at, at + bytes));
    at += bytes;
  }
  return names;
}

function latestYear(homes: MeteredHome[], asked: Slot, notices: string[]): Slot {
  const extents = homes.flatMap(({ meters }) => meters.map(knownExtent));
  const endMs = Math.min(asked.endMs, Math.max(...extents.map((extent) => extent.endMs)));
  const startMs = Math.max(asked.startMs, Math.min(...extents.map((extent) => extent.startMs)));
  if (!(endMs > startMs)) throw new InputError('There are no readings in this period.');
  if (endMs - startMs <= LONGEST_DAYS * DAY_MS) return { startMs, endMs };
  notices.push(`Only the last ${LONGEST_DAYS} days are replayed. The option --until chooses earlier ones.`);
  return { startMs: endMs - LONGEST_DAYS * DAY_MS, endMs };
}

export async function scenarioFor(order: JobOrder): Promise<{ scenario: Scenario; reading: string[] }> {
  const notices: string[] = [];
  const request: ImportRequest = {
    ...importRequestFrom(['file', ...flagWords(order.flags)]),
    origin: { paths: unpackUploads(order.files) },
  };
  const { importPrice, exportPrice, batteryKwh, timeZone = order.timeZone } = request.chosen;
  const uploaded = await readOrigin(request, { zone: timeZone, isNew: true }, notices);
  const metered = [...order.homes, ...uploaded.homes];
  if (metered.length > MOST_HOMES)
    throw new InputError(`The dashboard replays up to ${MOST_HOMES} homes. Use the command line for more.`);
  const period = latestYear(metered, periodOf({ ...request, timeZone }), notices);
  const past = importPrice === undefined ? pastPrices(order.prices, period, timeZone, notices) : undefined;
  const origin = { ...uploaded, homes: metered, defaultHomeId: order.name, pricedPeriod: past?.period ?? period };
  const homes = homesOf(origin, request, timeZone, [], notices);
  const chosen = { timeZone, currency: order.currency, importPrice, exportPrice };
  const update = {
    path: SCENARIO_PATH,
    chosen,
    found: {},
    reading: {},
    homes,
    writesPrices: past !== undefined,
    flexibleKw: 0,
  };
  const json = { ...scenarioFields(update, notices), name: order.name };
  const prices = past?.rows.map((row) => ({ ...row, exportPrice: exportPrice ?? row.exportPrice }));
  const addition = { scenarioPath: SCENARIO_PATH, json, homes, prices, inputPaths: [], mayReplace: false };
  const loaded = { ...saveScenario(addition, notices), battery: order.battery };
  const sizeKwh = batteryKwh ?? order.battery?.capacityKwh ?? USUAL_BATTERY_KWH;
  // A timetable is known from the start, and a market's prices from the day before.
  const isTimetable = order.prices.tariff?.source === 'timetable';
  const scenario = {
    ...loaded,
    battery: sizeKwh > 0 ? batteryOfSize(loaded, sizeKwh) : undefined,
    pricesPublishedAtMinute: isTimetable ? undefined : loaded.pricesPublishedAtMinute,
    notices: [],
  };
  if (order.prices.tariff && peakTariffOf(order.prices.tariff))
    notices.push('The capacity tariff is left out here. The command line replays it, as capacityTariff in a scenario.');
  const reading = [
    ...homes.flatMap((home) => describeHome(home, timeZone)),
    describePrices(scenario.prices, order.currency),
    ...new Set(notices.map((notice) => notice.replace(/^\.scenario\S+ /, ''))),
  ];
  return { scenario, reading: reading.map((line) => line.trim().replace(/ +/g, ' ')) };
}
