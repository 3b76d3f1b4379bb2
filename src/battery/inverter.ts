// Carries commands to the inverter through Home Assistant, reads them back, and puts the owner's settings back.
import { failure, type Problem } from '../common/explanation';
import { HOUR_MS } from '../common/time';
import type { ServiceContext } from '../platform/services/service';
import { type CommandPlan, costOf, planCommand } from './command-plan';
import { type InverterLink, shownValue } from './inverter-link';
import { type InverterCommand, isCallWrite, NORMAL, type SiteLevels, targetOf, type Write } from './logic/commands';
import { createReadBack } from './read-back';
import type { BatteryStore } from './stored';
import { createWatchdogNotes } from './watchdog-notes';
import type { WriteCounter } from './write-counter';
import { renewalWrites, writesToNormal } from './write-plan';
import { notReadBack } from './write-problems';
import { startWriteRun, type WriteRun } from './write-run';

const MAX_ATTEMPTS = 3;

export interface Inverter {
  /** The stored writes of the command and of the way back from it. Throws an `InputError` if it cannot be given. */
  costOf(command: InverterCommand): number;
  /** Starts writing, and returns at once. */
  command(command: InverterCommand): void;
  /** Reads back, goes on, tries again, and renews what expires. */
  tick(levels: SiteLevels): void;
  /** Some of the command's steps have yet to be sent, or failed. */
  isUnderWay(): boolean;
  /** After a reconnect: the watchdog or a restart may have undone anything. */
  recheck(): void;
  /** Why the present command does not stick. It is then no use waiting for it. */
  failure(): Problem | undefined;
  watchdogProblem(): Problem | undefined;
  /** Waits for the way back to be written. What is not seen to be restored is left for the next start. */
  finish(): Promise<void>;
}

export interface InverterParts {
  link: InverterLink;
  store: BatteryStore;
  counter: WriteCounter;
  sensorDelayMs(): number;
}

export function createInverter(
  context: ServiceContext,
  { link, store, counter, sensorDelayMs }: InverterParts,
): Inverter {
  const { clock, pace } = context.host;
  const { state } = store;
  const { homeAssistant, modes } = link;
  const readBack = createReadBack(link, clock, state.ownerSettings, sensorDelayMs);
  // After a crash nothing is known to have been cancelled.
  const mayBeForced =
    state.isCommanded && [...modes.hold, ...modes.charge, ...modes.discharge].some((step) => step.expiresAfterMinutes);
  const running = new Set(mayBeForced ? ['unknown'] : []);
  const notes = createWatchdogNotes(link, state.ownerSettings);
  const secure = async (): Promise<boolean> =>
    (await store.save()) && notes.record(state.ownerSettings).then(() => true);
  const runParts = { link, store, counter, readBack, running, secure };
  let target = NORMAL;
  let writes = writesToNormal(link, state.ownerSettings);
  let areCallsDue = state.isCommanded && writes.some(isCallWrite);
  let run: WriteRun | undefined;
  let attempts = 0;
  let beganAtMs = clock.nowMs();
  let checkAtMs = 0;
  let renewAtMs = Number.POSITIVE_INFINITY;
  let problem: Problem | undefined;
  let queue: Promise<void> = Promise.resolve();
  let queued = 0;

  const isNormal = (): boolean => target.mode === 'normal';
  const unconfirmed = (): Write | undefined =>
    writes.find((write) => !(isNormal() ? readBack.isRestored(write, writes) : readBack.isInPlace(write)));
  const hasAnswered = (): boolean => writes.every(readBack.hasAnswered);
  const isPatienceOver = (): boolean => clock.nowMs() >= beganAtMs + readBack.patienceMs();

  function advance(own: WriteRun, sent: Write[], isHurried = false): void {
    queued++;
    const job = async (): Promise<void> => {
      await own.advance(isHurried);
      if (run !== own) return;
      areCallsDue = own.hasFailedCall() || (!own.isOver() && sent.some(isCallWrite));
      // Each wait for a reading is twice the last. Restoring is retried without limit, and at least hourly.
      const doublings = own.error() && !isNormal() ? 0 : Math.max(0, attempts - 1);
      const waitMs = Math.max(readBack.waitMs(), 2 * pace.replyMs) * 2 ** doublings;
      checkAtMs = clock.nowMs() + Math.min(HOUR_MS, waitMs);
      await store.save();
    };
    queue = queue
      .then(job)
      .catch(context.outlet.fail)
      .finally(() => queued--);
  }

  function start(chosen: Write[], { isRenewal = false, isHurried = false } = {}): void {
    run?.abandon();
    run = startWriteRun(runParts, chosen, { mode: target.mode, isRenewal });
    renewAtMs = clock.nowMs() + Math.min(...chosen.map(({ renewAfterMs }) => renewAfterMs ?? Number.POSITIVE_INFINITY));
    advance(run, chosen, isHurried);
  }

  function attempt(isHurried = isNormal() && attempts > 0): void {
    attempts++;
    start(writes, { isHurried });
  }

  async function confirmNormal(): Promise<void> {
    store.update({ isCommanded: false, ownerSettings: [] });
    readBack.forget();
    writes = [];
    await Promise.all([store.save(), notes.clear()]);
  }

  function retry(missing: Write | undefined): void {
    const isSpent = !isNormal() && (attempts >= MAX_ATTEMPTS || (counter.left() <= 0 && !missing?.isVolatile));
    // A setting that was in place and has left it was changed by something else: no later reading will mend that.
    const isAnswered = !missing || (readBack.hasAnswered(missing) && shownValue(link, targetOf(missing)) !== undefined);
    const isCertain = run?.error() !== undefined || isAnswered || isPatienceOver();
    if (isCertain && (isSpent || (isNormal() && attempts > 0)))
      problem = run?.error() ?? notReadBack(link, target.mode, missing);
    if (!isSpent) attempt();
  }

  function tick(levels: SiteLevels): void {
    if (queued > 0 || !state.isCommanded || !homeAssistant.isReady()) return;
    const awaited = run?.awaited();
    if (run && !run.isOver() && !awaited) {
      advance(run, writes);
      return;
    }
    const missing = awaited ?? unconfirmed();
    const isDue = clock.nowMs() >= checkAtMs;
    if (missing || areCallsDue) {
      if (isDue) retry(missing);
      return;
    }
    // A call that seemed to fail may have run all the same.
    [problem, run] = [undefined, undefined];
    if (isNormal() && isDue && (hasAnswered() || isPatienceOver())) void confirmNormal();
    if (isNormal() || clock.nowMs() < renewAtMs) return;
    beganAtMs = clock.nowMs();
    start(renewalWrites(link, { ...target, spareKwh: levels.spareKwh }, writes), { isRenewal: true });
  }

  const plan = (command: InverterCommand): CommandPlan => planCommand(runParts, command, isNormal() ? writes : []);

  return {
    costOf: (command) => costOf(runParts, plan(command)),
    command(command) {
      if (command.mode === 'normal' && !state.isCommanded) return;
      const { planned, saved } = plan(command);
      store.update({ isCommanded: true, ownerSettings: saved });
      for (const [entityId, { isSideEffect }] of link.quirks)
        if (isSideEffect && command.mode !== 'normal') readBack.distrust(entityId);
      run?.abandon();
      [target, writes, run, problem] = [{ ...command }, planned, undefined, undefined];
      [attempts, checkAtMs, beganAtMs] = [0, 0, clock.nowMs()];
      areCallsDue = writes.some(isCallWrite);
      if (homeAssistant.isReady()) attempt();
    },
    tick,
    isUnderWay: () => run !== undefined && (!run.isOver() || run.error() !== undefined),
    recheck() {
      [attempts, checkAtMs, beganAtMs] = [0, 0, clock.nowMs()];
      areCallsDue = state.isCommanded && writes.some(isCallWrite);
    },
    failure: () => problem,
    watchdogProblem: notes.problem,
    async finish() {
      await queue;
      const isRestored = (): boolean => !areCallsDue && !unconfirmed();
      if (!state.isCommanded) return;
      if (!homeAssistant.isReady()) {
        problem = failure('battery/normal-not-restored/disconnected');
        return;
      }
      if (run && !run.isOver()) advance(run, writes, true);
      else if (!isRestored() && checkAtMs < clock.nowMs()) attempt(true);
      await queue;
      if (isRestored() && hasAnswered()) await confirmNormal();
    },
  };
}
