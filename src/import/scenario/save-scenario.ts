import { constants, copyFileSync, existsSync, mkdirSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import type { Scenario } from '../../backtest/scenario';
import { InputError } from '../../common/explanation';
import type { ImportedHome } from '../meters/combine';
import type { Reading } from '../reading-options';
import { headerWith, openTable } from '../table/table';
import { fileFault } from '../table/text-file';
import { HOMES_COLUMNS, readHomeRows } from './homes-file';
import { mergeHomes, writeHomes } from './homes-writer';
import { besideScenario, readingOf, readScenarioData } from './load-scenario';
import { checkScenario } from './scenario-file';

export interface Addition {
  scenarioPath: string;
  /** The scenario as it is to be written. */
  json: Record<string, unknown>;
  homes: ImportedHome[];
  sourcePath?: string;
  mayReplace: boolean;
}

/** Rewriting a file that a person made would drop its title and other columns, so it is kept beside the new one. */
function keepOriginal(homesPath: string, reading: Reading, notices: string[]): void {
  const { headerLine, columns } = openTable(homesPath, reading, headerWith(HOMES_COLUMNS));
  if (headerLine === 1 && columns.every(({ name }, index) => name === HOMES_COLUMNS[index])) return;
  const copyPath = `${homesPath}.${Date.now()}.bak`;
  copyFileSync(homesPath, copyPath, constants.COPYFILE_EXCL);
  notices.push(`${homesPath} is rewritten in the standard form. The original is kept as ${copyPath}.`);
}

/** Changes the files only once the result is known to load, and each in one step. */
export function saveScenario(addition: Addition, notices: string[]): Scenario {
  const { scenarioPath, json, homes, sourcePath, mayReplace } = addition;
  const file = checkScenario(scenarioPath, json);
  const homesPath = besideScenario(scenarioPath, file.homes);
  if (sourcePath !== undefined && resolve(sourcePath) === resolve(homesPath)) {
    throw new InputError(`${sourcePath} is the scenario's own homes file. Name another scenario with --out.`);
  }
  const reading = readingOf(file, {}, notices);
  const existing = existsSync(homesPath) ? readHomeRows(homesPath, reading) : [];
  const parts = mergeHomes(existing, homes, mayReplace);
  const [homesDraft, jsonDraft] = [`${homesPath}.${process.pid}.part`, `${scenarioPath}.${process.pid}.part`];
  try {
    mkdirSync(dirname(scenarioPath), { recursive: true });
    writeHomes(homesDraft, parts);
    writeFileSync(jsonDraft, `${JSON.stringify(json, undefined, 2)}\n`);
    const scenario = readScenarioData(scenarioPath, { ...file, homes: resolve(homesDraft) }, readingOf(file, {}, []));
    notices.push(...scenario.notices.map((notice) => notice.replace(resolve(homesDraft), homesPath)));
    if (existing.length > 0) keepOriginal(homesPath, reading, notices);
    renameSync(homesDraft, homesPath);
    renameSync(jsonDraft, scenarioPath);
    return scenario;
  } catch (error) {
    if (!(error instanceof InputError)) throw fileFault(scenarioPath, 'written', error);
    const cure = 'Nothing was changed. --from and --until cut the new data, and --shift-weeks moves it in time.';
    throw new InputError(`${error.message.replace(resolve(homesDraft), homesPath)}\n${cure}`);
  } finally {
    for (const draft of [homesDraft, jsonDraft]) if (existsSync(draft)) rmSync(draft);
  }
}
