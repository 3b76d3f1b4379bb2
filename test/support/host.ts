import { ENGLISH } from '../../src/common/sentences/format';
import { createManualClock } from '../../src/platform/clock/manual-clock';
import { createInProcessBus } from '../../src/platform/mqtt/in-process-bus';
import { createDirectory } from '../../src/platform/services/directory';
import { REAL_TIME_PACE } from '../../src/platform/services/service';
import { parseSettings } from '../../src/platform/services/settings';
import { createMemoryDisk } from '../../src/platform/store/memory-disk';
import { openStateStore } from '../../src/platform/store/state-store';

let idCount = 0;

/** A machine on the manual clock. Pass an earlier host's `clock` and `disk` to restart it. */
export function createTestHost({
  start = '2026-06-01T00:00:00Z',
  clock = createManualClock(Date.parse(start)),
  disk = createMemoryDisk(),
  pace = REAL_TIME_PACE,
  timeZone = 'UTC',
} = {}) {
  return {
    clock,
    disk,
    pace,
    timeZone,
    store: openStateStore(disk),
    directory: createDirectory(),
    localNeighbourhood: { id: 'local', bus: createInProcessBus() },
    newId: () => `id-${++idCount}`,
  };
}

/** Keeps what a service says. An error that escapes the service fails the test. */
export function createRecordingOutlet() {
  const outlet = {
    messages: [] as any[],
    text: '',
    problems: [] as any[],
    send: (message) => void outlet.messages.push(message),
    format: () => ENGLISH,
    show(text, problems) {
      outlet.text = text;
      outlet.problems = problems;
    },
    fail(error) {
      throw error;
    },
  };
  return outlet;
}

/** Starts a service from settings as a flow saves them. */
export function startService(definition, saved, context) {
  const outlet = createRecordingOutlet();
  const nodeId = saved.id ?? `${definition.type}-${++idCount}`;
  const service = definition.start(parseSettings(definition.settings, saved), { nodeId, outlet, ...context });
  return { ...service, nodeId, outlet };
}
