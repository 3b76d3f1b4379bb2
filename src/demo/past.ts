import type { Scenario } from '../backtest/scenario';
import type { WordedProblem } from '../common/explanation';
import { DAY_MS, HOUR_MS, MINUTE_MS, SECOND_MS } from '../common/time';
import type { ManualClock } from '../platform/clock/manual-clock';
import { createInProcessBus } from '../platform/mqtt/in-process-bus';
import type { Pace } from '../platform/services/service';
import { createMemoryDisk, type MemoryDisk } from '../platform/store/memory-disk';
import { DEFAULT_NEIGHBOURHOOD } from '../sharing/protocol/join-code';
import { runHeadless } from '../simulation/headless';
import { type SavedNode, withSettings } from './flow';
import { lapMs } from './replay';
import type { Site } from './site';
import type { SiteFlow } from './site-flow';

/** The past is played coarsely, so that a week takes seconds. */
const PACE: Pace = { tickMs: 15 * MINUTE_MS, replyMs: 5 * MINUTE_MS };
const HOURLY = { 'commons-coordinator': { slotMinutes: 60 }, 'commons-household': { slotMinutes: 60 } };
/** A week for up to twelve homes. More homes get fewer days, so that the demo still opens quickly. */
const MOST_HOME_DAYS = 84;
/** Data that begins at midnight then opens in the morning, just after the last whole hour was booked. */
const MORNING_MS = 7 * HOUR_MS + 5 * MINUTE_MS;
const CLOSING_MS = 15 * SECOND_MS;

/** How much to play before the demo opens. Short data keeps most of itself for the live part. */
export function pastLengthMs(scenario: Scenario): number {
  const days = Math.floor(Math.min(7, MOST_HOME_DAYS / scenario.homes.length, lapMs(scenario) / DAY_MS / 2));
  return days === 0 ? 0 : days * DAY_MS + MORNING_MS;
}

/** Plays the site's flow as fast as it will go, and returns what its nodes saved. */
export async function playPast(
  site: Site,
  { tabs, houseOf }: SiteFlow,
  {
    clock,
    lengthMs,
    onProblem,
  }: { clock: ManualClock; lengthMs: number; onProblem(node: SavedNode, problem: WordedProblem): void },
): Promise<MemoryDisk> {
  const disk = createMemoryDisk();
  const neighbourhood = { id: DEFAULT_NEIGHBOURHOOD, bus: createInProcessBus() };
  const stopSite = site.run(PACE.tickMs);
  let idCount = 0;
  let isOver = false;
  const running = runHeadless(withSettings(tabs.flat(), HOURLY), {
    clock,
    disk,
    pace: PACE,
    timeZone: site.scenario.timeZone,
    newId: () => `past-${++idCount}`,
    connectHomeAssistant: (node) => houseOf(node).connect(),
    connectNeighbourhood: () => neighbourhood,
    displayFor: (node) => ({ send() {}, status() {}, report: (problem) => isOver || onProblem(node, problem) }),
  });
  await clock.advance(lengthMs - CLOSING_MS);
  // Out of reach, what is held stays held, and Node-RED takes the holds over as it would after a restart.
  const houses = [site.building, ...site.homes.map(({ house }) => house)];
  isOver = true;
  for (const house of houses) house.setOnline(false);
  await Promise.all([running.stop(), clock.advance(CLOSING_MS)]);
  for (const house of houses) house.setOnline(true);
  stopSite();
  return disk;
}
