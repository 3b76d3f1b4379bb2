import { existsSync, statSync } from 'node:fs';
import { homedir } from 'node:os';
import { basename, dirname, join, resolve } from 'node:path';
import { LEDGER_FORMAT } from '../../billing/ledger-format';
import { InputError } from '../../common/explanation';
import { createReadOnlyDisk } from '../../platform/store/file-disk';
import { openRecordLog } from '../../platform/store/record-log';
import { nameOf } from '../../platform/store/state-store';
import type { RecordLog } from '../../platform/store/store';
import { idOf } from '../../sharing/protocol/topics';

const PREFIX = `${LEDGER_FORMAT.kind}-`;

export const DIRECTORY_HELP = `DIRECTORY is the coordinator's Node-RED user directory, or the battery-commons folder in it. The default is the
present directory, then ~/.node-red. Node-RED may be running.`;

export interface FoundLedger {
  /** Its folder's name, without the prefix. */
  neighbourhood: string;
  folder: string;
  log: RecordLog;
}

function ledgerAt(folder: string): FoundLedger[] {
  if (!statSync(folder, { throwIfNoEntry: false })?.isDirectory()) return [];
  const name = basename(folder);
  const log = openRecordLog(createReadOnlyDisk(dirname(folder)), LEDGER_FORMAT.version, name, (task) => task());
  return log.segments().length > 0 ? [{ neighbourhood: name.replace(PREFIX, ''), folder, log }] : [];
}

function ledgersIn(directory: string): FoundLedger[] {
  if (!statSync(directory, { throwIfNoEntry: false })?.isDirectory()) return [];
  const names = createReadOnlyDisk(directory).list('');
  return names.sort().flatMap((name) => (name.startsWith(PREFIX) ? ledgerAt(join(directory, name)) : []));
}

/** At least one, opened for reading only. */
export function findLedgers(positionals: readonly string[], neighbourhood?: string): FoundLedger[] {
  if (positionals.length > 1) throw new InputError(`Give one directory, not ${positionals.length}. See --help.`);
  const given = positionals.map((path) => resolve(path));
  for (const path of given) {
    if (!existsSync(path)) throw new InputError(`There is no directory ${path}.`);
    if (!statSync(path).isDirectory()) throw new InputError(`${path} is a file. Give the directory that it is in.`);
  }
  const places = given.length > 0 ? given : [resolve(), join(homedir(), '.node-red')];
  const all =
    [
      ...places.flatMap((place) => [join(place, 'battery-commons'), place]).map(ledgersIn),
      ...given.map((path) => (basename(path).startsWith(PREFIX) ? ledgerAt(path) : [])),
    ].find((ledgers) => ledgers.length > 0) ?? [];
  if (all.length === 0)
    throw new InputError(
      `There is no ledger in ${places.join(' or ')}. Give the user directory of the Node-RED that runs the coordinator.`,
    );
  if (neighbourhood === undefined) return all;
  const folders = [PREFIX + neighbourhood, nameOf(LEDGER_FORMAT.kind, idOf(neighbourhood))];
  const chosen = all.filter((ledger) => folders.includes(PREFIX + ledger.neighbourhood));
  if (chosen.length > 0) return chosen;
  throw new InputError(`There is no ledger for "${neighbourhood}". Found: ${namesOf(all)}.`);
}

function namesOf(ledgers: readonly FoundLedger[]): string {
  return ledgers.map(({ neighbourhood }) => neighbourhood).join(', ');
}

export function findOneLedger(positionals: readonly string[], neighbourhood?: string): FoundLedger {
  const ledgers = findLedgers(positionals, neighbourhood);
  if (ledgers.length === 1) return ledgers[0] as FoundLedger;
  throw new InputError(`There are several ledgers: ${namesOf(ledgers)}. Choose one with --neighbourhood.`);
}
