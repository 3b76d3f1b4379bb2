import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { describe, expect, it, onTestFinished } from 'vitest';
import { freePort, listenOnLoopback } from '../../src/demo/loopback';
import { until } from '../support/node-red';
import { hasSharedData, sharedPath } from '../support/shared-data';

function scratchDirectory() {
  const directory = mkdtempSync(join(tmpdir(), 'battery-commons-test-'));
  onTestFinished(() => rmSync(directory, { recursive: true, force: true }));
  return directory;
}

/** In a process group of its own, as a terminal would start it. */
function startDemo(flags, [command, ...words] = [process.execPath, 'dist/src/demo/main.js']) {
  const temporary = scratchDirectory();
  const child = spawn(command, [...words, ...flags.map(String)], {
    detached: true,
    env: { ...process.env, TMPDIR: temporary },
  });
  // The pipes close only once every process that inherited them has gone.
  const demo = {
    pid: child.pid!,
    output: '',
    errors: '',
    temporary,
    exitCode: once(child, 'close').then(([code]) => code),
  };
  child.stdout.on('data', (chunk) => (demo.output += chunk));
  child.stderr.on('data', (chunk) => (demo.errors += chunk));
  onTestFinished(async () => {
    child.kill('SIGTERM');
    await demo.exitCode;
  });
  return demo;
}

const untilSaid = (demo, pattern) =>
  until(
    () => `${pattern} in:\n${demo.output}${demo.errors}`,
    () => pattern.exec(demo.output),
    150_000,
  );

const statusOn = async (port): Promise<any> =>
  (await fetch(`http://127.0.0.1:${port}/battery-commons/api/status`)).json();

async function expectNothingLeft(demo, port) {
  await demo.exitCode;
  await expect(freePort(port)).resolves.toBe(port);
  expect(readdirSync(demo.temporary).filter((name) => name.startsWith('battery-commons'))).toEqual([]);
  expect(demo.errors).toBe('');
}

const hoursBetween = (first, later) => (Date.parse(later.slot.start) - Date.parse(first.slot.start)) / 3_600_000;

/** Every status from the morning to the end of the next day, which holds a whole day of each appliance. */
async function watchDays(port) {
  const seen = [await statusOn(port)];
  while (hoursBetween(seen[0], seen.at(-1)) < 41) {
    await sleep(250);
    seen.push(await statusOn(port));
  }
  return seen;
}

function expectLivingNeighbourhood(seen) {
  expect(new Set(seen.map(({ slot }) => slot.start)).size).toBeGreaterThan(12);
  const firstDay = seen.filter((status) => hoursBetween(seen[0], status) <= 24);
  const levels = firstDay.map(({ battery }) => battery.storedKwh / battery.capacityKwh);
  const fullest = levels.indexOf(Math.max(...levels));
  expect(levels[fullest] - Math.min(...levels.slice(0, fullest))).toBeGreaterThan(0.3);
  expect(levels[fullest] - Math.min(...levels.slice(fullest))).toBeGreaterThan(0.3);
  const told = ({ state, reason }) => (state === 'waiting' && /waiting until/i.test(reason) ? 'deferred' : state);
  const stories = seen[0].households.map(({ appliances }, index) =>
    appliances
      .map((_, number) => seen.map(({ households }) => told(households[index].appliances[number])).join())
      .join('\n'),
  );
  for (const story of stories) expect(story).toMatch(/(deferred|done).*running/);
  // Where the battery and the tanks take all the sun, a pump is right to run at once.
  expect(stories.filter((story) => /deferred.*running/.test(story)).length).toBeGreaterThanOrEqual(stories.length / 2);
  expect(seen.at(-1).problems).toEqual([]);
}

describe('npm start', () => {
  it('opens generated flats with a week behind them, tells what they save, and leaves nothing after SIGTERM', async () => {
    const port = await freePort();
    const demo = startDemo(['--port', port, '--speed', 3600], ['npm', 'start', '--silent', '--']);
    const [address] = await untilSaid(demo, /http:\S+\/battery-commons/);
    expect((await fetch(address)).headers.get('content-type')).toContain('text/html');
    const { slot, households } = await statusOn(port);
    expect(slot.start).toMatch(/^2026-06-15T/);
    expect(households.map(({ id }) => id)).toEqual(['flat-1', 'flat-2', 'flat-3', 'flat-4']);
    for (const { savings } of households) expect(savings.thisMonth).toBeGreaterThan(0);
    if (!hasSharedData) expectLivingNeighbourhood(await watchDays(port));
    await untilSaid(demo, /Waiting until/);
    await untilSaid(demo, /[1-9][\d.]* kWh deferred, [\d.]+ EUR saved/);

    process.kill(demo.pid, 'SIGTERM');
    await expectNothingLeft(demo, port);
  });

  it.skipIf(!hasSharedData)('plays the 12 measured homes at 3600 times real speed, until Ctrl-C', async () => {
    const port = await freePort();
    const demo = startDemo(['--port', port, '--speed', 3600, '--scenario', sharedPath('data/fontana-tou.json')]);
    await untilSaid(demo, /Dashboard/);
    const seen = await watchDays(port);
    expect(seen[0].households).toHaveLength(12);
    expectLivingNeighbourhood(seen);

    process.kill(-demo.pid, 'SIGINT');
    await expectNothingLeft(demo, port);
    expect(await demo.exitCode).toBe(0);
  });

  it('plays one home without a battery, and says when its data ends', async () => {
    const directory = scratchDirectory();
    const times = [0, 1, 2].map((hour) => `2026-01-05T0${hour}:00:00Z`);
    const scenario = { timeZone: 'UTC', currency: 'GBP', homes: 'homes.csv', prices: 'prices.csv' };
    writeFileSync(
      join(directory, 'homes.csv'),
      ['time,home,load_kwh,pv_kwh', ...times.map((time) => `${time},<b>a/#,1,0`)].join('\n'),
    );
    writeFileSync(
      join(directory, 'prices.csv'),
      ['time,import_price,export_price', ...times.map((time) => `${time},0.3,0.1`)].join('\n'),
    );
    writeFileSync(join(directory, 'short.json'), JSON.stringify(scenario));
    const port = await freePort();
    const demo = startDemo(['--port', port, '--speed', 3600, '--scenario', join(directory, 'short.json')]);
    await untilSaid(demo, /One home with no battery[\s\S]*The data has ended/);
    expect(await statusOn(port)).toMatchObject({ battery: null, households: [{ name: '<b>a/#' }], problems: [] });
  });

  it.each([
    [['--sped', '9'], /Unknown option '--sped'[\s\S]*Usage/],
    [['--speed', 'fast'], /--speed must be a number .* not "fast"/],
    [['--port', '70000'], /--port must be a whole number/],
    [['--scenario', 'absent.json'], /absent\.json/],
  ])('refuses %j by name, with no stack trace', async (flags, message) => {
    const demo = startDemo(flags);
    expect(await demo.exitCode).toBe(1);
    expect(demo.errors).toMatch(message);
    expect(demo.errors).not.toMatch(/^\s+at /m);
  });

  it('says that a port is in use, and how to choose another', async () => {
    const other = createServer();
    const port = await listenOnLoopback(other, 0);
    onTestFinished(() => void other.close());
    const demo = startDemo(['--port', port]);
    expect(await demo.exitCode).toBe(1);
    expect(demo.errors).toContain(`Port ${port} is already in use. Choose another with --port.`);
  });
});
