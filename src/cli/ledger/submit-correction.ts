import { randomUUID } from 'node:crypto';
import { existsSync, renameSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { correctLedger } from '../../billing/correct-ledger';
import type { CorrectionForm } from '../../billing/correction-form';
import { loadLedger } from '../../billing/ledger';
import { LEDGER_FORMAT } from '../../billing/ledger-format';
import { ANSWER_FORMAT, type CorrectionAnswer, MAILBOX_POLL_MS, REQUEST_FORMAT } from '../../billing/mailbox';
import { InputError } from '../../common/explanation';
import { createFileDisk, createReadOnlyDisk } from '../../platform/store/file-disk';
import { openRecordLog } from '../../platform/store/record-log';
import { seal } from '../../platform/store/seal';
import { nameOf, openStateStore } from '../../platform/store/state-store';
import type { Terminal } from '../command';

const PATIENCE_MS = 4 * MAILBOX_POLL_MS;
const POLL_MS = 200;

/** Files that another user made would be closed to Node-RED. */
function requireOwner(folder: string): void {
  const userId = process.getuid?.();
  const ownerId = statSync(folder).uid;
  if (userId !== undefined && userId !== ownerId)
    throw new InputError(`Run this as the user that Node-RED runs as, who owns ${folder}: sudo -u '#${ownerId}' …`);
}

/** Undefined while another process holds the directory. */
async function bookDirectly(folder: string, form: CorrectionForm): Promise<CorrectionAnswer | undefined> {
  const disk = createFileDisk(dirname(folder));
  try {
    if (disk.problem()?.code === 'state-locked') return undefined;
    const log = openRecordLog(disk, LEDGER_FORMAT.version, basename(folder), (task) => task());
    return { id: '', isBooked: true, text: await correctLedger(log, loadLedger(log), form, Date.now()) };
  } finally {
    await disk.close();
  }
}

async function askCoordinator(folder: string, form: CorrectionForm): Promise<CorrectionAnswer> {
  const id = randomUUID();
  const path = join(dirname(folder), `${nameOf(REQUEST_FORMAT.kind, basename(folder))}.json`);
  const answers = openStateStore(createReadOnlyDisk(dirname(folder))).open(ANSWER_FORMAT, basename(folder));
  if (existsSync(path))
    throw new InputError(`Another correction is waiting. Try again in a minute, or delete ${path}.`);
  writeFileSync(`${path}.${id}`, seal(REQUEST_FORMAT.version, { id, form }), { mode: 0o600 });
  renameSync(`${path}.${id}`, path);
  const withdraw = (): void => rmSync(path, { force: true });
  const onInterrupt = (): void => {
    withdraw();
    process.exit(130);
  };
  process.once('SIGINT', onInterrupt);
  try {
    for (const giveUpAtMs = Date.now() + PATIENCE_MS; Date.now() < giveUpAtMs; await sleep(POLL_MS)) {
      const answer = answers.load();
      if (answer?.id === id) return answer;
    }
  } finally {
    process.off('SIGINT', onInterrupt);
  }
  if (!existsSync(path))
    throw new InputError("Node-RED has not answered yet. See the home's statement before you try again.");
  withdraw();
  throw new InputError('Nothing was booked: Node-RED holds the ledger, but no coordinator for it is running there.');
}

export async function submitCorrection(
  folder: string,
  form: CorrectionForm,
  terminal: Terminal,
): Promise<CorrectionAnswer> {
  requireOwner(folder);
  const booked = await bookDirectly(folder, form);
  if (booked) return booked;
  terminal.err('Node-RED is running, so its coordinator books this. That takes up to half a minute.\n');
  return askCoordinator(folder, form);
}
