// Starts the dashboard's back-test and follows it.
import { ACTION_KEY_HEADER } from '../dashboard/model';
import { type JobState, MOST_UPLOAD_BYTES, type Start } from '../what-if/job-state';
import { ask, explain, Refusal, read, urlOf } from './api';
import { update } from './store';

const POLL_MS = 500;
const START_TIMEOUT_MS = 600_000;

export const whatIf: { files: File[]; id?: string; job?: JobState } = { files: [] };

export const isRunning = (): boolean => whatIf.job?.stage === 'reading' || whatIf.job?.stage === 'replaying';

export function change(news: Partial<typeof whatIf>): void {
  Object.assign(whatIf, news);
  update({});
}

async function post(route: string, query: Record<string, string>, body?: Blob): Promise<Response> {
  const headers = { [ACTION_KEY_HEADER]: await read<string>('action-key'), 'Content-Type': 'application/octet-stream' };
  return ask(urlOf(`backtest/${route}`, query), {
    method: 'POST',
    headers,
    body,
    signal: AbortSignal.timeout(START_TIMEOUT_MS),
  });
}

async function startOnStatistics(query: Record<string, string>): Promise<Response> {
  const response = await post('statistics', query);
  if ('id' in (await response.clone().json())) return response;
  // Only an editor may use the Energy settings. Anyone else is told why the sensors would not do.
  return post('energy-settings', query).catch((error) => (error.needsLogin ? response : Promise.reject(error)));
}

function startOnFiles(query: Record<string, string>): Promise<Response> {
  const body = new Blob(whatIf.files);
  if (body.size > MOST_UPLOAD_BYTES)
    throw new Refusal(`The files are over the limit of ${MOST_UPLOAD_BYTES / 1e6} MB.`, false);
  const files = JSON.stringify(whatIf.files.map(({ name, size }) => ({ name, bytes: size })));
  return post('files', { ...query, files }, body);
}

export async function runWhatIf(place: string, flags: string): Promise<void> {
  if (isRunning()) return;
  change({ id: undefined, job: { stage: 'reading' } });
  try {
    const start = whatIf.files.length > 0 ? startOnFiles : startOnStatistics;
    const started: Start = await (await start({ place, flags })).json();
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
  if (whatIf.id) post('stop', { id: whatIf.id }).catch(() => {});
}
