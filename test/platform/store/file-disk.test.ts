import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { cpSync, readdirSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { buildSync } from 'esbuild';
import { expect, onTestFinished, test, vi } from 'vitest';
import { openAccounts } from '../../../src/billing/accounts';
import { LEDGER_FORMAT } from '../../../src/billing/ledger-format';
import { verifyLedger } from '../../../src/billing/verify-ledger';
import { wordProblem } from '../../../src/common/explanation';
import { createFileDisk } from '../../../src/platform/store/file-disk';
import { lockDirectory } from '../../../src/platform/store/lock';
import { openStateStore } from '../../../src/platform/store/state-store';
import { ALWAYS, rulesWith } from '../../billing/support';
import { scratchDirectory } from '../../support/command-line';

const format = { kind: 'count', version: 1, parse: (data) => data };
const onLinux = test.runIf(process.platform === 'linux');

function lock(directory) {
  const held = lockDirectory(directory);
  onTestFinished(held.release);
  return held;
}

function useFakePolls() {
  vi.useFakeTimers({ toFake: ['setInterval', 'clearInterval'] });
  onTestFinished(() => void vi.useRealTimers());
}

/** Leaves this process's claim behind, with one part of its identity changed. */
function leaveClaim(directory, part: 'boot' | 'scope' | 'started') {
  const held = lockDirectory(directory);
  const [name] = readdirSync(join(directory, 'lock'));
  const parts = name.split('-').with({ boot: 1, scope: 2, started: 4 }[part], '0');
  renameSync(join(directory, 'lock', name), join(directory, 'lock', parts.join('-')));
  held.release();
}

test('a second instance is refused and writes nothing, and takes over when the first goes', async () => {
  useFakePolls();
  const directory = scratchDirectory();
  const [first, second] = [createFileDisk(directory), createFileDisk(directory)];
  const file = openStateStore(second).open(format, 'a');
  vi.advanceTimersByTime(60_000);
  expect([first.problem(), second.problem()?.code, await file.save(2)]).toEqual([undefined, 'state-locked', false]);
  void openStateStore(first).open(format, 'a').save(1);
  await first.close();
  vi.advanceTimersByTime(1200);
  expect([second.problem(), file.load(), await file.save(2)]).toEqual([undefined, 1, true]);
  await second.close();
});

onLinux.each(['boot', 'started'] as const)('a claim with our process id but another %s is cleared at once', (part) => {
  const directory = scratchDirectory();
  leaveClaim(directory, part);
  expect(lock(directory).problem()).toBeUndefined();
});

test('the claim of a container that is gone, or one that came along in a copy, is cleared within seconds', () => {
  useFakePolls();
  const [restarted, original, copy] = [scratchDirectory(), scratchDirectory(), scratchDirectory()];
  leaveClaim(restarted, 'scope');
  lock(original);
  cpSync(original, copy, { recursive: true });
  const locks = [lock(restarted), lock(copy)];
  expect(locks.map((each) => each.problem()?.code)).toEqual(['state-locked', 'state-locked']);
  vi.advanceTimersByTime(10_000);
  expect(locks.map((each) => each.problem())).toEqual([undefined, undefined]);
});

test('a holder answers a knock, and stops writing if its claim was taken all the same', () => {
  useFakePolls();
  const directory = scratchDirectory();
  const first = lock(directory);
  const [claim] = readdirSync(join(directory, 'lock'));
  writeFileSync(join(directory, 'lock', `${claim}.knock`), '');
  vi.advanceTimersByTime(1200);
  expect(readdirSync(join(directory, 'lock'))).toEqual([claim]);
  rmSync(join(directory, 'lock', claim));
  lock(directory);
  expect(first.assertHeld).toThrow(/Another Node-RED/);
});

test('a directory that cannot be made is reported until it can', () => {
  useFakePolls();
  const obstacle = join(scratchDirectory(), 'state');
  writeFileSync(obstacle, '');
  const held = lock(obstacle);
  expect(wordProblem(held.problem())).toMatchObject({ code: 'cannot-save', cause: expect.stringContaining(obstacle) });
  rmSync(obstacle);
  vi.advanceTimersByTime(1200);
  expect(held.problem()).toBeUndefined();
});

test('kill -9 of a writing process loses nothing that was confirmed, books nothing twice, and frees the lock', async () => {
  const [directory, outfile] = [scratchDirectory(), join(scratchDirectory(), 'writer.js')];
  buildSync({ entryPoints: [join(__dirname, 'endless-writer.ts')], outfile, bundle: true, platform: 'node' });
  let confirmed = 0;
  for (const slotCount of [1, 7, 30, 58, 3, 11]) {
    const writer = spawn(process.execPath, [outfile, directory], { stdio: ['ignore', 'pipe', 'inherit'] });
    const ended = once(writer, 'close');
    const killAt = confirmed + slotCount;
    for await (const line of createInterface(writer.stdout)) {
      confirmed = Number(line);
      if (confirmed >= killAt) writer.kill('SIGKILL');
    }
    expect((await ended)[1]).toBe('SIGKILL');
  }
  const disk = createFileDisk(directory);
  const store = openStateStore(disk);
  const { faults, bookingCount } = await verifyLedger(store.recordLog(LEDGER_FORMAT, 'street'));
  const { homes } = await openAccounts(store, 'street', rulesWith).statement(ALWAYS);
  expect([store.problem(), faults, homes[0].importKwh]).toEqual([undefined, [], bookingCount]);
  expect(Math.min(bookingCount, store.open(format, 'a').load())).toBeGreaterThanOrEqual(confirmed);
  await disk.close();
});
