import { basename, extname } from 'node:path';
import { InputError } from '../../common/explanation';
import { DAY_MS, HOUR_MS, slotAt } from '../../common/time';
import type { MeteredHome } from '../../import/meters/meter';
import { periodOf } from '../../import/scenario/load-scenario';
import type { ScenarioChoices } from '../../import/scenario/scenario-fields';
import { importStatistics } from '../../import/sources/home-assistant';
import { readSourceFile } from '../../import/sources/source-file';
import { readSmallText } from '../../import/table/text-file';
import { connectHomeAssistant } from '../../platform/home-assistant/connect';
import { type ImportRequest, TOKEN_VARIABLE } from './flags';

const YEAR_MS = 365 * DAY_MS;

export interface Origin {
  homes: MeteredHome[];
  defaultHomeId: string;
  found: ScenarioChoices;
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

async function fromHomeAssistant(url: string, token: string, request: ImportRequest, zone?: string): Promise<Origin> {
  const homeAssistant = connectHomeAssistant({ url, token });
  try {
    await homeAssistant.whenReady();
    const locale = homeAssistant.locale();
    const asked = periodOf({ ...request, timeZone: zone ?? locale?.timeZone ?? 'UTC' });
    const endMs = Math.min(asked.endMs, slotAt(Date.now(), HOUR_MS).startMs);
    const period = { startMs: request.from ? asked.startMs : endMs - YEAR_MS, endMs };
    const { meters, ...prices } = await importStatistics(homeAssistant, request.source, period);
    return { homes: [{ meters }], defaultHomeId: 'home', found: { ...locale, ...prices } };
  } finally {
    await homeAssistant.close();
  }
}

export async function readOrigin(request: ImportRequest, zone: string | undefined, notices: string[]): Promise<Origin> {
  const { origin } = request;
  if ('url' in origin) return fromHomeAssistant(origin.url, tokenFrom(origin.tokenFile), request, zone);
  const homes = readSourceFile(origin.path, request.source, { fileTimeZone: zone, ...request.reading, notices });
  return { homes, defaultHomeId: basename(origin.path, extname(origin.path)).trim(), found: {} };
}
