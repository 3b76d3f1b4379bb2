import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import type { Disk } from './disk';

/** A disk for simulations. It uses promises and no timers, so it works on any clock. */
export interface MemoryDisk extends Disk {
  /** By path. Change it to play damage. */
  files: Map<string, string>;
  /** From now on only so many more characters fit. `Infinity` frees the disk. */
  setFreeSpace(characters: number): void;
  /** Lets so many more operations succeed. The next leaves only `tornShare` of its text, and all later ones fail. */
  crashAfter(operations: number, tornShare?: number): void;
  hasCrashed(): boolean;
  /** Crashes now, unless it has already, and gives the disk as the next process finds it. */
  restart(): MemoryDisk;
  /** How many times text was written or appended. */
  writeCount(): number;
  copyTo(directory: string): void;
}

const failure = (code: string, message: string): Error => Object.assign(new Error(message), { code });

export function createMemoryDisk(files = new Map<string, string>()): MemoryDisk {
  let freeSpace = Number.POSITIVE_INFINITY;
  let crash: { operationsLeft: number; tornShare: number } | undefined;
  let hasCrashed = false;
  let writeCount = 0;

  /** `apply` is told what share of the operation reaches the disk. */
  async function operate(apply: (share: number) => void): Promise<void> {
    await Promise.resolve();
    if (hasCrashed) throw failure('EIO', 'the machine has crashed');
    hasCrashed = crash !== undefined && crash.operationsLeft-- <= 0;
    apply(crash && hasCrashed ? crash.tornShare : 1);
    if (hasCrashed) throw failure('EIO', 'the machine has crashed');
  }

  const put = (path: string, text: string, isAppended: boolean): Promise<void> =>
    operate((share) => {
      const before = files.get(path) ?? '';
      if (!isAppended) freeSpace += before.length;
      const fits = text.length <= freeSpace;
      const written = text.slice(0, Math.min(freeSpace, Math.floor(text.length * share)));
      files.set(path, isAppended ? before + written : written);
      freeSpace -= written.length;
      writeCount++;
      if (!fits) throw failure('ENOSPC', 'no space left on device');
    });

  return {
    files,
    read: (path) => files.get(path),
    readLater: async (path) => files.get(path),
    sizeOf: (path) => files.get(path)?.length,
    list(folder) {
      const prefix = folder === '' ? '' : `${folder}/`;
      const inside = [...files.keys()].filter((path) => path.startsWith(prefix));
      return [...new Set(inside.map((path) => path.slice(prefix.length).replace(/\/.*/, '')))];
    },
    write: (path, text) => put(path, text, false),
    append: (path, text) => put(path, text, true),
    rename: (from, to) =>
      operate((share) => {
        const text = files.get(from);
        if (text === undefined) throw failure('ENOENT', `there is no ${from}`);
        if (share < 0.5) return;
        files.delete(from);
        files.set(to, text);
      }),
    remove: (path) => operate((share) => share >= 0.5 && files.delete(path)),
    locate: (path) => path,
    problem: () => undefined,
    setFreeSpace(characters) {
      freeSpace = characters;
    },
    crashAfter(operations, tornShare = 0.5) {
      crash = { operationsLeft: operations, tornShare };
    },
    hasCrashed: () => hasCrashed,
    restart() {
      hasCrashed = true;
      const next = createMemoryDisk(new Map(files));
      next.setFreeSpace(freeSpace);
      return next;
    },
    writeCount: () => writeCount,
    copyTo(directory) {
      for (const [path, text] of files) {
        mkdirSync(dirname(join(directory, path)), { recursive: true });
        writeFileSync(join(directory, path), text);
      }
    },
  };
}
