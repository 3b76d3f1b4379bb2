import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { command } from '../../../src/cli/commands/paper';
import { runCommand, scratchDirectory } from '../../support/command-line';

const SHORT = ['--seeds', '1', '--days', '1'];

test("the table, the JSON and the page give the same figures, beside the paper's", async () => {
  const path = join(scratchDirectory(), 'study.html');
  const { out: text } = await runCommand(command, ...SHORT);
  const study = JSON.parse((await runCommand(command, ...SHORT, '--json', '--report', path)).out);
  const page = readFileSync(path, 'utf8');
  expect(study.seasons.map(({ season }) => season)).toEqual(['summer', 'winter']);
  expect(study.paper.methods.distributed.savedPercent).toBe(13.74);
  for (const { methods, sweeps } of study.seasons) {
    const saved = `${methods.distributed.savedPercent.toFixed(1).replace('-', '−')}%`;
    expect(text).toMatch(new RegExp(`Distributed LOBSC .* ${saved} .*\\n +in the paper +13\\.7%`));
    expect(page).toContain(`<td>${saved}</td>`);
    expect(Object.keys(sweeps)).toEqual(['capacityKwh', 'impatiencePerSlotKwh', 'initialImpatienceKwh']);
  }
  for (const output of [text, page]) {
    expect(output).toMatch(/Assumed tariff.*\(29\) delay.*\(30\) level.*\(31\) cost/s);
    expect(output).not.toMatch(/NaN|undefined|Infinity|∞/);
  }
  expect(JSON.stringify(study)).not.toContain('null');
});

test.each([
  [['--seeds', '0'], '--seeds is "0", but must be a whole number from 1 to 20.'],
  [['--days', '1.5'], '--days is "1.5"'],
  [['homes.json'], 'battery-commons backtest'],
  [['--report', __dirname], 'it is a folder'],
  [['--report', join(__dirname, 'absent', 'study.html')], 'its folder does not exist'],
  [['--report', ''], '--report needs a file name'],
])('%j is refused, with the cause', async (words, cause) => {
  await expect(runCommand(command, ...words)).rejects.toThrow(cause);
});
