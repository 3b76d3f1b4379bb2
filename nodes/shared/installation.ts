import { randomUUID } from 'node:crypto';
import { homedir } from 'node:os';
import { join } from 'node:path';
import type { NodeAPI } from 'node-red';
import type { Clock } from '../../src/platform/clock/clock';
import { systemClock } from '../../src/platform/clock/system-clock';
import { createLocalNeighbourhood } from '../../src/platform/mqtt/in-process-bus';
import { createDirectory } from '../../src/platform/services/directory';
import { paceAt } from '../../src/platform/services/pace';
import type { Host } from '../../src/platform/services/service';
import { createFileDisk } from '../../src/platform/store/file-disk';
import { openStateStore } from '../../src/platform/store/state-store';
import type { StateStore } from '../../src/platform/store/store';

/** `batteryCommons` in Node-RED's settings.js. */
interface InstallationSettings {
  stateDirectory?: string;
  /** For the demo and the tests only. */
  testClock?: Clock & { speed: number };
}

/** What all our nodes in one Node-RED share. */
export interface Installation {
  host: Host;
  trackStop(stopping: Promise<void>): void;
  /** A connection closes only after the services that use it have failed safe. */
  whenServicesStopped(): Promise<void>;
}

export function createInstallation(RED: NodeAPI): Installation {
  const { userDir = join(homedir(), '.node-red'), batteryCommons = {} } = RED.settings as {
    userDir?: string;
    batteryCommons?: InstallationSettings;
  };
  const { stateDirectory = join(userDir, 'battery-commons'), testClock } = batteryCommons;
  const stops = new Set<Promise<void>>();
  let store: StateStore | undefined;
  return {
    host: {
      clock: testClock ?? systemClock,
      pace: paceAt(testClock?.speed ?? 1),
      // Opened on first use, so that merely installing the package writes and locks nothing.
      get store() {
        store ??= openStateStore(createFileDisk(stateDirectory));
        return store;
      },
      directory: createDirectory(),
      localNeighbourhood: createLocalNeighbourhood(),
      timeZone: Intl.DateTimeFormat().resolvedOptions().timeZone,
      newId: () => randomUUID().replaceAll('-', '').slice(0, 16),
    },
    trackStop(stopping) {
      stops.add(stopping);
      void stopping.finally(() => stops.delete(stopping));
    },
    async whenServicesStopped() {
      // Node-RED closes a flow's nodes in one go, so the others may not have been told yet.
      await new Promise(setImmediate);
      await Promise.all(stops);
    },
  };
}
