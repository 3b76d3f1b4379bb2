// One computer that runs a flow, with its own clock, disk, broker connection and Home Assistant.

import type { Slot } from '../../../src/common/time';
import { createMemoryDisk } from '../../../src/platform/store/memory-disk';
import { runHeadless } from '../../../src/simulation/headless';
import { addSimulatedWatchdog } from './watchdog';

export const NEIGHBOURHOOD_ID = 'street';

export interface Outage extends Slot {
  cause: 'down' | 'no Home Assistant' | 'wrong clock' | 'full disk';
}

/** A crash ends the process in the middle of the operation, so that its promise never settles. */
function dyingWith(disk, die: () => void) {
  const change =
    (name) =>
    (...values) =>
      disk[name](...values).catch((error) => {
        if (!disk.hasCrashed()) throw error;
        die();
        return new Promise(() => {});
      });
  return {
    ...disk,
    ...Object.fromEntries(['write', 'append', 'rename', 'remove'].map((name) => [name, change(name)])),
  };
}

export function createMachine({ name, flow, house, clock, pace, network, onEvent }) {
  const outages: Outage[] = [];
  const statuses = new Map();
  const watchdog = addSimulatedWatchdog(house, () => running !== undefined);
  let disk = createMemoryDisk();
  let idCount = 0;
  let running;
  let endDowntime = () => {};

  /** Returns what ends it. */
  function noteOutage(cause: Outage['cause']) {
    const outage = { cause, startMs: clock.nowMs(), endMs: Number.POSITIVE_INFINITY };
    outages.push(outage);
    return () => {
      outage.endMs = Math.min(outage.endMs, clock.nowMs());
    };
  }

  function start(): void {
    const bus = network.connect(name);
    const homeAssistant = watchdog.connect();
    const process = { bus, homeAssistant, flow: undefined, restartAfterMs: 0 };
    const whileAlive =
      (callback) =>
      (...values) =>
        running === process && callback(...values);
    running = process;
    endDowntime();
    process.flow = runHeadless(flow, {
      clock: {
        nowMs: () => clock.nowMs() + machine.aheadMs,
        steadyMs: clock.nowMs,
        after: (delayMs, callback) => clock.after(delayMs, whileAlive(callback)),
      },
      pace,
      disk: dyingWith(
        disk,
        whileAlive(() => {
          onEvent({ machineName: name, text: 'crashed in a write', isTornWrite: true });
          crash(process.restartAfterMs);
        }),
      ),
      timeZone: 'UTC',
      newId: () => `${name}-${++idCount}`,
      connectHomeAssistant: () => homeAssistant,
      connectNeighbourhood: () => ({ id: NEIGHBOURHOOD_ID, bus }),
      displayFor: (node) => ({
        send: whileAlive(({ topic, reason }) => onEvent({ machineName: name, text: `${topic}: ${reason.text}` })),
        status: whileAlive((status) => statuses.set(node.name, status)),
        report: whileAlive((problem) =>
          onEvent({ machineName: name, text: `${node.name}: ${problem.cause}`, problem }),
        ),
      }),
    });
  }

  /** No service hears of it. */
  function crash(restartAfterMs?: number): void {
    if (!running) return;
    running.bus.close();
    running.homeAssistant.close();
    running = undefined;
    disk = disk.restart();
    endDowntime = noteOutage('down');
    watchdog.look();
    if (restartAfterMs !== undefined) clock.after(restartAfterMs, start);
  }

  const machine = {
    name,
    house,
    outages,
    /** The latest of each node. */
    statuses,
    aheadMs: 0,
    /** Each setting of its clock, and how far that moved it. */
    clockSteps: [] as (Slot & { sizeMs: number })[],
    setClock(aheadMs: number): void {
      const sizeMs = Math.abs(aheadMs - machine.aheadMs);
      machine.clockSteps.push({ startMs: clock.nowMs(), endMs: clock.nowMs(), sizeMs });
      machine.aheadMs = aheadMs;
    },
    disk: () => disk,
    noteOutage,
    start,
    crash,
    /** Crashes in one of its next disk operations, or after `latestMs` if there are too few. */
    crashInWrite({ operationCount, tornShare, latestMs, restartAfterMs }): void {
      const doomed = running;
      if (!doomed) return;
      doomed.restartAfterMs = restartAfterMs;
      disk.crashAfter(operationCount, tornShare);
      clock.after(latestMs, () => running === doomed && crash(restartAfterMs));
    },
    /** An orderly stop, which needs the clock to run on. */
    async stop(restartAfterMs?: number): Promise<void> {
      const stopping = running;
      const endStopping = noteOutage('down');
      clock.after(15_000, endStopping);
      await stopping?.flow.stop();
      if (running === stopping) crash(restartAfterMs);
    },
  };
  return machine;
}

export type Machine = ReturnType<typeof createMachine>;
