import type { Disk } from './disk';
import { openRecordLog, type Turns } from './record-log';
import { digestOf } from './seal';
import { openStateFile } from './state-file';
import type { StateFile, StateFormat, StateStore } from './store';

/** Readable where it can be, and different for different keys even where file names ignore case. */
export function nameOf(kind: string, key: string): string {
  if (/^[a-z0-9_-]{1,60}$/.test(key)) return `${kind}-${key}`;
  const readable = key.toLowerCase().replace(/[^a-z0-9_]+/g, '-');
  return `${kind}-${readable.slice(0, 40)}.${digestOf(key, 12)}`;
}

export function openStateStore(disk: Disk): StateStore {
  // A redeploy gets the same object again, so its saves queue behind those of the service that it replaces.
  const files = new Map<string, { version: number; file: StateFile<unknown> }>();
  let lastTurn: Promise<unknown> = Promise.resolve();
  const inTurn: Turns = (task) => {
    const turn = lastTurn.then(task, task);
    lastTurn = turn;
    return turn;
  };
  return {
    open<T>(format: StateFormat<T>, key: string): StateFile<T> {
      const path = `${nameOf(format.kind, key)}.json`;
      const known = files.get(path);
      if (known?.version === format.version) return known.file as StateFile<T>;
      const file = openStateFile(disk, format, path);
      files.set(path, { version: format.version, file });
      return file;
    },
    recordLog: ({ kind, version }, key) => openRecordLog(disk, version, nameOf(kind, key), inTurn),
    problem: () => disk.problem(),
  };
}
