// Runs one back-test at a time in a child process, which cannot hold up or bring down the flows.
import { type ChildProcess, fork } from 'node:child_process';
import { randomUUID } from 'node:crypto';
import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { InputError } from '../../common/explanation';
import { MINUTE_MS } from '../../common/time';
import type { JobState } from './job-state';
import type { JobNews, JobOrder } from './model';

const CHILD_PATH = join(__dirname, '../../cli/what-if/main.js');
const HEAP_MB = 384;
const LONGEST_MINUTES = 15;

interface Job {
  id: string;
  state: JobState;
  /** Ends the upload and the child. */
  ending: AbortController;
}

export interface Jobs {
  /** `prepare` gets a folder that lasts as long as the job. Resolves with the job's id once the child has its order. */
  start(prepare: (folder: string, signal: AbortSignal) => Promise<JobOrder>): Promise<string>;
  /** Only who started a job knows its id. */
  state(id: string): JobState | undefined;
  /** Without an id, whichever runs. */
  stop(cause: string, id?: string): void;
}

const isRunning = (job?: Job): job is Job => job !== undefined && !job.ending.signal.aborted;

function end(job: Job, state: JobState): void {
  if (!isRunning(job)) return;
  job.state = state;
  job.ending.abort(new InputError(state.stage === 'failed' ? state.cause : 'The back-test is done.'));
}

function startChild(job: Job, folder: string, order: JobOrder): ChildProcess {
  const child = fork(CHILD_PATH, {
    cwd: folder,
    // Tokens in Node-RED's environment are none of its business.
    env: {},
    execArgv: [`--max-old-space-size=${HEAP_MB}`],
    serialization: 'advanced',
    stdio: ['ignore', 'ignore', 'ignore', 'ipc'],
  });
  const fail = (cause: string): void => end(job, { stage: 'failed', cause });
  child.on('message', (news: JobNews) => {
    if (news.stage !== 'replaying') end(job, news);
    else if (isRunning(job)) job.state = news;
  });
  child.on('error', (error) => fail(`The back-test could not run: ${error.message}`));
  child.on('close', () =>
    fail(`The back-test ended early, probably at its limit of ${HEAP_MB} MB of memory. Use a shorter period.`),
  );
  job.ending.signal.addEventListener('abort', () => child.kill('SIGKILL'));
  child.send(order);
  return child;
}

export function createJobs(): Jobs {
  let latest: Job | undefined;

  async function start(prepare: Parameters<Jobs['start']>[0]): Promise<string> {
    if (isRunning(latest)) throw new InputError('Another back-test is running. Try again when it is done.');
    const job: Job = { id: randomUUID(), state: { stage: 'reading' }, ending: new AbortController() };
    const { signal } = job.ending;
    latest = job;
    const cause = `The back-test took more than its limit of ${LONGEST_MINUTES} minutes. Use a shorter period.`;
    const timer = setTimeout(end, LONGEST_MINUTES * MINUTE_MS, job, { stage: 'failed', cause }).unref();
    signal.addEventListener('abort', () => clearTimeout(timer));
    let folder: string | undefined;
    const tidy = async (): Promise<void> => {
      if (folder) await rm(folder, { recursive: true, force: true }).catch(() => {});
    };
    try {
      folder = await mkdtemp(join(tmpdir(), 'battery-commons-backtest-'));
      const order = await prepare(folder, signal);
      signal.throwIfAborted();
      startChild(job, folder, order).once('close', tidy);
      return job.id;
    } catch (error) {
      end(job, { stage: 'failed', cause: 'The back-test did not start.' });
      await tidy();
      throw error;
    }
  }

  return {
    start,
    state: (id) => (latest?.id === id ? latest.state : undefined),
    stop(cause, id) {
      if (latest && (id ?? latest.id) === latest.id) end(latest, { stage: 'failed', cause });
    },
  };
}
