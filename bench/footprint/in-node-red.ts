import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { HOUR_MS } from '../../src/common/time';
import { createHeldClock } from '../../src/demo/held-clock';
import { freePort } from '../../src/demo/loopback';
import { launchNodeRed, linkPackage, writeFlow } from '../../src/demo/node-red';
import { serveFlow } from '../../src/demo/serve-flow';
import { createMqttBus } from '../../src/platform/mqtt/mqtt-bus';
import { paceAt } from '../../src/platform/services/pace';
import { createMemoryDisk } from '../../src/platform/store/memory-disk';
import { startMosquitto } from '../../test/support/mosquitto';
import { createStreet, runTab, START_MS } from './street';

const SPEED = 3600;
/** Node gives back the memory of its start-up only after it has been quiet for a while. */
const SETTLE_MS = 20_000;

async function inNodeRed({ flow, credentials = {}, clock = undefined }, work) {
  const userDirectory = mkdtempSync(join(tmpdir(), 'battery-commons-'));
  if (flow.length > 0) linkPackage(userDirectory);
  writeFlow(userDirectory, flow, credentials);
  const environment = { NODE_OPTIONS: `--expose-gc --require ${JSON.stringify(join(__dirname, 'probe.cjs'))}` };
  const port = await freePort();
  const { child, started, stop } = launchNodeRed({ userDirectory, port, clock, environment, onLogLine() {} });
  const look = () =>
    new Promise((resolve) => {
      child.on('message', ({ footprint }) => footprint && resolve(footprint));
      child.send('footprint');
    });
  try {
    await started;
    await sleep(SETTLE_MS);
    return await work(look);
  } finally {
    await stop();
    rmSync(userDirectory, { recursive: true, force: true });
  }
}

async function withHousehold(hours: number) {
  const clock = createHeldClock(START_MS, SPEED);
  const street = createStreet(clock);
  const broker = await startMosquitto();
  const bus = createMqttBus({ url: broker.url });
  const neighbourhood = { id: 'commons', bus };
  runTab(street.building, {
    house: street.site.building,
    neighbourhood,
    pace: paceAt(SPEED),
    disk: createMemoryDisk(),
  });
  const served = await serveFlow(street.home, broker.url, () => street.house);
  let receiptCount = 0;
  bus.subscribe('+/+/+/homes/+/receipt', () => receiptCount++);
  try {
    return await inNodeRed({ ...served, clock }, async (look) => {
      const started = await look();
      clock.release();
      await new Promise<void>((resolve) => clock.after(hours * HOUR_MS, resolve));
      if (receiptCount < 3 * hours) throw new Error(`The household got only ${receiptCount} receipts.`);
      clock.stop();
      await sleep(SETTLE_MS);
      return { started, ran: await look() };
    });
  } finally {
    clock.stop();
    await Promise.all([served.close(), bus.close(), broker.stop()]);
  }
}

export async function measureInNodeRed(hours: number) {
  const [idle, { started, ran }] = await Promise.all([inNodeRed({ flow: [] }, (look) => look()), withHousehold(hours)]);
  const mib = (bytes: number): number => +(bytes / 2 ** 20).toFixed(1);
  const row = ({ rss, heapUsed, longestTurnMs }) => ({
    'resident, MiB': mib(rss),
    'added, MiB': mib(rss - idle.rss),
    'heap, MiB': mib(heapUsed),
    'longest turn, ms': Math.round(longestTurnMs),
  });
  return { 'idle, without the package': row(idle), 'household started': row(started), [`${hours} hours on`]: row(ran) };
}
