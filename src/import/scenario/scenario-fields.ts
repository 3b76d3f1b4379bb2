import { basename, dirname, extname, relative, resolve } from 'node:path';
import type { Meter } from '../meters/meter';
import type { ReadingOptions } from '../reading-options';

const ASSUMED_PRICES = { importPrice: 0.3, exportPrice: 0.08 };

/** What a scenario needs besides its homes. */
export interface ScenarioChoices {
  timeZone?: string;
  currency?: string;
  pricesPath?: string;
  importPrice?: number;
  exportPrice?: number;
  batteryKwh?: number;
  batteryKw?: number;
  maxDelayHours?: number;
}

type Json = Record<string, unknown>;

const asObject = (value: unknown): Json => (typeof value === 'object' && value !== null ? (value as Json) : {});

const fileBeside = (path: string, kind: string): string => `${basename(path, extname(path))}-${kind}.csv`;

function newScenario({ path, chosen, found, writesPrices }: ScenarioUpdate, notices: string[]): Json {
  const assume = <Value>(value: Value, what: string, flags: string): Value => {
    notices.push(`Assumed ${what}. Set your own with ${flags}.`);
    return value;
  };
  const localZone = Intl.DateTimeFormat().resolvedOptions().timeZone ?? 'UTC';
  const { importPrice, exportPrice } = ASSUMED_PRICES;
  const hasPrice = writesPrices || (chosen.pricesPath ?? chosen.importPrice ?? found.importPrice) !== undefined;
  return {
    version: 1,
    timeZone: chosen.timeZone ?? found.timeZone ?? assume(localZone, `the time zone ${localZone}`, '--time-zone'),
    currency: chosen.currency ?? found.currency ?? assume('EUR', 'the currency EUR', '--currency'),
    homes: fileBeside(path, 'homes'),
    prices: hasPrice
      ? { importPrice: found.importPrice, exportPrice: found.exportPrice ?? 0 }
      : assume(
          ASSUMED_PRICES,
          `${importPrice} per kWh for import and ${chosen.exportPrice ?? exportPrice} for export`,
          '--import-price and --export-price, or --prices',
        ),
  };
}

function pricesFields(json: Json, { path, chosen, reading, writesPrices }: ScenarioUpdate): Json {
  const pricesPublishedAt = json.pricesPublishedAt ?? '13:00';
  if (writesPrices) return { prices: fileBeside(path, 'prices'), pricesPublishedAt };
  const { pricesPath, importPrice, exportPrice } = chosen;
  const isFlat = (importPrice ?? exportPrice) !== undefined;
  if (pricesPath === undefined) {
    const old = asObject(json.prices);
    return isFlat
      ? { prices: { ...old, importPrice: importPrice ?? old.importPrice, exportPrice: exportPrice ?? old.exportPrice } }
      : {};
  }
  return {
    prices: relative(dirname(resolve(path)), resolve(pricesPath)).replaceAll('\\', '/'),
    pricesPublishedAt,
    // The back-test reads that file again, and needs the same answers.
    ...(Object.keys(reading).length > 0 && { reading: { ...asObject(json.reading), ...reading } }),
  };
}

function batteryFields(json: Json, { batteryKwh, batteryKw }: ScenarioChoices): Json {
  if (batteryKwh === undefined && batteryKw === undefined) return {};
  const old = asObject(json.battery);
  const size =
    batteryKwh === undefined || batteryKwh === old.capacityKwh
      ? {}
      : { capacityKwh: batteryKwh, reserveKwh: batteryKwh / 10, chargeKw: batteryKwh / 2, dischargeKw: batteryKwh / 2 };
  const power = batteryKw === undefined ? {} : { chargeKw: batteryKw, dischargeKw: batteryKw };
  return { battery: { ...size, chargeEfficiency: 0.95, dischargeEfficiency: 0.95, ...old, ...size, ...power } };
}

/** A later import needs these to add a meter. A home with a load meter needs none: its rows are its meters. */
function meterRoles(json: Json, { homes }: ScenarioUpdate): Json | undefined {
  const byHome = new Map(Object.entries(asObject(json.meterRoles)));
  for (const { id, meters } of homes) {
    const roles = [...new Set(meters.map(({ role }) => role))].filter((role) => role !== 'flexible');
    if (roles.includes('load')) byHome.delete(id);
    else byHome.set(id, roles);
  }
  return byHome.size > 0 ? Object.fromEntries(byHome) : undefined;
}

export interface ScenarioUpdate {
  path: string;
  existing?: Json;
  /** By the user. These change a scenario that exists. */
  chosen: ScenarioChoices;
  /** In the source. These only fill a new scenario. */
  found: ScenarioChoices;
  reading: ReadingOptions;
  homes: { id: string; meters: Meter[] }[];
  /** The prices were converted, and go into a file beside the scenario. */
  writesPrices: boolean;
  /** The highest power of the imported load that may wait. */
  flexibleKw: number;
}

/** The scenario's JSON, in which every field that no flag speaks of stays as it was. */
export function scenarioFields(update: ScenarioUpdate, notices: string[]): Json {
  const { path, chosen, flexibleKw } = update;
  const json = update.existing ?? newScenario(update, notices);
  if (update.existing && chosen.timeZone !== undefined && chosen.timeZone !== json.timeZone) {
    notices.push(`${path} keeps its time zone, ${json.timeZone}. The new data was read in ${chosen.timeZone}.`);
  }
  const flexible = asObject(json.flexible);
  return {
    ...json,
    currency: chosen.currency ?? json.currency,
    ...pricesFields(json, update),
    meterRoles: meterRoles(json, update),
    ...batteryFields(json, {
      ...chosen,
      batteryKwh: chosen.batteryKwh ?? (update.existing ? undefined : update.found.batteryKwh),
    }),
    ...((flexibleKw > 0 || chosen.maxDelayHours !== undefined) && {
      flexible: {
        maxDelayHours: chosen.maxDelayHours ?? flexible.maxDelayHours ?? 12,
        maxKw: flexible.maxKw ?? Math.max(1, Math.ceil(flexibleKw)),
      },
    }),
  };
}
