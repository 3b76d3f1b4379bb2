// The state shows when people are at home and what they owe, so no other user of the machine may read it.
import { chmodSync, lstatSync, readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';

export const FILE_MODE = 0o600;
export const FOLDER_MODE = 0o700;

const OWN_FOLDER = /^(lock|ledger-.+)$/;
const SIDE_FILE = /-.+\.json\.(previous|part|damaged)/;
const SEALED = /^\{"version":\d+,"checksum":/;

/** Some disks have no modes, and a file may be gone by now. Neither must stop the control of appliances. */
function attempt<Result>(action: () => Result): Result | undefined {
  try {
    return action();
  } catch {
    return undefined;
  }
}

/** Follows no link, since what it leads to is somebody else's choice. */
function restrict(path: string): void {
  const stats = lstatSync(path);
  if (stats.isSymbolicLink()) return;
  if (stats.mode & 0o077) chmodSync(path, stats.mode & 0o700);
  if (stats.isDirectory()) for (const name of readdirSync(path)) attempt(() => restrict(join(path, name)));
}

function isOurs(directory: string, name: string): boolean {
  if (OWN_FOLDER.test(name) || SIDE_FILE.test(name)) return true;
  return name.endsWith('.json') && SEALED.test(attempt(() => readFileSync(join(directory, name), 'utf8')) ?? '');
}

/** For files of the first release, or from a backup. In a directory that other programs use too, only ours change. */
export function restrictToOwner(directory: string): void {
  const names = attempt(() => readdirSync(directory)) ?? [];
  const ours = names.filter((name) => isOurs(directory, name));
  for (const name of ours) attempt(() => restrict(join(directory, name)));
  if (ours.length === names.length) attempt(() => chmodSync(directory, statSync(directory).mode & 0o700));
}
