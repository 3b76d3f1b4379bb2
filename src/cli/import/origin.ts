import { basename, extname } from 'node:path';
import { InputError } from '../../common/explanation';
import { DAY_MS, HOUR_MS, isoSeconds, overlapMs, type Slot, slotAt } from '../../common/time';
import type { MeteredHome } from '../../import/meters/meter';
import { knownExtent } from '../../import/meters/meter-slots';
import type { SourcePrices } from '../../import/prices/price-download';
import { readPriceHistory } from '../../import/prices/price-history';
import { periodOf } from '../../import/scenario/load-scenario';
import type { ScenarioChoices } from '../../import/scenario/scenario-fields';
import { importStatistics, type StatisticsImport } from '../../import/sources/home-assistant';
import { readSourceFiles } from '../../import/sources/source-files';
import { readSmallText } from '../../import/table/text-file';
import { connectHomeAssistant } from '../../platform/home-assistant/connect';
import type { HomeAssistant } from '../../platform/home-assistant/home-assistant';
import type { ImportRequest } from './flags';
import { TOKEN_VARIABLE } from './usage';

const YEAR_MS = 365 * DAY_MS;

export interface Origin {
  homes: MeteredHome[];
  defaultHomeId: string;
  found: ScenarioChoices;
  prices?: SourcePrices;
  /** The homes are cut to it. */
  pricedPeriod?: Slot;
}

interface Target {
  zone?: string;
  isNew: boolean;
}

/** A token is never a flag, since a command line is visible to other users and stays in the shell's history. */
function tokenFrom(tokenFile: string | undefined): string {
  const cure = `Make a long-lived access token on your Home Assistant profile's Security tab, and put it in ${TOKEN_VARIABLE} or in a file for --token-file.`;
  try {
    const token = tokenFile === undefined ? process.env[TOKEN_VARIABLE] : readSmallText(tokenFile, { notices: [] });
    if (token?.trim()) return token.trim();
  } catch {
    // The path is not repeated: it may be the token itself.
    throw new InputError(`The file of --token-file cannot be read. ${cure}`);
  }
  throw new InputError(`There is no token. ${cure}`);
}

/** The entity that the user names or, for a new scenario without other prices, that of the Energy settings. */
async function entityPrices(
  homeAssistant: HomeAssistant,
  { prices: { entityId, unit }, chosen }: ImportRequest,
  { priceEntities, meters }: StatisticsImport,
  period: Slot,
  notices: string[],
): Promise<Pick<Origin, 'prices' | 'pricedPeriod'>> {
  const hasOthers = (chosen.pricesPath ?? chosen.importPrice) !== undefined;
  if (hasOthers && entityId !== undefined)
    throw new InputError('Give only one of --price-entity, --prices and --import-price.');
  const id = entityId ?? priceEntities.import;
  if (hasOthers || id === undefined) return {};
  const imports = await readPriceHistory(homeAssistant, id, period, unit);
  const priced = { startMs: imports[0]?.startMs ?? 0, endMs: imports.at(-1)?.endMs ?? 0 };
  const metered = meters.map(knownExtent).reduce((a, b) => (b.endMs - b.startMs > a.endMs - a.startMs ? b : a));
  const share = overlapMs(priced, metered) / (metered.endMs - metered.startMs);
  if (entityId === undefined && !(share >= 0.9)) {
    notices.push(
      `Home Assistant has too little of the past of ${id}. --price-entity ${id} cuts the period to what it has.`,
    );
    return {};
  }
  if (imports.length === 0)
    throw new InputError(`Home Assistant has no history of ${id} in this period. Check the id, or use --prices.`);
  if (share < 1)
    notices.push(
      `The period is cut to that of the prices, ${isoSeconds(priced.startMs)} to ${isoSeconds(priced.endMs)}.`,
    );
  const exports = priceEntities.export ? await readPriceHistory(homeAssistant, priceEntities.export, period) : [];
  return {
    prices: { imports, exports: exports.length > 0 ? exports : undefined, readAs: `the history of ${id}` },
    pricedPeriod: priced,
  };
}

async function fromHomeAssistant(
  url: string,
  token: string,
  request: ImportRequest,
  { zone, isNew }: Target,
  notices: string[],
): Promise<Origin> {
  const homeAssistant = connectHomeAssistant({ url, token });
  try {
    await homeAssistant.whenReady();
    const locale = homeAssistant.locale();
    const asked = periodOf({ ...request, timeZone: zone ?? locale?.timeZone ?? 'UTC' });
    const endMs = Math.min(asked.endMs, slotAt(Date.now(), HOUR_MS).startMs);
    const period = { startMs: request.from ? asked.startMs : endMs - YEAR_MS, endMs };
    const statistics = await importStatistics(homeAssistant, request.source, period);
    const { meters, importPrice, exportPrice, batteryKwh } = statistics;
    const wantsPrices = request.prices.entityId !== undefined || (isNew && request.shiftMs === 0);
    const priced = wantsPrices ? await entityPrices(homeAssistant, request, statistics, period, notices) : {};
    return {
      homes: [{ meters }],
      defaultHomeId: 'home',
      found: { ...locale, importPrice, exportPrice, batteryKwh },
      ...priced,
    };
  } finally {
    await homeAssistant.close();
  }
}

export async function readOrigin(request: ImportRequest, target: Target, notices: string[]): Promise<Origin> {
  const { origin } = request;
  if ('url' in origin) return fromHomeAssistant(origin.url, tokenFrom(origin.tokenFile), request, target, notices);
  const homes = readSourceFiles(origin.paths, request.source, { timeZone: target.zone, ...request.reading, notices });
  const [first = ''] = origin.paths;
  return { homes, defaultHomeId: basename(first, extname(first)).trim(), found: {} };
}
