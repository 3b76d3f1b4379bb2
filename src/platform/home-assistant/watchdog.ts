import { type Problem, warning } from '../../common/explanation';
import { SECOND_MS } from '../../common/time';
import { createWatchdogSearch } from './automations';
import { offerBlueprint } from './blueprint';
import { canBeReleased, hasHoldMark, holdMarkOf, MARKS_VARIABLE } from './entity-ids';
import { createHeartbeat, type HeartbeatSettings } from './heartbeat';
import { isAdministrator } from './helpers';
import { createHoldMarks } from './hold-marks';
import type { Coverage, HomeAssistant } from './home-assistant';
import type { WebSocketApi } from './link';
import { notCovered, noWatchdog } from './problems';
import type { Timing } from './timing';
import { readWayBack, WAYS_BACK_VARIABLE, wayBackHelperOf } from './way-back';
import { createWayBackNotes } from './way-back-notes';

export interface WatchdogSettings extends HeartbeatSettings {
  /** The text of our blueprint, to be added to Home Assistant's. */
  blueprint?: string;
}

/** Our side of the watchdog. The other side is the blueprint. */
export interface Watchdog
  extends Pick<HomeAssistant, 'watchdogProblem' | 'markHeld' | 'isMarkedHeld' | 'recordWayBack' | 'wayBackOf'> {
  /** The timer is left to run out: after a redeploy it is renewed in time, and after a stop the watchdog tidies up. */
  stop(): void;
}

/** Two beats in a row may be lost before the timer runs out. */
const BEATS_PER_TIMEOUT = 3;

/** Never runs `task` twice at once. Calls that come meanwhile make it run one more time. */
function oneAtATime(task: () => Promise<unknown>): () => void {
  let requests = 0;
  const run = async (): Promise<void> => {
    while (requests > 0) {
      const served = requests;
      // Each task keeps its own failure for `watchdogProblem`, and the next beat tries again.
      await task().catch(() => {});
      requests -= served;
    }
  };
  return () => {
    if (++requests === 1) void run();
  };
}

export function startWatchdog(link: WebSocketApi, settings: WatchdogSettings, timing: Timing): Watchdog {
  const heartbeat = createHeartbeat(link, settings);
  const marks = createHoldMarks(link, settings.entityId);
  const waysBack = createWayBackNotes(link, settings.entityId);
  const search = createWatchdogSearch(link, settings.entityId);
  let readySinceMs = 0;
  /** Undefined until the first look at the automations, so that a start does not log a false warning. */
  let canMark: boolean | undefined;

  const beat = oneAtATime(heartbeat.beat);
  const look = oneAtATime(async () => {
    const mayCreateHelpers = canMark || (await isAdministrator(link));
    await search.refresh();
    if (link.isReady()) canMark = mayCreateHelpers;
  });
  const tidy = oneAtATime(async () => {
    await Promise.all([marks.repair(), waysBack.repair()]);
    // With a shared heartbeat the holds may be another Node-RED's.
    if (performance.now() - readySinceMs > timing.unclaimedHoldMs && !heartbeat.problem()) {
      await Promise.all([marks.releaseOneUnclaimed(), waysBack.restoreOneUnclaimed()]);
    }
  });

  function renewAll(): void {
    if (!link.isReady()) return;
    beat();
    tidy();
    if (canMark === undefined || search.failure()) look();
  }

  function coverageProblem(
    entityIds: string[],
    { mustBeNamed, mustBeMarked, hasWayBack }: Coverage = {},
  ): Problem | undefined {
    const watchdogs = search.found();
    if (watchdogs.length === 0) return noWatchdog(settings.entityId);
    const isNamed = (word: string): boolean => watchdogs.some((words) => words.has(word));
    const readsHelpers = !mustBeNamed && canMark && isNamed(hasWayBack ? WAYS_BACK_VARIABLE : MARKS_VARIABLE);
    const isCovered = (entityId: string): boolean =>
      (!mustBeMarked && isNamed(entityId)) || (readsHelpers === true && (hasWayBack || canBeReleased(entityId)));
    const gaps = entityIds.filter((entityId) => !isCovered(entityId));
    const isOutdated = hasWayBack && canMark && !mustBeNamed && isNamed(MARKS_VARIABLE);
    if (gaps.length > 0)
      return isOutdated ? warning('watchdog/no-watchdog/outdated', { entityIds: gaps }) : notCovered(gaps);
    const unmarked = canMark && entityIds.find(hasWayBack ? waysBack.hasFailed : marks.hasFailed);
    if (!unmarked) return undefined;
    const mark = (hasWayBack ? wayBackHelperOf : holdMarkOf)(settings.entityId, unmarked);
    return warning('watchdog/hold-unmarked', { entityId: unmarked, mark });
  }

  const beating = setInterval(renewAll, (settings.seconds * SECOND_MS) / BEATS_PER_TIMEOUT);
  link.onAnyState((entityId) => entityId.startsWith('automation.') && look());
  link.onReadyChange(() => {
    readySinceMs = performance.now();
    canMark = undefined;
    renewAll();
    // It is refused to an ordinary user, and `watchdogProblem` then says what is missing.
    if (settings.blueprint) offerBlueprint(link, settings.blueprint).catch(() => {});
  });

  return {
    markHeld: marks.set,
    recordWayBack: waysBack.set,
    wayBackOf: (entityId) => readWayBack(link, settings.entityId, entityId),
    isMarkedHeld: (entityId) => hasHoldMark(link, settings.entityId, entityId),
    watchdogProblem(entityIds, options) {
      // Not having looked yet is no cause for a warning, but nothing may rely on it.
      if (!link.isReady() || canMark === undefined) return options?.mustBeMarked ? notCovered(entityIds) : undefined;
      const failure = search.failure();
      return (
        heartbeat.problem() ??
        (failure ? warning('watchdog/watchdog-unseen', { message: failure }) : coverageProblem(entityIds, options))
      );
    },
    stop: () => clearInterval(beating),
  };
}
