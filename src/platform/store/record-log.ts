import type { Problem } from '../../common/explanation';
import type { Disk } from './disk';
import { cannotSave, damagedLedger } from './problems';
import { seal, unseal } from './seal';
import type { LogLine, RecordLog } from './store';

const EXTENSION = '.jsonl';
/** A copy that someone left in the folder must not pass for the newest segment. */
const SEGMENT_FILE = /^[\d-]+\.jsonl$/;
const ASIDE = '.damaged';

/** Runs tasks one after another. */
export type Turns = <Result>(task: () => Promise<Result>) => Promise<Result>;

function linesOf(text: string, version: number): LogLine[] {
  const rows = text.split('\n');
  const isCutShort = rows.at(-1) !== '';
  if (!isCutShort && rows.length > 1) rows.pop();
  return rows.map((row, index) => {
    if (row.trim() === '') return { fault: text.trim() === '' ? 'damaged' : 'blank' };
    const opened = unseal(row, version);
    // A segment is created whole, so its first line is never torn.
    const isTorn = isCutShort && index > 0 && index === rows.length - 1;
    return 'fault' in opened && opened.fault === 'damaged' && isTorn ? { fault: 'torn' } : opened;
  });
}

export function openRecordLog(disk: Disk, version: number, folder: string, inTurn: Turns): RecordLog {
  const pathOf = (segment: string): string => `${folder}/${segment}${EXTENSION}`;
  let seenEnd: string | undefined;
  let lacksLineEnd = false;
  let failure: Problem | undefined;
  let asidePaths: string[] = [];

  const segments = (): string[] =>
    disk
      .list(folder)
      .filter((name) => SEGMENT_FILE.test(name))
      .map((name) => name.slice(0, -EXTENSION.length))
      .sort();

  function presentEnd(): string {
    const last = segments().at(-1);
    return last === undefined ? '' : `${last}:${disk.sizeOf(pathOf(last))}`;
  }

  async function create(path: string, text: string): Promise<void> {
    await disk.write(`${folder}/next.part`, text);
    await disk.rename(`${folder}/next.part`, path);
  }

  async function write(segment: string, records: readonly unknown[]): Promise<boolean> {
    const path = pathOf(segment);
    try {
      if (presentEnd() !== seenEnd) return false;
      const text = records.map((record) => seal(version, record)).join('');
      if (disk.sizeOf(path) === undefined) await create(path, text);
      else await disk.append(path, lacksLineEnd ? `\n${text}` : text);
      [seenEnd, lacksLineEnd, failure] = [presentEnd(), false, undefined];
      return true;
    } catch (error) {
      [seenEnd, failure] = [undefined, cannotSave(disk.locate(path), error)];
      return false;
    }
  }

  async function setAside(segment: string): Promise<void> {
    const path = pathOf(segment);
    try {
      await create(path + ASIDE, disk.read(path) ?? '');
      if (!asidePaths.includes(path + ASIDE)) asidePaths.push(path + ASIDE);
    } catch (error) {
      failure = cannotSave(disk.locate(path + ASIDE), error);
    }
  }

  function exists(path: string): boolean {
    try {
      return disk.sizeOf(path) !== undefined;
    } catch {
      return true;
    }
  }

  return {
    segments,
    readEnd(isStart) {
      seenEnd = presentEnd();
      asidePaths = disk.list(folder).flatMap((name) => (name.endsWith(ASIDE) ? `${folder}/${name}` : []));
      const found: { segment: string; lines: LogLine[] }[] = [];
      for (const segment of segments().reverse()) {
        const text = disk.read(pathOf(segment)) ?? '';
        if (found.length === 0) lacksLineEnd = !text.endsWith('\n');
        const lines = linesOf(text, version);
        found.unshift({ segment, lines });
        if (isStart(lines)) break;
      }
      return found;
    },
    read: async (segment) => linesOf((await disk.readLater(pathOf(segment))) ?? '', version),
    write: (segment, records) => inTurn(() => write(segment, records)),
    setAside: (segment) => inTurn(() => setAside(segment)),
    locate: (segment) => disk.locate(pathOf(segment)),
    problem() {
      const aside = asidePaths.find(exists);
      return disk.problem() ?? failure ?? (aside === undefined ? undefined : damagedLedger(disk.locate(aside)));
    },
  };
}
