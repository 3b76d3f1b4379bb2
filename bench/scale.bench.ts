// One slot's round through Mosquitto: from the slot's end until every home has its grant and its receipt.
import { fork } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { connectNeighbourhood } from '../nodes/neighbourhood/connect';
import { batteryService } from '../src/battery/service';
import { aclBlock, newPassword, passwordLine, usernameOf } from '../src/cli/invite/accounts';
import { MINUTE_MS } from '../src/common/time';
import { createFileDisk } from '../src/platform/store/file-disk';
import { encodeJoinCode } from '../src/sharing/protocol/join-code';
import { coordinatorService } from '../src/sharing/service';
import { tariffService } from '../src/tariff/service';
import { createTestHost, startService } from '../test/support/host';
import { startMosquitto } from '../test/support/mosquitto';

const SIZES = process.argv.length > 2 ? process.argv.slice(2).map(Number) : [10, 100, 1000];
const SLOT_MS = 15 * MINUTE_MS;
/** The clocks stand still during a round, so no time-out ends it early. Between rounds they only have to be quick. */
const PACE = { tickMs: 5 * MINUTE_MS, replyMs: 2 * MINUTE_MS };
const WARM_UP_ROUNDS = 2;
const ROUNDS = 5;
const TIMETABLE = { importPrice: 0.3, exportPrice: 0.1, periods: [{ from: '17:00', to: '21:00', importPrice: 0.5 }] };

const median = (values: number[]): number => values.toSorted((a, b) => a - b)[Math.floor(values.length / 2)];

/** The accounts that `invite` would write, without rewriting the files a thousand times. */
async function startBroker(directory: string, names: string[]) {
  const [passwordFile, aclFile] = [join(directory, 'passwd'), join(directory, 'acl')];
  const accounts = [undefined, ...names].map((homeId) => {
    const account = { neighbourhoodId: 'commons', isCoordinator: !homeId, homeId };
    return { ...account, memberId: homeId, username: usernameOf(account), password: newPassword() };
  });
  const passwords = accounts.map(({ username, password }) => passwordLine(username, password));
  writeFileSync(passwordFile, `${passwords.join('\n')}\n`, { mode: 0o600 });
  writeFileSync(aclFile, `${accounts.flatMap(aclBlock).join('\n')}\n`);
  const broker = await startMosquitto({ passwordFile, aclFile });
  return { broker, joinCodes: accounts.map((account) => encodeJoinCode({ ...account, url: broker.url })) };
}

async function startCoordinator(directory: string, joinCode: string, names: string[]) {
  const host = createTestHost({
    start: '2026-06-01T16:00:00Z',
    disk: createFileDisk(join(directory, 'state')),
    pace: PACE,
  });
  const { neighbourhood, close } = connectNeighbourhood({}, { joinCode }, undefined, console.error);
  await new Promise<void>((resolve) => neighbourhood.bus.onConnect(resolve));
  const size = { capacityKwh: 5 * names.length, chargeKw: 2 * names.length, dischargeKw: 2 * names.length };
  startService(tariffService, { source: 'timetable', timetable: TIMETABLE, currency: 'EUR' }, { host });
  const battery = startService(batteryService, size, { host });
  const saved = { members: names.map((name) => ({ name })), importLimitKw: 3 * names.length };
  const coordinator = startService(coordinatorService, saved, { host, neighbourhood });
  return {
    clock: host.clock,
    readBattery: () => battery.input({ topic: 'state-of-charge', payload: 50, unit: '%' }),
    async stop() {
      await coordinator.stop(false);
      await Promise.all([close(), host.disk.close()]);
    },
  };
}

async function playRounds({ clock, readBattery }, ask) {
  const rounds = [];
  const advance = (order, toMs) => Promise.all([ask({ order, toMs }), clock.advance(toMs - clock.nowMs())]);
  for (let count = 0; count < WARM_UP_ROUNDS + ROUNDS; count++) {
    const edgeMs = clock.nowMs() + SLOT_MS;
    readBattery();
    if (count === 0) {
      await advance('advance', clock.nowMs());
      await sleep(500);
    }
    await advance('advance', edgeMs - 1);
    await sleep(300);
    await advance('advance', edgeMs - 1);
    const [startMs, before] = [performance.now(), process.cpuUsage()];
    const [homes] = await advance('round', edgeMs);
    const { user, system } = process.cpuUsage(before);
    rounds.push({
      roundMs: performance.now() - startMs,
      coordinatorMs: (user + system) / 1000,
      homesMs: homes.processorMs,
    });
  }
  return rounds.slice(WARM_UP_ROUNDS);
}

async function measure(homeCount: number) {
  const directory = mkdtempSync(join(tmpdir(), 'battery-commons-'));
  const names = Array.from({ length: homeCount }, (_, index) => `home-${index}`);
  const { broker, joinCodes } = await startBroker(directory, names);
  const homes = fork(join(__dirname, 'scale/homes.ts'));
  const ask = async (order) =>
    homes.send(order) && (await once(homes, 'message', { signal: AbortSignal.timeout(300_000) }))[0];
  try {
    const coordinator = await startCoordinator(directory, joinCodes[0], names);
    await ask({ order: 'start', joinCodes: joinCodes.slice(1), startMs: coordinator.clock.nowMs(), pace: PACE });
    const rounds = await playRounds(coordinator, ask);
    await coordinator.stop();
    const [roundMs, coordinatorMs, homesMs] = ['roundMs', 'coordinatorMs', 'homesMs'].map((key) =>
      median(rounds.map((round) => round[key])),
    );
    return {
      homes: homeCount,
      'round, ms': Math.round(roundMs),
      "coordinator's processor, ms": Math.round(coordinatorMs),
      "all homes' processor, ms": Math.round(homesMs),
      'processor per home, ms': +((coordinatorMs + homesMs) / homeCount).toFixed(2),
    };
  } finally {
    homes.disconnect();
    await broker.stop();
    rmSync(directory, { recursive: true, force: true });
  }
}

async function main() {
  const rows = [];
  for (const size of SIZES) rows.push(await measure(size));
  console.table(rows);
}

void main();
