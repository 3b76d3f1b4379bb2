// Carries commands to the inverter through Home Assistant, reads them back, and puts the owner's settings back.

import { failure, InputError, messageOf, type Problem } from '../common/explanation';
import { HOUR_MS, MINUTE_MS } from '../common/time';
import type { ServiceContext } from '../platform/services/service';
import { callToSet, type InverterCommand, type Write } from './logic/commands';
import { createReadBack } from './read-back';
import type { BatteryStore } from './stored';
import type { WriteCounter } from './write-counter';
import {
  type InverterLink,
  isCallWrite,
  isSettingWrite,
  NORMAL,
  newOwnerSettings,
  type SettingWrite,
  writesToMode,
  writesToNormal,
} from './write-plan';

/** Some integrations poll their inverter only once a minute. */
const READ_BACK_MS = 90_000;
const MAX_ATTEMPTS = 3;

export interface Inverter {
  /** The stored writes of the command and of the way back from it. Throws an `InputError` if it cannot be given. */
  costOf(command: InverterCommand): number;
  /** Starts writing, and returns at once. */
  command(command: InverterCommand): void;
  /** Reads back, tries again, and renews what expires. */
  tick(): void;
  /** After a reconnect: the watchdog or a restart may have undone anything. */
  recheck(): void;
  /** Why the present command does not stick. It is then no use waiting for it. */
  failure(): Problem | undefined;
  /** Waits for the way back to be written. What is not seen to be restored is left for the next start. */
  finish(): Promise<void>;
}

type Detail = { entityId?: string; shown?: string; wanted?: string | number; message?: string };

const notTaken = (mode: string, detail: Detail): Problem =>
  failure(mode === 'normal' ? 'battery/normal-not-restored' : 'battery/command-not-taken', { mode, ...detail });
const unavailable = (mode: string, entityId: string): Problem =>
  failure(mode === 'normal' ? 'battery/normal-not-restored/unavailable' : 'battery/command-not-taken/unavailable', {
    mode,
    entityId,
  });

export function createInverter(
  context: ServiceContext,
  link: InverterLink,
  store: BatteryStore,
  counter: WriteCounter,
): Inverter {
  const { clock, pace } = context.host;
  const { state } = store;
  const readBackMs = Math.max(READ_BACK_MS, 2 * pace.replyMs);
  const readBack = createReadBack(link);
  let target = NORMAL;
  let writes: Write[] = writesToNormal(link, state.ownerSettings);
  /** After a crash nothing is known to be in place. */
  let areCallsDue = state.isCommanded;
  let attempts = 0;
  let checkAtMs = 0;
  let renewAtMs = Number.POSITIVE_INFINITY;
  let lastError: Problem | undefined;
  let problem: Problem | undefined;
  let queue: Promise<void> = Promise.resolve();
  let queued = 0;

  function unconfirmed(): SettingWrite[] {
    const settings = writes.filter(isSettingWrite);
    const isDone = target.mode === 'normal' ? readBack.isRestored : readBack.isInPlace;
    return settings.filter((write) => !isDone(write, settings));
  }

  async function send(write: Write, isCounted: boolean): Promise<void> {
    const entityId = isSettingWrite(write) ? write.entityId : write.call.entityId;
    // Home Assistant answers a call on an unavailable entity with success, and does nothing.
    if (entityId && (link.homeAssistant.state(entityId)?.state ?? 'unavailable') === 'unavailable') {
      lastError = unavailable(target.mode, entityId);
      return;
    }
    if (isCounted && !write.isVolatile) counter.add();
    if (isSettingWrite(write)) readBack.noteSent(write, target.mode === 'normal');
    await link.homeAssistant.callAction(isSettingWrite(write) ? callToSet(write.entityId, write.value) : write.call);
  }

  async function sendAll(chosen: Write[], isCounted: boolean): Promise<void> {
    const command = target;
    const isNormal = command.mode === 'normal';
    lastError = undefined;
    if (!isNormal && !(await store.save()))
      lastError = failure('battery/command-not-taken/not-saved', { mode: command.mode });
    for (const write of chosen) {
      // A mode stops at its first failed step. Restoring carries on, since each step helps.
      if (target !== command || (lastError !== undefined && !isNormal)) break;
      if (isSettingWrite(write) && !unconfirmed().includes(write)) continue;
      await send(write, isCounted).catch((error) => {
        lastError = notTaken(command.mode, { message: messageOf(error) });
      });
    }
    if (target !== command) return;
    areCallsDue = lastError !== undefined && writes.some(isCallWrite);
    const lifeMs = Math.min(
      ...writes.filter(isCallWrite).map(({ expiresAfterMs }) => expiresAfterMs ?? Number.POSITIVE_INFINITY),
    );
    renewAtMs = clock.nowMs() + lifeMs / 2;
    // Restoring is retried without limit, so the pauses grow.
    checkAtMs =
      clock.nowMs() + Math.min(HOUR_MS, readBackMs + (isNormal ? (2 ** Math.min(attempts - 1, 6) - 1) * MINUTE_MS : 0));
    await store.save();
  }

  function enqueue(job: () => Promise<void>): void {
    queued++;
    queue = queue
      .then(job)
      .catch(context.outlet.fail)
      .finally(() => queued--);
  }

  function attempt(): void {
    attempts++;
    const [command, chosen] = [target, writes];
    enqueue(async () => (target === command ? sendAll(chosen, true) : undefined));
  }

  function confirmNormal(): void {
    store.update({ isCommanded: false, ownerSettings: [] });
    readBack.forget();
    writes = [];
    void store.save();
  }

  function tick(): void {
    if (queued > 0 || !state.isCommanded || !link.homeAssistant.isReady()) return;
    const [missing] = unconfirmed();
    if (!missing && !areCallsDue) {
      problem = undefined;
      if (target.mode === 'normal' && clock.nowMs() >= checkAtMs) confirmNormal();
      const renewals = writes.filter((write) => isCallWrite(write) && write.expiresAfterMs);
      if (target.mode !== 'normal' && clock.nowMs() >= renewAtMs) enqueue(() => sendAll(renewals, false));
      return;
    }
    if (clock.nowMs() < checkAtMs) return;
    const isSpent =
      target.mode !== 'normal' && (attempts >= MAX_ATTEMPTS || (counter.left() <= 0 && !missing?.isVolatile));
    if (isSpent || (target.mode === 'normal' && attempts > 0)) {
      const shown = missing && link.homeAssistant.state(missing.entityId)?.state;
      problem = lastError ?? notTaken(target.mode, { entityId: missing?.entityId, shown, wanted: missing?.value });
    }
    if (!isSpent) attempt();
  }

  function plan(command: InverterCommand): { planned: Write[]; ownerSettings: typeof state.ownerSettings } {
    if (command.mode === 'normal')
      return { planned: writesToNormal(link, state.ownerSettings), ownerSettings: state.ownerSettings };
    if (!link.homeAssistant.isReady()) throw new InputError('Home Assistant is not connected.');
    const planned = writesToMode(link, command, writes, state.ownerSettings);
    return {
      planned,
      ownerSettings: [...state.ownerSettings, ...newOwnerSettings(link, planned, state.ownerSettings)],
    };
  }

  return {
    costOf(command) {
      const { planned, ownerSettings } = plan(command);
      const due = planned.filter((write) => isCallWrite(write) || !readBack.isInPlace(write));
      return [...due, ...writesToNormal(link, ownerSettings)].filter((write) => !write.isVolatile).length;
    },
    command(command) {
      if (command.mode === 'normal' && !state.isCommanded) return;
      // The owner may have changed a restored setting, so it is saved anew.
      if (target.mode === 'normal' && queued === 0 && !areCallsDue && unconfirmed().length === 0)
        store.update({ ownerSettings: [] });
      const { planned, ownerSettings } = plan(command);
      store.update({ isCommanded: true, ownerSettings });
      [target, writes, attempts, problem, checkAtMs] = [{ ...command }, planned, 0, undefined, 0];
      areCallsDue = writes.some(isCallWrite);
      if (link.homeAssistant.isReady()) attempt();
    },
    tick,
    recheck() {
      [attempts, checkAtMs] = [0, 0];
      areCallsDue = state.isCommanded && writes.some(isCallWrite);
    },
    failure: () => problem,
    async finish() {
      await queue;
      const isRestored = (): boolean => !areCallsDue && unconfirmed().length === 0;
      if (!state.isCommanded) return;
      if (!link.homeAssistant.isReady()) {
        problem = failure('battery/normal-not-restored/disconnected');
        return;
      }
      if (!isRestored() && checkAtMs < clock.nowMs()) attempt();
      await queue;
      if (isRestored()) confirmNormal();
    },
  };
}
