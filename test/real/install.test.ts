import { execFile } from 'node:child_process';
import { existsSync, mkdtempSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { delimiter, dirname, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { promisify } from 'node:util';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { PACKAGE_DIRECTORY } from '../../src/demo/flow';
import { runExample } from '../support/example';
import { newNodeRed } from '../support/real-parts';

/** What Node-RED's palette passes to npm. */
const PALETTE_FLAGS = '--no-audit --no-update-notifier --no-fund --save --save-prefix=~ --omit=dev --engine-strict';

/** A fresh shell's environment, without what the surrounding npm script has set, and with this Node first. */
async function run(command, words, cwd, nodePath = process.execPath) {
  const own = Object.entries(process.env).filter(
    ([name]) => !/^npm_(package|lifecycle|config_(local_)?prefix)/.test(name),
  );
  const folders = process.env.PATH!.split(delimiter).filter((folder) => !folder.includes('node_modules/.bin'));
  const env = { ...Object.fromEntries(own), PATH: [dirname(nodePath), ...folders].join(delimiter) };
  return (await promisify(execFile)(command, words, { cwd, env })).stdout;
}

let scratch;
beforeAll(async () => {
  scratch = mkdtempSync(join(tmpdir(), 'battery-commons-test-'));
  await run('npm', ['pack', '--pack-destination', scratch], PACKAGE_DIRECTORY);
});
afterAll(() => rmSync(scratch, { recursive: true, force: true }));

const SOURCES = {
  'npm pack': () => join(scratch, readdirSync(scratch).find((file) => file.endsWith('.tgz'))!),
  'a git URL': () => `git+${pathToFileURL(PACKAGE_DIRECTORY)}`,
};

const READ_PRICES = `
  const row = { start: '2026-06-01T10:00:00Z', end: '2026-06-01T11:00:00Z', value: 0.25 };
  const state = { entity_id: 'sensor.price', state: '0.25', attributes: { unit_of_measurement: 'EUR/kWh', raw_today: [row] } };
  console.log(JSON.stringify(readPrices({ state, now: row.start, timeZone: 'UTC' })));`;

describe.each([
  { nodeRedMajor: 4, nodeMajor: Number.parseInt(process.versions.node, 10), paths: () => ({}) },
  { nodeRedMajor: 5, nodeMajor: 24, paths: newNodeRed },
])('on Node-RED $nodeRedMajor with Node $nodeMajor', ({ nodeRedMajor, nodeMajor, paths }) => {
  it.each(Object.keys(SOURCES))(
    '%s installs into an empty user directory, and an example runs there',
    async (source) => {
      const { nodePath, redPath } = paths();
      const userDirectory = mkdtempSync(join(scratch, 'user-'));
      const inside = (command, ...words) => run(command, words, userDirectory, nodePath);
      writeFileSync(join(userDirectory, 'package.json'), '{ "name": "node-red-project", "private": true }');
      await inside('npm', 'install', ...PALETTE_FLAGS.split(' '), SOURCES[source]());

      const installed = join(userDirectory, 'node_modules/@battery-commons/node-red');
      for (const file of ['blueprints/watchdog.yaml', 'dist/types/index.d.ts'])
        expect(existsSync(join(installed, file)), file).toBe(true);
      expect(await inside('node_modules/.bin/battery-commons', 'backtest', '--help')).toContain('SCENARIO');
      const required = await inside(
        'node',
        '-e',
        `const { readPrices } = require('@battery-commons/node-red');${READ_PRICES}`,
      );
      expect(required).toContain('0.25');
      const importing = `import { readPrices } from '@battery-commons/node-red';${READ_PRICES}`;
      expect(await inside('node', '--input-type=module', '-e', importing)).toBe(required);

      const example = await runExample(require(join(installed, 'examples/3-shared-battery.json')), {
        userDirectory,
        nodePath,
        redPath,
      });
      const { nodeRed } = example;
      expect(nodeRed.log()).toMatch(
        new RegExp(`Node-RED version: v${nodeRedMajor}\\.[\\s\\S]*Node.js +version: v${nodeMajor}\\.`),
      );
      example.clock.release();
      await nodeRed.until('the pump to wait and then run', () =>
        /waiting.*running/.test(example.statesOf('Pool pump').join()),
      );
      await example.untilAllGreen();
      expect(await nodeRed.getJson('/library/examples/flows/@battery-commons/node-red')).toHaveLength(5);
      const dashboard = await fetch(`${nodeRed.url}/battery-commons/`);
      expect(dashboard.headers.get('content-type')).toContain('text/html');
    },
  );
});
