// Two Node-RED processes and Mosquitto, joined by join codes. Each is killed in turn, with nothing closed or flushed.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it, onTestFinished } from 'vitest';
import { connectNeighbourhood } from '../../nodes/neighbourhood/connect';
import { command as invite } from '../../src/cli/commands/invite';
import { command as verify } from '../../src/cli/commands/verify';
import { sum } from '../../src/common/numbers';
import { HOUR_MS, MINUTE_MS, slotAt } from '../../src/common/time';
import { withSettings } from '../../src/demo/flow';
import { generatedPlan } from '../../src/demo/plans';
import { serveFlow } from '../../src/demo/serve-flow';
import { createSite } from '../../src/demo/site';
import { flowFor } from '../../src/demo/site-flow';
import { createReadOnlyDisk } from '../../src/platform/store/file-disk';
import { homeIdIn, homeTopic } from '../../src/sharing/protocol/topics';
import { runCommand, scratchDirectory } from '../support/command-line';
import { freePort, startMosquitto } from '../support/mosquitto';
import { createHeldClock, startNodeRed, until } from '../support/node-red';
import { readLedger } from '../support/simulator/ledger-checks';
import { NEIGHBOURHOOD_ID } from '../support/simulator/machine';

const SPEED = 900;
const SLOT_MS = 15 * MINUTE_MS;
const HOMES = ['flat-1', 'flat-2'];

async function startBroker() {
  const directory = scratchDirectory();
  const [passwordFile, aclFile, port] = [join(directory, 'passwd'), join(directory, 'acl'), await freePort()];
  const flags = ['--password-file', passwordFile, '--acl-file', aclFile, '--broker', `mqtt://127.0.0.1:${port}`];
  const codes: string[] = [];
  for (const who of ['--coordinator', 'Flat 1', 'Flat 2'])
    codes.push((await runCommand(invite, ...flags, '--neighbourhood', NEIGHBOURHOOD_ID, who)).out);
  const broker = await startMosquitto({ passwordFile, aclFile, port });
  onTestFinished(broker.stop);
  return { broker, codes };
}

/** Each tab's neighbourhood node gets a join code, and no other setting. */
async function startProcess(tabs, codes, { houseOf }, clock) {
  const counters = { gridEntity: 'sensor.grid_import', gridExportEntity: 'sensor.grid_export' };
  const served = await serveFlow(withSettings(tabs.flat(), { 'commons-household': counters }), '', houseOf);
  onTestFinished(served.close);
  for (const [index, tab] of tabs.entries())
    served.credentials[tab.find(({ type }) => type === 'commons-neighbourhood').id] = { joinCode: codes[index] };
  const nodeRed = await startNodeRed({ flow: served.flow, credentials: served.credentials, clock });
  onTestFinished(nodeRed.close);
  const ids = served.flow.filter(({ type }) => /household|coordinator/.test(type)).map(({ id }) => id);
  const untilGreen = () => nodeRed.until('green nodes', () => ids.every((id) => nodeRed.status(id)?.fill === 'green'));
  return { ...nodeRed, untilGreen };
}

/** Hears a home's reports as the coordinator does, and its receipts as the home does. */
function listen(joinCode, kind, listener) {
  const { neighbourhood, close } = connectNeighbourhood({}, { joinCode }, undefined, console.error);
  onTestFinished(close);
  neighbourhood.bus.subscribe(homeTopic(NEIGHBOURHOOD_ID, neighbourhood.memberId ?? '+', kind), listener);
}

async function startStreet() {
  const { scenario } = generatedPlan(2);
  const clock = createHeldClock(scenario.startMs + 17 * HOUR_MS, SPEED);
  onTestFinished(clock.stop);
  const site = createSite({ scenario, appliances: [['water-heater'], []] }, clock);
  const stopSite = site.run(MINUTE_MS);
  onTestFinished(stopSite);
  const { broker, codes } = await startBroker();
  const flow = flowFor(site);
  const [building, first, second] = flow.tabs;
  const coordinator = await startProcess([building, second], [codes[0], codes[2]], flow, clock);
  const household = await startProcess([first], [codes[1]], flow, clock);
  // The counters must have been read once before they move.
  await until('both meters to be read', async () => {
    const statuses = await Promise.all(
      [coordinator, household].map((each) => each.getJson('/battery-commons/api/status')),
    );
    // The heater is deployed an hour before its deadline, and rightly says that it is late.
    return statuses.every(({ problems }) => problems.every(({ code }) => code === 'deadline-missed'));
  });
  return { clock, site, stopSite, broker, codes, coordinator, household };
}

it('loses no booked entry and books none twice when the coordinator, a household or the broker is killed', async () => {
  const { clock, site, stopSite, broker, codes, coordinator, household } = await startStreet();
  const receipts = new Map(HOMES.map((id) => [id, []]));
  for (const code of codes.slice(1))
    listen(code, 'receipt', (topic, payload) => receipts.get(homeIdIn(topic)).push(...JSON.parse(payload).lines));
  let onReport = () => {};
  listen(codes[0], 'report', () => onReport());

  const ledgerDirectory = join(coordinator.stateDirectory, `ledger-${NEIGHBOURHOOD_ID}`);
  const ledgerText = () =>
    readdirSync(ledgerDirectory)
      .sort()
      .map((name) => readFileSync(join(ledgerDirectory, name), 'utf8'))
      .join('');
  const untilTime = (timeMs) => until('the clock', () => clock.nowMs() >= timeMs);
  const untilBookedFrom = (timeMs) =>
    coordinator.until(
      'receipts for both homes',
      () => HOMES.every((id) => receipts.get(id).at(-1)?.startMs >= timeMs),
      120_000,
    );
  const moments = {
    midSlot: () => untilTime(slotAt(clock.nowMs(), SLOT_MS).endMs + SLOT_MS / 3),
    whileBooking: () =>
      new Promise<void>((resolve) => {
        onReport = resolve;
      }),
  };

  clock.release();
  await untilBookedFrom(clock.nowMs());
  for (const victim of [coordinator, household, broker]) {
    for (const moment of Object.values(moments)) {
      await moment();
      await victim.kill();
      const booked = ledgerText();
      await untilTime(clock.nowMs() + 2 * SLOT_MS);
      await victim.restart();
      await untilBookedFrom(clock.nowMs());
      expect(ledgerText().slice(0, booked.length)).toBe(booked);
    }
  }
  stopSite();
  await untilBookedFrom(clock.nowMs());
  for (const nodeRed of [coordinator, household]) await nodeRed.untilGreen();
  await coordinator.stop();

  const { statement, entries } = await readLedger(createReadOnlyDisk(coordinator.stateDirectory));
  for (const [index, id] of HOMES.entries()) {
    const { meter } = site.homes[index];
    const { importKwh, exportKwh } = statement.homes.find((home) => home.id === id);
    expect(meter.importKwh + meter.exportKwh).toBeGreaterThan(1);
    expect([importKwh, exportKwh]).toEqual([expect.closeTo(meter.importKwh, 2), expect.closeTo(meter.exportKwh, 2)]);
    const lines = receipts.get(id);
    expect(lines.filter((line, at) => line.startMs < lines[at - 1]?.endMs)).toEqual([]);
    expect(lines.some(({ isEstimated }) => isEstimated)).toBe(true);
    for (const line of lines) {
      const within = entries.filter(({ startMs, endMs }) => startMs >= line.startMs && endMs <= line.endMs);
      expect(sum(within.map(({ homes }) => homes.get(id)?.importWh ?? 0))).toBe(line.importWh);
    }
  }
  expect(await runCommand(verify, coordinator.userDirectory)).toMatchObject({ exitCode: 0, err: '' });
});
