import type { Problem } from '../../common/explanation';
import type { Disk } from './disk';
import { cannotRead, cannotSave, damagedState, newerVersion } from './problems';
import { seal, unseal } from './seal';
import type { StateFile, StateFormat } from './store';

type Copy<T> = { value: T; text: string } | { fault: 'missing' | 'damaged' | 'newer' };

/**
 * A save writes `.part`, moves the present file to `.previous`, and moves `.part` into place. Whenever it is cut short,
 * the file or its `.previous` holds the last save that was confirmed.
 */
export function openStateFile<T>(disk: Disk, format: StateFormat<T>, path: string): StateFile<T> {
  const [partPath, previousPath, asidePath] = [`${path}.part`, `${path}.previous`, `${path}.damaged`];
  /** What should be on disk and is not yet. No text means no file. */
  let wanted: { text?: string } | undefined;
  let textOnDisk: string | undefined;
  let lastFlush = Promise.resolve(true);
  let nextFlush: Promise<boolean> | undefined;
  let isInspected = false;
  let damagedPath: string | undefined;
  let damage: Problem | undefined;
  let refusal: Problem | undefined;
  let failure: Problem | undefined;

  function decode(text: string | undefined): Copy<T> {
    if (text === undefined) return { fault: 'missing' };
    const opened = unseal(text, format.version);
    if ('fault' in opened) return opened;
    try {
      return { value: format.parse(opened.data, opened.version), text };
    } catch {
      return { fault: 'damaged' };
    }
  }

  function readBestCopy(): T | undefined {
    const latest = decode(disk.read(path));
    const best = 'fault' in latest && latest.fault !== 'newer' ? decode(disk.read(previousPath)) : latest;
    const faults = [latest, best].map((copy) => ('fault' in copy ? copy.fault : undefined));
    textOnDisk = 'text' in latest ? latest.text : undefined;
    refusal = faults.includes('newer') ? newerVersion(disk.locate(path)) : undefined;
    damagedPath = refusal ? undefined : [path, previousPath][faults.indexOf('damaged')];
    if (damagedPath || disk.sizeOf(asidePath) !== undefined)
      damage = damagedState(disk.locate(asidePath), 'fault' in best);
    return 'value' in best ? best.value : undefined;
  }

  function inspect(): T | undefined {
    isInspected = true;
    try {
      return readBestCopy();
    } catch (error) {
      refusal = cannotRead(disk.locate(path), error);
      return undefined;
    }
  }

  async function putOnDisk(text: string | undefined): Promise<void> {
    textOnDisk = undefined;
    if (text === undefined) {
      for (const each of [partPath, previousPath, path]) await disk.remove(each);
      return;
    }
    await disk.write(partPath, text);
    if (disk.sizeOf(path) !== undefined) await disk.rename(path, previousPath);
    await disk.rename(partPath, path);
    textOnDisk = text;
  }

  async function flush(): Promise<boolean> {
    nextFlush = undefined;
    const goal = wanted;
    try {
      if (damagedPath) await disk.rename(damagedPath, asidePath);
      damagedPath = undefined;
      if (goal && (goal.text === undefined || goal.text !== textOnDisk)) await putOnDisk(goal.text);
      if (wanted === goal) wanted = undefined;
      failure = undefined;
      return true;
    } catch (error) {
      failure = cannotSave(disk.locate(path), error);
      return false;
    }
  }

  /** Saves that arrive while one is being written share the next write. */
  function flushSoon(): Promise<boolean> {
    nextFlush ??= lastFlush.then(flush);
    lastFlush = nextFlush;
    return nextFlush;
  }

  /** Another instance may change the file while it holds the directory. */
  function isLockedOut(): boolean {
    if (!disk.problem()) return false;
    [wanted, isInspected] = [undefined, false];
    return true;
  }

  async function want(text: string | undefined): Promise<boolean> {
    if (isLockedOut()) return false;
    if (!isInspected) inspect();
    if (refusal) return false;
    wanted = { text };
    return flushSoon();
  }

  function isDamageKept(): boolean {
    try {
      return damagedPath !== undefined || disk.sizeOf(asidePath) !== undefined;
    } catch {
      return true;
    }
  }

  return {
    load() {
      if (!isLockedOut() && wanted) {
        const copy = decode(wanted.text);
        return 'value' in copy ? copy.value : undefined;
      }
      const value = inspect();
      if (damagedPath && !isLockedOut()) void flushSoon();
      return value;
    },
    async save(value) {
      try {
        return await want(seal(format.version, value));
      } catch (error) {
        failure = cannotSave(disk.locate(path), error);
        return false;
      }
    },
    remove: async () => void (await want(undefined)),
    problem() {
      // Services ask on every tick, and some would not save again for days.
      if (failure && wanted && !isLockedOut()) void flushSoon();
      if (damage && !isDamageKept()) damage = undefined;
      return disk.problem() ?? refusal ?? failure ?? damage;
    },
  };
}
