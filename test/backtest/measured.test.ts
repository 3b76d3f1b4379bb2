import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect, onTestFinished, test } from 'vitest';
import { command } from '../../src/cli/commands/backtest';
import { hasSharedData, sharedPath } from '../support/shared-data';

test.skipIf(!hasSharedData).each([
  ['fontana-tou', 99],
  ['fontana-dynamic', 95],
  ['fontana-flat', 99.8],
  ['konstanz-flexible', 98],
])(
  'an independent audit of %s finds no fault and at least %f per cent captured, and every home gains',
  async (name, percent) => {
    const { audit, readScenario, readTable } = await import(pathToFileURL(sharedPath('tools/audit.mjs')).href);
    const folder = mkdtempSync(join(tmpdir(), 'audit-'));
    onTestFinished(() => rmSync(folder, { recursive: true }));
    const [scenarioPath, tracePath] = [sharedPath('data', `${name}.json`), join(folder, 'trace.csv')];
    const printed: string[] = [];
    const terminal = { out: (text) => printed.push(text), err() {}, isInteractive: false };
    await command.run([scenarioPath, '--json', '--trace', tracePath], terminal);
    const { cost, homes } = JSON.parse(printed.join(''));
    const audited = audit(readScenario(scenarioPath), readTable(tracePath));

    expect(audited.faults).toEqual([]);
    expect(audited.capturedPercent).toBeGreaterThanOrEqual(percent);
    for (const key of ['alone', 'netted', 'hindsight']) expect(cost[key]).toBeCloseTo(audited[key], 2);
    expect(Math.abs(cost.actual - audited.cost)).toBeLessThan(0.01);
    expect(homes.reduce((cents, { bill }) => cents + Math.round(100 * bill), 0)).toBe(Math.round(100 * cost.actual));
    expect(homes.filter(({ bill, alone }) => bill >= alone)).toEqual([]);
  },
  300_000,
);
