// Carries commands to the inverter through Home Assistant, reads them back, and puts the owner's settings back.

import { InputError, messageOf, type Problem } from '../common/explanation';
import { HOUR_MS, MINUTE_MS } from '../common/time';
import type { ServiceContext } from '../platform/services/service';
import { type Command, callToSet, type Write } from './logic/commands';
import { createReadBack } from './read-back';
import type { Memory } from './stored';
import type { WriteCounter } from './write-counter';
import {
  isCallWrite,
  isSettingWrite,
  NORMAL,
  newOwnerSettings,
  type SettingWrite,
  type Wiring,
  writesToMode,
  writesToNormal,
} from './write-plan';

/** Some integrations poll their inverter only once a minute. */
const READ_BACK_MS = 90_000;
const MAX_ATTEMPTS = 3;

export interface Inverter {
  /** The stored writes of the command and of the way back from it. Throws an `InputError` if it cannot be given. */
  costOf(command: Command): number;
  /** Starts writing, and returns at once. */
  command(command: Command): void;
  /** Reads back, tries again, and renews what expires. */
  tend(): void;
  /** After a reconnect: the watchdog or a restart may have undone anything. */
  doubt(): void;
  /** Why the present command does not stick. It is then no use waiting for it. */
  failure(): Problem | undefined;
  /** Waits for the way back to be written. What is not seen to be restored is left for the next start. */
  finish(): Promise<void>;
}

function notTaken(command: Command, detail: string): Problem {
  const isNormal = command.mode === 'normal';
  return {
    code: isNormal ? 'normal-not-restored' : 'command-not-taken',
    severity: 'error',
    status: isNormal ? 'not back to normal' : 'command not taken',
    cause: `The inverter did not take the mode "${command.mode}": ${detail}`,
    cure: isNormal
      ? 'Check its integration, or put its settings back by hand. It is tried again meanwhile.'
      : 'Check that its integration may write, and that nothing else controls it.',
  };
}

export function createInverter(
  context: ServiceContext,
  wiring: Wiring,
  memory: Memory,
  counter: WriteCounter,
): Inverter {
  const { clock, pace } = context.host;
  const { state } = memory;
  const readBackMs = Math.max(READ_BACK_MS, 2 * pace.replyMs);
  const readBack = createReadBack(wiring);
  let target = NORMAL;
  let writes: Write[] = writesToNormal(wiring, state.ownerSettings);
  /** After a crash nothing is known to be in place. */
  let areCallsDue = state.isCommanded;
  let attempts = 0;
  let checkAtMs = 0;
  let renewAtMs = Number.POSITIVE_INFINITY;
  let lastError: string | undefined;
  let failure: Problem | undefined;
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
    if (entityId && (wiring.homeAssistant.state(entityId)?.state ?? 'unavailable') === 'unavailable')
      throw new Error(`${entityId} is unavailable.`);
    if (isCounted && !write.isVolatile) counter.add();
    if (isSettingWrite(write)) readBack.noteSent(write, target.mode === 'normal');
    await wiring.homeAssistant.callAction(isSettingWrite(write) ? callToSet(write.entityId, write.value) : write.call);
  }

  async function sendAll(chosen: Write[], isCounted: boolean): Promise<void> {
    const command = target;
    const isNormal = command.mode === 'normal';
    lastError = undefined;
    if (!isNormal && !(await memory.save())) lastError = "the owner's settings could not be saved first.";
    for (const write of chosen) {
      // Half a command is worse than none, but on the way back every step counts.
      if (target !== command || (lastError !== undefined && !isNormal)) break;
      if (isSettingWrite(write) && !unconfirmed().includes(write)) continue;
      await send(write, isCounted).catch((error) => {
        lastError = messageOf(error);
      });
    }
    if (target !== command) return;
    areCallsDue = lastError !== undefined && writes.some(isCallWrite);
    const lifeMs = Math.min(
      ...writes.filter(isCallWrite).map(({ expiresAfterMs }) => expiresAfterMs ?? Number.POSITIVE_INFINITY),
    );
    renewAtMs = clock.nowMs() + lifeMs / 2;
    // The way back is tried for ever, so ever more slowly.
    checkAtMs =
      clock.nowMs() + Math.min(HOUR_MS, readBackMs + (isNormal ? (2 ** Math.min(attempts - 1, 6) - 1) * MINUTE_MS : 0));
    await memory.save();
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
    Object.assign(state, { isCommanded: false, ownerSettings: [] });
    readBack.forget();
    writes = [];
    void memory.save();
  }

  function tend(): void {
    if (queued > 0 || !state.isCommanded || !wiring.homeAssistant.isReady()) return;
    const [stray] = unconfirmed();
    if (!stray && !areCallsDue) {
      failure = undefined;
      if (target.mode === 'normal' && clock.nowMs() >= checkAtMs) confirmNormal();
      const renewals = writes.filter((write) => isCallWrite(write) && write.expiresAfterMs);
      if (target.mode !== 'normal' && clock.nowMs() >= renewAtMs) enqueue(() => sendAll(renewals, false));
      return;
    }
    if (clock.nowMs() < checkAtMs) return;
    const isSpent =
      target.mode !== 'normal' && (attempts >= MAX_ATTEMPTS || (counter.left() <= 0 && !stray?.isVolatile));
    if (isSpent || (target.mode === 'normal' && attempts > 0)) {
      const shown =
        stray &&
        `${stray.entityId} shows "${wiring.homeAssistant.state(stray.entityId)?.state}", not "${stray.value}".`;
      failure = notTaken(target, lastError ?? shown ?? 'its command failed.');
    }
    if (!isSpent) attempt();
  }

  function plan(command: Command): { planned: Write[]; ownerSettings: typeof state.ownerSettings } {
    if (command.mode === 'normal')
      return { planned: writesToNormal(wiring, state.ownerSettings), ownerSettings: state.ownerSettings };
    if (!wiring.homeAssistant.isReady()) throw new InputError('Home Assistant is not connected.');
    const planned = writesToMode(wiring, command, writes, state.ownerSettings);
    return {
      planned,
      ownerSettings: [...state.ownerSettings, ...newOwnerSettings(wiring, planned, state.ownerSettings)],
    };
  }

  return {
    costOf(command) {
      const { planned, ownerSettings } = plan(command);
      const due = planned.filter((write) => isCallWrite(write) || !readBack.isInPlace(write));
      return [...due, ...writesToNormal(wiring, ownerSettings)].filter((write) => !write.isVolatile).length;
    },
    command(command) {
      if (command.mode === 'normal' && !state.isCommanded) return;
      // What is back in the owner's hands is theirs to change, so it is looked at afresh.
      if (target.mode === 'normal' && queued === 0 && !areCallsDue && unconfirmed().length === 0)
        state.ownerSettings = [];
      const { planned, ownerSettings } = plan(command);
      Object.assign(state, { isCommanded: true, ownerSettings });
      [target, writes, attempts, failure, checkAtMs] = [{ ...command }, planned, 0, undefined, 0];
      areCallsDue = writes.some(isCallWrite);
      if (wiring.homeAssistant.isReady()) attempt();
    },
    tend,
    doubt() {
      [attempts, checkAtMs] = [0, 0];
      areCallsDue = state.isCommanded && writes.some(isCallWrite);
    },
    failure: () => failure,
    async finish() {
      await queue;
      const isRestored = (): boolean => !areCallsDue && unconfirmed().length === 0;
      if (!state.isCommanded) return;
      if (!wiring.homeAssistant.isReady()) {
        failure = notTaken(NORMAL, 'Home Assistant was not connected when the node stopped.');
        return;
      }
      if (!isRestored() && checkAtMs < clock.nowMs()) attempt();
      await queue;
      if (isRestored()) confirmNormal();
    },
  };
}
