import type { Problem } from '../../common/explanation';

/** The few file operations that the store needs. Paths are relative, with forward slashes. Failures throw or reject. */
export interface Disk {
  /** Undefined when there is no such file. */
  read(path: string): string | undefined;
  readLater(path: string): Promise<string | undefined>;
  sizeOf(path: string): number | undefined;
  /** The names in a folder, in any order. The top folder is "". */
  list(folder: string): string[];
  /** These two resolve once the text is on the medium. A crash before then may leave any part of it. */
  write(path: string, text: string): Promise<void>;
  append(path: string, text: string): Promise<void>;
  /** Happens wholly or not at all, and replaces the target. */
  rename(from: string, to: string): Promise<void>;
  remove(path: string): Promise<void>;
  /** The path as the user would find it. */
  locate(path: string): string;
  /** Set while nothing may be written. */
  problem(): Problem | undefined;
}
