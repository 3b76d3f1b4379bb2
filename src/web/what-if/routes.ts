// "What would I have saved?": the dashboard's back-test.
import { createWriteStream } from 'node:fs';
import { join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import type { Request } from 'express';
import { z } from 'zod';
import { InputError } from '../../common/explanation';
import type { Routes, Visit } from '../access';
import { findPlace, survey } from '../dashboard/places';
import { type JobStart, MOST_FILES, MOST_UPLOAD_BYTES } from './job-state';
import { createJobs } from './jobs';
import { type JobOrder, UPLOAD_FILE } from './model';
import {
  type FindNode,
  homeByEnergySettings,
  homesBySensors,
  NoStatisticsError,
  orderFor,
  type RunningPlace,
} from './sources';

const ROUTE = '/battery-commons/internal/backtest';
const filesSchema = z
  .array(z.object({ name: z.string().min(1).max(200), bytes: z.int().min(0) }))
  .min(1)
  .max(MOST_FILES);

export interface FlowAccess {
  findNode: FindNode;
  onStop(listener: () => void): void;
}

const asked = ({ query }: Request, name: string): string => (typeof query[name] === 'string' ? query[name] : '');

function filesOf(request: Request): JobOrder['files'] {
  let files: JobOrder['files'];
  try {
    files = filesSchema.parse(JSON.parse(asked(request, 'files')));
  } catch {
    throw new InputError(`Choose 1 to ${MOST_FILES} files.`);
  }
  const bytes = files.reduce((total, file) => total + file.bytes, 0);
  if (bytes > MOST_UPLOAD_BYTES) throw new InputError(`The files are over the limit of ${MOST_UPLOAD_BYTES / 1e6} MB.`);
  return files;
}

/** Straight to disk, and no further than was announced. A proxy may have dropped the Content-Length. */
async function saveUpload(
  request: Request,
  files: JobOrder['files'],
  folder: string,
  signal: AbortSignal,
): Promise<void> {
  let leftBytes = files.reduce((total, { bytes }) => total + bytes, 0);
  async function* counted(): AsyncGenerator<Buffer> {
    for await (const chunk of request.iterator({ destroyOnReturn: false })) {
      leftBytes -= chunk.length;
      if (leftBytes < 0) break;
      yield chunk;
    }
    if (leftBytes !== 0) throw new InputError('The upload does not have the size of the files. Try again.');
  }
  await pipeline(counted, createWriteStream(join(folder, UPLOAD_FILE)), { signal });
}

export function registerWhatIf(routes: Routes, { findNode, onStop }: FlowAccess): void {
  const jobs = createJobs();
  onStop(() => jobs.stop('The flows were stopped or deployed, which ended the back-test. Start it again.'));

  async function start(
    { request, response, host }: Visit,
    readHomes?: (running: RunningPlace) => Promise<JobOrder['homes']>,
  ): Promise<void> {
    const place = findPlace(survey(host.directory), asked(request, 'place'));
    if (!place) throw new InputError('No household or coordinator is running. Add one in the editor and deploy.');
    const running = { host, place, findNode };
    const files = readHomes ? [] : filesOf(request);
    try {
      const id = await jobs.start(async (folder, signal) => {
        if (!readHomes) await saveUpload(request, files, folder, signal);
        const homes = (await readHomes?.(running)) ?? [];
        return {
          ...(await orderFor(running, readHomes ? 365 : 3 * 365)),
          homes,
          files,
          flags: asked(request, 'flags'),
        };
      });
      response.json({ id } satisfies JobStart);
    } catch (error) {
      if (!(error instanceof NoStatisticsError)) throw error;
      response.json({ noStatistics: error.message } satisfies JobStart);
    }
  }

  routes.post(`${ROUTE}/files`, 'lookAll', (visit) => start(visit));
  routes.post(`${ROUTE}/statistics`, 'lookAll', (visit) => start(visit, homesBySensors));
  // These meters may be others than the nodes', so a reader may not have them.
  routes.post(`${ROUTE}/energy-settings`, 'owner', (visit) => start(visit, homeByEnergySettings));
  routes.post(`${ROUTE}/stop`, 'lookAll', ({ request, response }) => {
    jobs.stop('Stopped.', asked(request, 'id'));
    response.status(204).end();
  });
  routes.get(ROUTE, 'lookAll', ({ request, response }) => {
    const state = jobs.state(asked(request, 'id'));
    if (!state) throw new InputError('That back-test is no longer kept. Start it again.');
    response.json(state);
  });
}
