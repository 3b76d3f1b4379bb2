import { spawnSync } from 'node:child_process';
import * as fs from 'node:fs';
import { resolve } from 'node:path';
import { InputError, messageOf } from '../../common/explanation';
import { codeOf } from '../../platform/store/problems';

const MOST_BYTES = 20_000_000;
/** Keeps every byte of other people's lines, whatever their encoding. Ours are ASCII. */
const ENCODING = 'latin1';

/** One of the broker's files while it is being changed. Its `.part` file also keeps a second command out. */
export interface BrokerFile {
  path: string;
  isNew: boolean;
  lines: string[];
  /** Writes the new text beside the file. */
  stage(lines: readonly string[]): void;
  /** Puts it in the file's place, in one step. */
  commit(): void;
  /** Does nothing after `commit`. */
  abandon(): void;
}

function explain(path: string, error: unknown): InputError {
  const advice: Record<string, string> = {
    EEXIST: `Another invite is at work. If none is, delete ${path}.part.`,
    ENOENT: "Its folder does not exist. Name Mosquitto's files with --password-file and --acl-file.",
    EACCES: "Run this as root, or name Mosquitto's files with --password-file and --acl-file.",
    EPERM: 'Run this as root, or as the owner of the file.',
  };
  return new InputError(`Cannot change ${path}. ${advice[codeOf(error) ?? ''] ?? `${messageOf(error)}.`}`);
}

/** Mosquitto reads its files after it has become this user. */
function brokerOwner(): { uid: number; gid: number } | undefined {
  if (process.getuid?.() !== 0) return undefined;
  const [uid, gid] = ['-u', '-g'].map((flag) => Number.parseInt(`${spawnSync('id', [flag, 'mosquitto']).stdout}`, 10));
  return uid && gid ? { uid, gid } : undefined;
}

function linesIn(path: string): string[] {
  const stats = fs.statSync(path);
  if (!stats.isFile() || stats.size > MOST_BYTES) throw new Error('It is not a text file of up to 20 MB');
  const text = fs.readFileSync(path, ENCODING);
  if (text.includes('\0')) throw new Error('It is not plain text as Mosquitto reads it: save it as UTF-8');
  return text === '' ? [] : text.replace(/\n$/, '').split('\n');
}

export function openBrokerFile(givenPath: string): BrokerFile {
  const path = fs.existsSync(givenPath) ? fs.realpathSync(givenPath) : resolve(givenPath);
  const partPath = `${path}.part`;
  let isOpen = false;
  const abandon = (): void => {
    if (isOpen) fs.rmSync(partPath, { force: true });
    isOpen = false;
  };
  const attempt = <Result>(action: () => Result): Result => {
    try {
      return action();
    } catch (error) {
      abandon();
      throw explain(path, error);
    }
  };
  attempt(() => fs.writeFileSync(partPath, '', { flag: 'wx', mode: 0o600 }));
  isOpen = true;
  const before = attempt(() => fs.statSync(path, { throwIfNoEntry: false }));
  return {
    path,
    isNew: !before,
    lines: before ? attempt(() => linesIn(path)) : [],
    stage: (lines) =>
      attempt(() => {
        fs.writeFileSync(partPath, lines.map((line) => `${line}\n`).join(''), { encoding: ENCODING, flush: true });
        const owner = before ?? brokerOwner();
        if (owner) fs.chownSync(partPath, owner.uid, owner.gid);
        if (before) fs.chmodSync(partPath, before.mode);
      }),
    commit() {
      attempt(() => fs.renameSync(partPath, path));
      isOpen = false;
    },
    abandon,
  };
}
