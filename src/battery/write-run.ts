// One attempt at a command: its writes in order, with a pause wherever a step has to read back first.
import { failure, messageOf, type Problem } from '../common/explanation';
import { HomeAssistantError } from '../platform/home-assistant/home-assistant';
import { CommandRefusal, type InverterLink } from './inverter-link';
import { isCallWrite, isSettingWrite, targetOf, type Write } from './logic/commands';
import { callToSet } from './logic/entity-values';
import type { BatteryMode } from './logic/intent';
import { isGated } from './logic/profile';
import { isReadyToSave, readOwnerSetting } from './owner-settings';
import type { ReadBack } from './read-back';
import type { BatteryStore } from './stored';
import type { WriteCounter } from './write-counter';
import { cancelWrites } from './write-plan';
import { notTaken, unavailable } from './write-problems';

export interface WriteRunParts {
  link: InverterLink;
  store: BatteryStore;
  counter: WriteCounter;
  readBack: ReadBack;
  /** The targets of expiring calls that may still be in force. */
  running: Set<string>;
  /** Saves the owner's settings, and tells the watchdog. False if they are not safe on disk. */
  secure(): Promise<boolean>;
}

export interface WriteRunOptions {
  mode: BatteryMode;
  /** It repeats what expires, so settings are written although they are in place, and calls are not counted. */
  isRenewal?: boolean;
}

export interface WriteRun {
  /** Sends what can be sent now. When `isHurried` no step waits for another. */
  advance(isHurried?: boolean): Promise<void>;
  /** The write that keeps the next one waiting. */
  awaited(): Write | undefined;
  isOver(): boolean;
  abandon(): void;
  error(): Problem | undefined;
  hasFailedCall(): boolean;
}

const isUnknownAction = (error: unknown): boolean => error instanceof HomeAssistantError && error.code === 'not_found';

export function startWriteRun(parts: WriteRunParts, writes: Write[], { mode, isRenewal }: WriteRunOptions): WriteRun {
  const { link, store, counter, readBack, running } = parts;
  const isNormal = mode === 'normal';
  const { hold, charge, discharge } = link.modes;
  const doActionsExpire = [...hold, ...charge, ...discharge].every((step) => !step.action || step.expiresAfterMinutes);
  const cancelTargets = cancelWrites(link).map(targetOf);
  const lastCancel = writes.findLast(
    (write) => isCallWrite(write) && !write.renewAfterMs && cancelTargets.includes(targetOf(write)),
  );
  let next = 0;
  let error: Problem | undefined;
  let hasFailedCall = false;

  const isDone = (write: Write): boolean => (isNormal ? readBack.isRestored(write, writes) : readBack.isInPlace(write));

  function awaited(): Write | undefined {
    const write = writes[next];
    if (!write || error) return undefined;
    // Going back, a step that others waited for waits for them in turn.
    const holdsUp = (earlier: Write): boolean | undefined =>
      isNormal && isSettingWrite(earlier) ? write.isAwaited : earlier.isAwaited;
    const earlier = writes.slice(0, next).find((each) => holdsUp(each) && !isDone(each));
    if (earlier || isNormal || !isSettingWrite(write)) return earlier;
    return isGated(link.modes, write.entityId) && !isReadyToSave(link, write.entityId) ? write : undefined;
  }

  /** Saves an owner's setting that could not be read before its turn. */
  async function secure(write: Write): Promise<void> {
    const { ownerSettings } = store.state;
    const isNew = isSettingWrite(write) && !ownerSettings.some(({ entityId }) => entityId === write.entityId);
    if (isNew)
      store.update({ ownerSettings: [...ownerSettings, readOwnerSetting(link, write.entityId, write.isVolatile)] });
    if ((isNew || write === writes[0]) && !(await parts.secure()))
      throw new CommandRefusal(failure('battery/command-not-taken/not-saved', { mode }));
  }

  async function send(write: Write): Promise<void> {
    const entityId = isSettingWrite(write) ? write.entityId : write.call.entityId;
    // Home Assistant answers a call on an unavailable entity with success, and does nothing.
    if (entityId && (link.homeAssistant.state(entityId)?.state ?? 'unavailable') === 'unavailable')
      throw new CommandRefusal(unavailable(mode, entityId));
    if (!write.isVolatile && !(isRenewal && isCallWrite(write))) counter.add();
    if (isSettingWrite(write)) readBack.noteSent(write, isNormal);
    else if (write.renewAfterMs && !isNormal) running.add(targetOf(write));
    // A call may set an entity that is put back after it.
    if (isCallWrite(write) && entityId) readBack.distrust(entityId);
    const call = isSettingWrite(write)
      ? callToSet(write.entityId, write.value, link.quirks.get(write.entityId))
      : write.call;
    // One call may be several writes over a slow serial line.
    await link.homeAssistant.callAction({ ...call, isSlow: true });
    if (write === lastCancel && !error) running.clear();
    if (!isNormal) return;
    const ownerSettings = store.state.ownerSettings.map((each) =>
      each.entityId === entityId && isSettingWrite(write) ? { ...each, isSentBack: true } : each,
    );
    store.update({ ownerSettings });
  }

  function noteFailure(write: Write, cause: unknown): void {
    // An action that does not exist has begun nothing, and what it began earlier ends by itself.
    if (isNormal && isCallWrite(write) && !write.call.entityId && doActionsExpire && isUnknownAction(cause)) return;
    hasFailedCall ||= writes.slice(next - 1, isNormal ? next : undefined).some(isCallWrite);
    if (cause instanceof CommandRefusal) error = cause.problem;
    else if (!isNormal && isUnknownAction(cause))
      error = failure('battery/command-not-taken/no-action', { mode, action: targetOf(write) });
    else error = notTaken(mode, { message: messageOf(cause) });
    // A mode stops at its first failed step. Restoring carries on, since each step helps.
    if (!isNormal) next = writes.length;
  }

  return {
    async advance(isHurried) {
      for (let write = writes[next]; write && (isHurried || !awaited()); write = writes[next]) {
        const turn = ++next;
        try {
          if (!isNormal && !isRenewal) await secure(write);
          if (next === turn && (isRenewal || isCallWrite(write) || !isDone(write))) await send(write);
        } catch (cause) {
          noteFailure(write, cause);
        }
      }
    },
    awaited,
    isOver: () => next >= writes.length,
    abandon() {
      next = Number.POSITIVE_INFINITY;
    },
    error: () => error,
    hasFailedCall: () => hasFailedCall,
  };
}
