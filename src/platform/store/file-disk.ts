import { readdirSync, readFileSync, statSync } from 'node:fs';
import { mkdir, open, readFile, rename, rm } from 'node:fs/promises';
import { dirname, resolve } from 'node:path';
import type { Disk } from './disk';
import { lockDirectory } from './lock';
import { FILE_MODE, FOLDER_MODE, restrictToOwner } from './owner-only';
import { codeOf } from './problems';

export interface FileDisk extends Disk {
  /** Waits for the writes that were asked for, and gives up the directory. */
  close(): Promise<void>;
}

const MOST_CLOSING_ROUNDS = 100;

function ignoreMissing(error: unknown): undefined {
  if (codeOf(error) !== 'ENOENT') throw error;
  return undefined;
}

function unlessMissing<Result>(look: () => Result): Result | undefined {
  try {
    return look();
  } catch (error) {
    return ignoreMissing(error);
  }
}

/** Makes a new name survive a power cut. Windows and some network disks cannot do this, and do not need to. */
async function syncFolder(folder: string): Promise<void> {
  const handle = await open(folder, 'r').catch(() => undefined);
  await handle?.sync().catch(() => undefined);
  await handle?.close();
}

async function writeThrough(file: string, flags: 'w' | 'a', text: string): Promise<void> {
  const created = await mkdir(dirname(file), { recursive: true, mode: FOLDER_MODE });
  if (created) await syncFolder(dirname(created));
  const handle = await open(file, flags, FILE_MODE);
  try {
    await handle.writeFile(text);
    await handle.datasync();
  } finally {
    await handle.close();
  }
}

/** Takes no lock and writes nothing, so it works beside a running Node-RED. */
export function createReadOnlyDisk(directory: string): Disk {
  const locate = (path: string): string => resolve(directory, path);
  const refuse = (): Promise<void> => Promise.reject(new Error('it is open for reading only'));
  return {
    read: (path) => unlessMissing(() => readFileSync(locate(path), 'utf8')),
    readLater: (path) => readFile(locate(path), 'utf8').catch(ignoreMissing),
    sizeOf: (path) => statSync(locate(path), { throwIfNoEntry: false })?.size,
    list: (folder) => unlessMissing(() => readdirSync(locate(folder))) ?? [],
    write: refuse,
    append: refuse,
    rename: refuse,
    remove: refuse,
    locate,
    problem: () => undefined,
  };
}

/** Creates the directory and takes its lock. Never throws: `problem` says what is wrong, until it is mended. */
export function createFileDisk(directory: string): FileDisk {
  const reader = createReadOnlyDisk(directory);
  const { locate } = reader;
  const lock = lockDirectory(locate(''));
  restrictToOwner(locate(''));
  const running = new Set<Promise<void>>();

  async function change(operation: () => Promise<void>): Promise<void> {
    lock.assertHeld();
    const promise = operation();
    running.add(promise);
    await promise.finally(() => running.delete(promise));
  }

  return {
    ...reader,
    write: (path, text) => change(() => writeThrough(locate(path), 'w', text)),
    append: (path, text) => change(() => writeThrough(locate(path), 'a', text)),
    rename: (from, to) => change(() => rename(locate(from), locate(to)).then(() => syncFolder(dirname(locate(to))))),
    remove: (path) => change(() => rm(locate(path), { force: true })),
    problem: lock.problem,
    async close() {
      // A save is several operations, and each starts when the one before it ends.
      for (let round = 0; round < MOST_CLOSING_ROUNDS; round++) {
        await new Promise((proceed) => setImmediate(proceed));
        if (running.size === 0) break;
        await Promise.allSettled(running);
      }
      lock.release();
    },
  };
}
