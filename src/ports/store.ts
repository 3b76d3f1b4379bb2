import type { Problem } from '../core/explanation';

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

export interface StateStore {
  /** `key` may be any text. */
  open<T>(format: StateFormat<T>, key: string): StateFile<T>;
  /** Set while the whole store is unusable, as when another instance holds the directory. Then control nothing. */
  problem(): Problem | undefined;
}
