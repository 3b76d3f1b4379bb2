// Each instance claims the directory with an empty file whose name says who it is, so a claim needs no free space.
// It holds the directory if it then sees no other living claim. Where the system cannot say whether a claimant lives,
// as across containers, we knock: a living holder removes the knock. A holder therefore writes nothing while it runs.

import { randomBytes } from 'node:crypto';
import {
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  readlinkSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { hostname } from 'node:os';
import { join } from 'node:path';
import { failure, type Problem, wordProblem } from '../../common/explanation';
import { FILE_MODE, FOLDER_MODE } from './owner-only';
import { cannotSave, codeOf } from './problems';
import { digestOf } from './seal';

const POLL_MS = 1000;
const UNANSWERED_POLLS = 8;
const CLAIM = /^(?<machine>\w+)-(?<boot>\w+)-(?<scope>\w+)-(?<pid>\d+)-(?<started>\w+)-\w+\.claim$/;
const UNKNOWN = 'x';

type Claimant = Record<'machine' | 'boot' | 'scope' | 'pid' | 'started', string>;

export interface Lock {
  problem(): Problem | undefined;
  /** Looks at the disk again, and throws unless the directory is ours. */
  assertHeld(): void;
  release(): void;
}

function ask(question: () => string | undefined): string {
  try {
    return question() ?? UNKNOWN;
  } catch {
    return UNKNOWN;
  }
}

/** Tells a process from a later one with the same id. Linux only. */
function startOf(pid: string): string {
  return ask(() => {
    const fields = readFileSync(`/proc/${pid}/stat`, 'utf8').split(') ').at(-1)?.split(' ');
    return fields?.[0] === 'Z' ? 'ended' : fields?.[19];
  });
}

function identify(folder: string): Claimant {
  const pid = String(process.pid);
  return {
    machine: digestOf(hostname(), 8),
    boot: ask(() => digestOf(readFileSync('/proc/sys/kernel/random/boot_id', 'utf8'), 8)),
    // With the folder's own number, so that a claim which came along in a copy is not believed.
    scope: digestOf(`${ask(() => readlinkSync('/proc/self/ns/pid'))}:${statSync(folder).ino}`, 8),
    pid,
    started: startOf(pid),
  };
}

/** Undefined when the system cannot say. */
function isAlive(other: Claimant, self: Claimant): boolean | undefined {
  if (other.machine !== self.machine) return undefined;
  if (other.boot !== self.boot) return other.boot === UNKNOWN || self.boot === UNKNOWN ? undefined : false;
  if (other.scope !== self.scope) return undefined;
  try {
    process.kill(Number(other.pid), 0);
  } catch (error) {
    if (codeOf(error) === 'ESRCH') return false;
  }
  const started = startOf(other.pid);
  return started === UNKNOWN ? undefined : started === other.started;
}

/** Keeps trying for as long as another instance holds the directory. */
export function lockDirectory(directory: string, pollMs = POLL_MS): Lock {
  const folder = join(directory, 'lock');
  const knocks = new Map<string, number>();
  let claimPath: string | undefined;
  let problem: Problem | undefined;

  function withdraw(path: string): void {
    rmSync(path, { force: true });
    rmSync(`${path}.knock`, { force: true });
  }

  function answersKnock(path: string): boolean {
    const isUnanswered = existsSync(`${path}.knock`);
    if (!isUnanswered) writeFileSync(`${path}.knock`, '', { mode: FILE_MODE });
    const polls = isUnanswered ? (knocks.get(path) ?? 0) + 1 : 0;
    knocks.set(path, polls);
    return polls < UNANSWERED_POLLS;
  }

  /** Also removes the claims of processes that have ended. */
  function findRival(self: Claimant, ownPath?: string): Claimant | undefined {
    for (const name of readdirSync(folder)) {
      const path = join(folder, name);
      const other = CLAIM.exec(name)?.groups as Claimant | undefined;
      if (!other || path === ownPath) continue;
      if (isAlive(other, self) ?? answersKnock(path)) return other;
      withdraw(path);
      knocks.delete(path);
    }
    return undefined;
  }

  function claim(): void {
    claimPath = undefined;
    mkdirSync(folder, { recursive: true, mode: FOLDER_MODE });
    const self = identify(folder);
    const path = join(folder, `${Object.values(self).join('-')}-${randomBytes(4).toString('hex')}.claim`);
    let rival = findRival(self);
    if (!rival) {
      writeFileSync(path, '', { mode: FILE_MODE });
      rival = findRival(self, path);
      if (rival) withdraw(path);
      else claimPath = path;
    }
    problem = rival && failure('store/state-locked', { directory, processId: rival.pid });
  }

  function poll(): void {
    try {
      if (claimPath && existsSync(claimPath)) rmSync(`${claimPath}.knock`, { force: true });
      else claim();
      if (claimPath) problem = undefined;
    } catch (error) {
      problem = cannotSave(directory, error);
    }
  }

  poll();
  // Uneven, so that two instances which both stepped back do not meet again.
  const timer = setInterval(poll, pollMs * (1 + Math.random() / 10)).unref();
  let isReleased = false;

  function release(): void {
    isReleased = true;
    clearInterval(timer);
    process.off('exit', release);
    try {
      if (claimPath) withdraw(claimPath);
    } catch {
      // The next instance clears away the claim of a process that has ended.
    }
  }

  process.on('exit', release);
  return {
    problem: () => problem,
    assertHeld() {
      if (claimPath && !isReleased) poll();
      if (!claimPath || isReleased)
        throw new Error(problem ? wordProblem(problem).cause : 'the state folder is closed');
    },
    release,
  };
}
