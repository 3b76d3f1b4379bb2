import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { onTestFinished } from 'vitest';

/** Removed when the test ends. */
export function scratchDirectory() {
  const directory = mkdtempSync(join(tmpdir(), 'battery-commons-'));
  onTestFinished(() => rmSync(directory, { recursive: true, force: true }));
  return directory;
}

export async function runCommand(command, ...words: string[]) {
  const result = { out: '', err: '', exitCode: 0 };
  const write = (stream) => (text) => {
    result[stream] += text;
  };
  result.exitCode = await command.run(words, { out: write('out'), err: write('err'), isInteractive: false });
  return result;
}
