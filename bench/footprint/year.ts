import { sum } from '../../src/common/numbers';
import { DAY_MS, MINUTE_MS } from '../../src/common/time';
import { createManualClock } from '../../src/platform/clock/manual-clock';
import { createInProcessBus } from '../../src/platform/mqtt/in-process-bus';
import { createMemoryDisk } from '../../src/platform/store/memory-disk';
import { createStreet, runTab, START_MS, STEP_MS } from './street';

const PACE = { tickMs: STEP_MS, replyMs: 2 * MINUTE_MS };
const LOOKS = [0.04, 0.125, 0.25, 0.5, 0.75, 1];

/** The heap holds the coordinator and the simulated devices too. */
export async function measureYear(dayCount: number) {
  const clock = createManualClock(START_MS);
  const { site, house, building, home } = createStreet(clock);
  const neighbourhood = { id: 'commons', bus: createInProcessBus() };
  const [ledgerDisk, homeDisk] = [createMemoryDisk(), createMemoryDisk()];
  const counts: Record<string, number> = {};
  runTab(building, { house: site.building, neighbourhood, pace: PACE, disk: ledgerDisk });
  runTab(home, { house, neighbourhood, pace: PACE, disk: homeDisk, counts });
  const rows = [];
  for (const day of LOOKS.map((share) => Math.ceil(share * dayCount))) {
    await clock.advance(START_MS + day * DAY_MS - clock.nowMs());
    // A real ledger is not in memory.
    const segments = [...ledgerDisk.files.keys()].filter((path) => path.endsWith('.jsonl')).sort();
    for (const path of segments.slice(0, -2)) ledgerDisk.files.delete(path);
    // Nor is the simulated Home Assistant's record of what it was told.
    for (const { calls, events } of [house, site.building]) for (const log of [calls, events]) log.length = 0;
    globalThis.gc();
    rows.push({
      day,
      'heap, MiB': +(process.memoryUsage().heapUsed / 2 ** 20).toFixed(1),
      "the home's files, KiB": Math.round(sum([...homeDisk.files.values()].map((text) => text.length)) / 1024),
      bookings: counts.booking,
      decisions: counts.decision,
    });
  }
  return rows;
}
