import type { Problem } from '../../common/explanation';

export interface StateFormat<T> {
  /** Such as "household". It begins the file's name. */
  kind: string;
  version: number;
  /** Checks stored data, and migrates an older version. Throws when it is damaged. */
  parse(data: unknown, version: number): T;
}

export interface StateFile<T> {
  /** Undefined when nothing is saved, or when the file was damaged: then it is set aside and `problem` says so. */
  load(): T | undefined;
  /** Serialises at once and resolves true when it is safely on disk. Never rejects: false comes with a `problem`. */
  save(value: T): Promise<boolean>;
  remove(): Promise<void>;
  problem(): Problem | undefined;
}

/**
 * One line of a log. `torn`: the last line of a segment, cut short by a crash or a full disk before anyone was
 * told that it was safe. `newer`: written by a newer release.
 */
export type LogLine = { data: unknown } | { fault: 'blank' | 'torn' | 'damaged' | 'newer' };

/** Checksummed lines in segments, which are only ever added to. Reading throws when the disk cannot be read. */
export interface RecordLog {
  /** In order of their names, which have only digits and hyphens. */
  segments(): string[];
  /** The newest segments, from the last one that `isStart` accepts. Writes go on from what this call saw. */
  readEnd(isStart: (lines: LogLine[]) => boolean): { segment: string; lines: LogLine[] }[];
  read(segment: string): Promise<LogLine[]>;
  /**
   * Adds to a segment, or creates it whole. Resolves true when all is safely on disk, and never rejects. It refuses when
   * anything else has changed the log. After false, call `readEnd` to learn what is there.
   */
  write(segment: string, records: readonly unknown[]): Promise<boolean>;
  /** Keeps a copy of a damaged segment, which `problem` reports until the user deletes it. */
  setAside(segment: string): Promise<void>;
  /** For messages. */
  locate(segment: string): string;
  problem(): Problem | undefined;
}

export interface StateStore {
  /** `key` may be any text. */
  open<T>(format: StateFormat<T>, key: string): StateFile<T>;
  recordLog(format: Pick<StateFormat<unknown>, 'kind' | 'version'>, key: string): RecordLog;
  /** Set while the whole store is unusable, as when another instance holds the directory. Then control nothing. */
  problem(): Problem | undefined;
}
