// Starts the dashboard's back-test and follows it.
import { type JobStart, type JobState, MOST_UPLOAD_BYTES } from '../what-if/job-state';
import { explain, post, Refusal, read } from './api';
import { update } from './store';

const POLL_MS = 500;
const START_TIMEOUT_MS = 600_000;

export const whatIf: { files: File[]; id?: string; job?: JobState } = { files: [] };

export const isRunning = (): boolean => whatIf.job?.stage === 'reading' || whatIf.job?.stage === 'replaying';

export function change(news: Partial<typeof whatIf>): void {
  Object.assign(whatIf, news);
  update({});
}

async function startOnStatistics(query: Record<string, string>): Promise<Response> {
  const response = await post('backtest/statistics', query, START_TIMEOUT_MS);
  if ('id' in (await response.clone().json())) return response;
  // Only an editor may use the Energy settings. Anyone else is told why the sensors would not do.
  return post('backtest/energy-settings', query, START_TIMEOUT_MS).catch((error) =>
    error.needsLogin ? response : Promise.reject(error),
  );
}

function startOnFiles(query: Record<string, string>): Promise<Response> {
  const body = new Blob(whatIf.files, { type: 'application/octet-stream' });
  if (body.size > MOST_UPLOAD_BYTES)
    throw new Refusal(`The files are over the limit of ${MOST_UPLOAD_BYTES / 1e6} MB.`, false);
  const files = JSON.stringify(whatIf.files.map(({ name, size }) => ({ name, bytes: size })));
  return post('backtest/files', { ...query, files }, START_TIMEOUT_MS, body);
}

export async function runWhatIf(place: string, flags: string): Promise<void> {
  if (isRunning()) return;
  change({ id: undefined, job: { stage: 'reading' } });
  try {
    const start = whatIf.files.length > 0 ? startOnFiles : startOnStatistics;
    const started: JobStart = await (await start({ place, flags })).json();
    if ('noStatistics' in started) throw new Refusal(started.noStatistics, false);
    const { id } = started;
    while (isRunning()) {
      change({ id, job: await read<JobState>('backtest', { id }) });
      await new Promise((resolve) => setTimeout(resolve, isRunning() ? POLL_MS : 0));
    }
  } catch (error) {
    change({ job: { stage: 'failed', cause: explain(error) } });
  }
}

export function stopWhatIf(): void {
  // The next poll shows the outcome, whichever it is.
  if (whatIf.id) post('backtest/stop', { id: whatIf.id }).catch(() => {});
}
