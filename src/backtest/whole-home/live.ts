// Plays a scenario through the production services, on a manual clock.
import { InputError, type WordedProblem } from '../../common/explanation';
import { DAY_MS, MINUTE_MS } from '../../common/time';
import type { Undo } from '../../platform/clock/clock';
import { createManualClock } from '../../platform/clock/manual-clock';
import { REAL_TIME_PACE } from '../../platform/services/service';
import { createMemoryDisk } from '../../platform/store/memory-disk';
import { runHeadless } from '../../simulation/headless';
import type { OnProgress } from '../backtest';
import type { Rules } from '../replay';
import type { Scenario } from '../scenario';
import { openBooks } from './books';
import { flowOf } from './flow';
import type { LiveRun } from './result';
import { createSimulatedSite } from './site';
import { wireSite } from './wiring';

/** The services also react to each change of a reading, so a finer tick costs time and hardly moves the result. */
export const TICK_MS = 5 * MINUTE_MS;

export interface LiveOptions {
  onProgress?: OnProgress | undefined;
  /** Must divide five minutes. */
  tickMs?: number;
}

/** A node that is out of service would make the result that of doing nothing. */
function checkRunning(problems: Iterable<WordedProblem>): void {
  for (const { code, cause } of problems) {
    if (code === 'bad-settings') throw new InputError(`The scenario asks for more than the nodes take. ${cause}`);
    if (code === 'internal-error') throw new Error(cause);
  }
}

export async function playLive(scenario: Scenario, rules: Rules, options: LiveOptions = {}): Promise<LiveRun> {
  const { onProgress, tickMs = TICK_MS } = options;
  const site = createSimulatedSite(scenario);
  const books = openBooks(scenario, site);
  const { startMs, endMs } = site.period;
  const clock = createManualClock(startMs);
  const problems = new Map<string, LiveRun['problems'][number]>();
  let [writeCount, idCount] = [0, 0];
  let cancelStep: Undo | undefined;
  const wiring = wireSite(scenario, site, clock, (isToInverter) => {
    if (isToInverter) writeCount++;
    queueMicrotask(step);
  });

  function step(): void {
    const nowMs = clock.nowMs();
    books.advance(nowMs);
    cancelStep?.();
    if (nowMs >= endMs) return;
    wiring.refresh(tickMs);
    const delayMs = site.nextChangeMs() - nowMs;
    if (delayMs < tickMs - ((nowMs - startMs) % tickMs)) cancelStep = clock.after(delayMs, step);
  }

  /** Its timer is always older than the services', so the sensors are up to date when they look. */
  function tick(): void {
    clock.after(tickMs, tick);
    step();
  }

  tick();
  runHeadless(flowOf(scenario, site, rules), {
    clock,
    pace: { ...REAL_TIME_PACE, tickMs },
    disk: createMemoryDisk(),
    forgetsState: true,
    timeZone: scenario.timeZone,
    newId: () => `backtest-${++idCount}`,
    connectHomeAssistant: ({ id }) => wiring.houses.get(id)?.connect(),
    connectNeighbourhood: () => undefined,
    displayFor: ({ type }) => ({
      status() {},
      send({ topic, payload }) {
        if (type === 'commons-coordinator' && topic === 'slot')
          books.storedValuePerKwh = (payload as { storedValuePerKwh?: number }).storedValuePerKwh;
      },
      report(problem) {
        const first = problems.get(problem.code) ?? { ...problem, count: 0 };
        problems.set(problem.code, { ...first, count: first.count + 1 });
      },
    }),
  });
  // The services stop short of the end, where the prices may have run out.
  while (clock.nowMs() < endMs - 1) {
    checkRunning(problems.values());
    await clock.advance(Math.min(DAY_MS, endMs - 1 - clock.nowMs()));
    onProgress?.((clock.nowMs() + 1 - startMs) / (endMs - startMs));
  }
  checkRunning(problems.values());
  books.advance(endMs);
  const inverterWritesPerDay = (writeCount * DAY_MS) / (endMs - startMs);
  return { ...books.result(), inverterWritesPerDay, problems: [...problems.values()] };
}
