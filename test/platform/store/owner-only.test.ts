import { chmodSync, cpSync, readdirSync, statSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, onTestFinished, test } from 'vitest';
import { createFileDisk } from '../../../src/platform/store/file-disk';
import { scratchDirectory } from '../../support/command-line';

const SAMPLES = join(__dirname, '../../fixtures/stored');
const everythingIn = (directory) => ['', ...(readdirSync(directory, { recursive: true }) as string[])];
const openToOthers = (directory) =>
  everythingIn(directory).filter((name) => statSync(join(directory, name)).mode & 0o077);

function open(directory) {
  const disk = createFileDisk(directory);
  onTestFinished(disk.close);
  return disk;
}

/** As the first release left it under the usual umask. */
function oldDirectory(otherFiles: Record<string, string> = {}) {
  const directory = scratchDirectory();
  cpSync(join(SAMPLES, 'money/ledger-street'), join(directory, 'ledger-street'), { recursive: true });
  for (const name of ['household-a.json', 'household-a.json.previous'])
    cpSync(join(SAMPLES, 'household-v1.json'), join(directory, name));
  for (const [name, text] of Object.entries({ 'battery-b.json.damaged': '{"ver', ...otherFiles }))
    writeFileSync(join(directory, name), text);
  for (const name of everythingIn(directory)) chmodSync(join(directory, name), name.includes('.') ? 0o644 : 0o755);
  return directory;
}

describe.skipIf(process.platform === 'win32')('only the owner can read', () => {
  test('new state files, ledgers and their folders', async () => {
    const directory = join(scratchDirectory(), 'state');
    const disk = open(directory);
    await disk.write('household-a.json.part', '{}');
    await disk.rename('household-a.json.part', 'household-a.json');
    await disk.append('ledger-street/000001-2026-06-01.jsonl', '{}\n');
    expect(everythingIn(directory)).toHaveLength(6);
    expect(openToOthers(directory)).toEqual([]);
  });

  test("the first release's files, from the first start on", () => {
    const directory = oldDirectory();
    expect(openToOthers(directory)).toEqual(everythingIn(directory));
    open(directory);
    expect(openToOthers(directory)).toEqual([]);
  });

  test("our files in a shared directory, while other programs' stay as they are", () => {
    const directory = oldDirectory({ 'package-lock.json': '{"version":"1.0.0"}' });
    symlinkSync(join(directory, 'package-lock.json'), join(directory, 'ledger-street/link'));
    open(directory);
    expect(openToOthers(directory).sort()).toEqual(['', 'ledger-street/link', 'package-lock.json']);
  });
});
