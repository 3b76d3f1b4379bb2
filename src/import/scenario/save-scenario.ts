import {
  constants,
  copyFileSync,
  existsSync,
  mkdirSync,
  readFileSync,
  renameSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { dirname, resolve } from 'node:path';
import type { Scenario } from '../../backtest/scenario';
import { InputError } from '../../common/explanation';
import type { PriceSlot } from '../../tariff/logic/price-slot';
import type { ImportedHome } from '../meters/combine';
import type { EarlierHome } from '../meters/earlier-meters';
import { writePrices } from '../prices/final-prices';
import type { Reading } from '../reading-options';
import { openTable } from '../table/table';
import { fileFault } from '../table/text-file';
import { HOMES_COLUMNS, readHomeRows } from './homes-file';
import { mergeHomes, writeHomes } from './homes-writer';
import { besideScenario, readingOf, readScenarioData } from './load-scenario';
import { checkScenario } from './scenario-file';
import type { ScenarioFile } from './scenario-schema';

export interface Addition {
  scenarioPath: string;
  /** The scenario as it is to be written. */
  json: Record<string, unknown>;
  homes: ImportedHome[];
  /** The homes that the scenario has. Absent for a new one. */
  earlier?: EarlierHome[];
  /** To be written to the file that the JSON names. */
  prices?: PriceSlot[];
  /** The user's files, which must not be written over. */
  inputPaths: string[];
  mayReplace: boolean;
}

function keepCopy(path: string): string {
  const copyPath = `${path}.${Date.now()}.bak`;
  copyFileSync(path, copyPath, constants.COPYFILE_EXCL);
  return copyPath;
}

/** Rewriting a file that a person made would drop its title and other columns, so it is kept beside the new one. */
function keepOriginal(homesPath: string, reading: Reading, notices: string[]): void {
  const { headerLine, columns } = openTable(homesPath, reading, HOMES_COLUMNS);
  if (headerLine === 1 && columns.every(({ name }, index) => name === HOMES_COLUMNS[index])) return;
  notices.push(`${homesPath} is rewritten in the standard form. The original is kept as ${keepCopy(homesPath)}.`);
}

export function earlierHomes(scenarioPath: string, file: ScenarioFile, notices: string[]): EarlierHome[] {
  const homesPath = besideScenario(scenarioPath, file.homes);
  const roles = new Map(Object.entries(file.meterRoles ?? {}));
  const homes = existsSync(homesPath) ? readHomeRows(homesPath, readingOf(file, {}, notices)) : [];
  return homes.map((rows) => ({ rows, roles: roles.get(rows.id) }));
}

/** Changes the files only once the result is known to load, and each in one step. */
export function saveScenario(addition: Addition, notices: string[]): Scenario {
  const { scenarioPath, json, homes, prices, inputPaths, mayReplace } = addition;
  const file = checkScenario(scenarioPath, json);
  const homesPath = besideScenario(scenarioPath, file.homes);
  const pricesPath = prices && besideScenario(scenarioPath, String(file.prices));
  const overwritten = inputPaths.find((path) =>
    [homesPath, pricesPath].some((own) => own && resolve(own) === resolve(path)),
  );
  if (/\.(xlsx|zip)$/i.test(homesPath)) {
    throw new InputError(
      `${homesPath} would be rewritten as CSV. Save it as CSV, and name that file in ${scenarioPath}.`,
    );
  }
  if (overwritten !== undefined) {
    throw new InputError(`${overwritten} is the scenario's own file. Name another scenario with --out.`);
  }
  const earlier = addition.earlier ?? earlierHomes(scenarioPath, file, notices);
  const parts = mergeHomes(
    earlier.map(({ rows }) => rows),
    homes,
    mayReplace,
  );
  const paths = [homesPath, ...(pricesPath ? [pricesPath] : []), scenarioPath];
  const suffix = `.${process.pid}.part`;
  const draftOf = (path: string): string => resolve(path + suffix);
  const withRealPaths = (text: string): string =>
    paths.reduce((sofar, path) => sofar.replaceAll(draftOf(path), path), text);
  try {
    mkdirSync(dirname(scenarioPath), { recursive: true });
    writeHomes(draftOf(homesPath), parts);
    if (prices && pricesPath) writePrices(draftOf(pricesPath), prices);
    writeFileSync(draftOf(scenarioPath), `${JSON.stringify(json, undefined, 2)}\n`);
    const drafted = { ...file, homes: draftOf(homesPath), prices: pricesPath ? draftOf(pricesPath) : file.prices };
    const scenario = readScenarioData(scenarioPath, drafted, readingOf(file, {}, []));
    notices.push(...scenario.notices.map(withRealPaths));
    if (earlier.length > 0) keepOriginal(homesPath, readingOf(file, {}, []), notices);
    if (pricesPath && existsSync(pricesPath) && !readFileSync(pricesPath).equals(readFileSync(draftOf(pricesPath)))) {
      notices.push(`${pricesPath} has new prices. The earlier ones are kept as ${keepCopy(pricesPath)}.`);
    }
    for (const path of paths) renameSync(draftOf(path), path);
    return scenario;
  } catch (error) {
    if (!(error instanceof InputError)) throw fileFault(scenarioPath, 'written', error);
    const cure = 'Nothing was changed. --from and --until cut the new data, and --shift-weeks moves it in time.';
    throw new InputError(`${withRealPaths(error.message)}\n${cure}`);
  } finally {
    for (const draft of paths.map(draftOf)) if (existsSync(draft)) rmSync(draft);
  }
}
