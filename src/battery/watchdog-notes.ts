// Tells the watchdog how to undo each change, for when Node-RED is not there to do it.
import type { Problem } from '../common/explanation';
import type { InverterLink } from './inverter-link';
import { isSetting, isSettingWrite, targetOf } from './logic/commands';
import { type ActionCall, callToSet } from './logic/entity-values';
import type { OwnerSetting } from './stored';
import { cancelWrites, writesToNormal } from './write-plan';

/** Higher ranks are for loads, which the watchdog starts one at a time. */
const LAST_RANK = 99;

export interface WatchdogNotes {
  /** Before a change. What is no longer among the saved settings is struck off. */
  record(saved: OwnerSetting[]): Promise<void>;
  clear(): Promise<void>;
  /** A warning until a watchdog covers all that the modes change. */
  problem(): Problem | undefined;
}

export function createWatchdogNotes(link: InverterLink, savedAtStart: OwnerSetting[]): WatchdogNotes {
  const { homeAssistant, modes, quirks } = link;
  const steps = [...modes.hold, ...modes.charge, ...modes.discharge];
  // A call that expires needs no counterpart, unless its entity shows that it is still running.
  const isLasting = steps.some((step) => !isSetting(step) && !step.expiresAfterMinutes);
  const cancels = cancelWrites(link).filter(({ shows }) => isLasting || shows !== undefined);
  // The watchdog takes from a note only an entity's own actions. Any other must stand in its automation.
  const isOwn = ({ action, entityId }: ActionCall): boolean => action.split('.')[0] === entityId?.split('.')[0];
  const noted = cancels.filter(({ call }) => isOwn(call)).map(targetOf);
  const named = cancels.filter(({ call }) => !isOwn(call)).map(targetOf);
  const changed = [...new Set([...steps.filter(isSetting).map(({ entity = '' }) => entity), ...noted])];
  let recorded = [...savedAtStart.map(({ entityId }) => entityId), ...noted];

  async function replaceWith(calls: ActionCall[]): Promise<void> {
    const earlier = recorded;
    recorded = calls.map(({ entityId = '' }) => entityId);
    await Promise.all([
      ...earlier
        .filter((entityId) => !recorded.includes(entityId))
        .map((entityId) => homeAssistant.recordWayBack(entityId, undefined)),
      ...calls.map(({ entityId = '', action, data }, rank) =>
        homeAssistant.recordWayBack(entityId, { action, data, rank: Math.min(rank, LAST_RANK) }),
      ),
    ]);
  }

  return {
    record: (saved) =>
      replaceWith(
        writesToNormal(link, saved).flatMap((write) => {
          if (isSettingWrite(write)) return [callToSet(write.entityId, write.value, quirks.get(write.entityId))];
          return noted.includes(targetOf(write)) ? [write.call] : [];
        }),
      ),
    clear: () => replaceWith([]),
    problem: () =>
      (changed.length > 0 ? homeAssistant.watchdogProblem(changed, { hasWayBack: true }) : undefined) ??
      (named.length > 0 ? homeAssistant.watchdogProblem(named, { mustBeNamed: true }) : undefined),
  };
}
