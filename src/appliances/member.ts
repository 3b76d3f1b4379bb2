// An appliance for as long as it belongs to one running household.

import type { Problem, Reason } from '../common/explanation';
import { MINUTE_MS } from '../common/time';
import type { HomeAssistant } from '../platform/home-assistant/home-assistant';
import { guarded } from '../platform/services/callbacks';
import type { ServiceContext } from '../platform/services/service';
import type { ApplianceView, Decision } from '../platform/services/views';
import type { StateFile } from '../platform/store/store';
import { openVoice } from './announcements';
import { openControls } from './dispatcher';
import { type Command, command, isProgramme, letGo, observe } from './logic/appliance';
import type { Memory } from './logic/memory';
import { observePlug } from './logic/plug';
import { problemsOf } from './logic/problems';
import type { Appliance, Effect, Moment, Readings } from './logic/types';
import { createTwin, obey, observeTwin } from './logic/watch-only';
import type { Senses } from './readings';
import type { ApplianceSettings } from './settings';
import { nameOf } from './spec';
import { signatureOf, type Wiring } from './stored';

/** A crash loses at most this much counted running, which then runs again. */
const SAVE_PROGRESS_MS = 30 * MINUTE_MS;
const RETRY_SAVE_MS = 5 * MINUTE_MS;
const STOPPED: Reason = { code: 'stopped', text: 'Released, since the automation has stopped.' };

/** What lasts as long as the node does. */
export interface Parts {
  context: ServiceContext;
  settings: ApplianceSettings;
  wiring: Wiring;
  appliance: Appliance;
  file: StateFile<Memory>;
  senses: Senses;
}

/** What a household's group gives each member. */
export interface Seat {
  id: string;
  householdId: string;
  homeAssistant: HomeAssistant | undefined;
  moment(): Moment;
  /** Steps the whole group soon. */
  poke(): void;
  onDecision(decision: Decision): void;
  /** Resolves when it is this appliance's turn to be released. */
  awaitReleaseTurn(): Promise<void>;
}

export interface Member {
  id: string;
  nodeId: string;
  wiring: Wiring;
  appliance: Appliance;
  /** In watch-only mode. */
  twin(): Appliance | undefined;
  observe(moment: Moment): void;
  act(effects: ReadonlyMap<Appliance, Effect[]>, moment: Moment): void;
  command(topic: Command): void;
  view(): ApplianceView;
  hasLeft(): boolean;
  /** Releases it and saves. Calling it again gives the same promise. */
  leave(isRemoved: boolean): Promise<void>;
}

export function createMember({ context, settings, wiring, appliance, file, senses }: Parts, seat: Seat): Member {
  const { id, householdId, homeAssistant, poke, onDecision } = seat;
  const { memory } = appliance;
  const { clock, store } = context.host;
  const watched = [wiring.entityId, wiring.fallback?.entityId ?? ''].filter(Boolean);
  const { isSwitchAssumed } = senses;
  const controls = openControls(context, {
    settings,
    wiring,
    appliance,
    homeAssistant,
    save,
    isSwitchAssumed,
    onSwitched: poke,
  });
  const runNow = guarded(context, () => obeyCommand('run-now'));
  const voice = openVoice(context, {
    id,
    name: nameOf(settings),
    householdId,
    appliance,
    homeAssistant,
    onDecision,
    runNow,
  });
  const detach = senses.attach(homeAssistant, poke);
  let saved = { signature: signatureOf(memory), atMs: clock.nowMs(), isSafe: true };
  let twin: Appliance | undefined;
  let readingProblems: Problem[] = [];
  let hasSeenSwitch = false;
  let leaving: Promise<void> | undefined;
  appliance.awakeSinceMs = undefined;
  appliance.plan = undefined;
  controls.settleLastMessage(STOPPED);

  async function save(): Promise<boolean> {
    saved = { signature: signatureOf(memory), atMs: clock.nowMs(), isSafe: saved.isSafe };
    const isSafe = await file.save(memory);
    saved.isSafe = isSafe;
    return isSafe;
  }

  function isSaveDue(nowMs: number): boolean {
    if (signatureOf(memory) !== saved.signature) return true;
    const hasProgressed = (memory.tally.runs.at(-1)?.endMs ?? 0) > saved.atMs;
    return saved.isSafe ? hasProgressed && nowMs - saved.atMs >= SAVE_PROGRESS_MS : nowMs - saved.atMs >= RETRY_SAVE_MS;
  }

  /** What the fuse stopped on a full disk is known after a crash by its mark alone. */
  function adoptUnsavedHold({ isOn }: Readings): void {
    if (hasSeenSwitch || isOn === undefined) return;
    hasSeenSwitch = true;
    if (!isOn && !isProgramme(appliance) && homeAssistant?.isMarkedHeld(wiring.entityId)) memory.plug.isHeld = true;
  }

  function observeNow(moment: Moment): void {
    const { readings, problems } = senses.read(moment.conditions.timeZone);
    readingProblems = problems;
    adoptUnsavedHold(readings);
    const isWatchOnly = settings.isWatchOnly || moment.conditions.isWatchOnly;
    twin = isWatchOnly ? (twin ?? createTwin(appliance, moment.nowMs)) : undefined;
    if (twin) observeTwin(twin, appliance, readings, moment);
    // The home's own timers switch it meanwhile, which must not keep it off once we take over. Nor do we run it.
    if (twin) Object.assign(memory.flexible, { override: undefined, rush: undefined });
    // A hold that cannot be saved would be forgotten in a crash.
    const mayHold = !isWatchOnly && saved.isSafe && !store.problem();
    // Watching must not press the start button of a machine that is loaded.
    const handsOff = { ...readings, isFaulty: true, isPresent: isWatchOnly ? undefined : readings.isPresent };
    const mayShed =
      !mayHold && !isWatchOnly && !isProgramme(appliance) && isOnlyDiskAtFault(readings, moment) && canBeMarked();
    observe(appliance, mayHold ? readings : { ...handsOff, mayShed }, moment);
  }

  function isOnlyDiskAtFault({ isFaulty }: Readings, { conditions }: Moment): boolean {
    return !isFaulty && !memory.isPaused && !conditions.isPaused && !store.problem();
  }

  function canBeMarked(): boolean {
    if (wiring.entityId === '' || !homeAssistant) return false;
    return !homeAssistant.watchdogProblem([wiring.entityId], { mustBeMarked: true });
  }

  function obeyCommand(topic: Command): void {
    const moment = seat.moment();
    observeNow(moment);
    if (twin) command(twin, topic, moment);
    if (!twin || topic === 'pause' || topic === 'resume') command(appliance, topic, moment);
    poke();
  }

  function act(effects: ReadonlyMap<Appliance, Effect[]>, moment: Moment): void {
    const own = effects.get(appliance) ?? [];
    const twins = twin && effects.get(twin);
    if (twin && twins) {
      obey(twin, twins, moment);
      poke();
    }
    const problems = [
      ...readingProblems,
      file.problem(),
      controls.problem(),
      ...problemsOf(twin ?? appliance, moment),
      !twin && watched.length > 0 ? homeAssistant?.watchdogProblem(watched) : undefined,
    ].filter((problem) => problem !== undefined);
    const reason = voice.speak(twin, problems, moment.conditions.timeZone);
    controls.send(own, reason);
    if (isSaveDue(moment.nowMs)) guarded(context, save)();
    guarded(context, controls.mark)();
  }

  async function release(isRemoved: boolean): Promise<void> {
    voice.close(isRemoved);
    controls.close();
    // What a person did since the last step counts. If stepping is what failed, the release must still go out.
    guarded(context, () => observeNow(seat.moment()))();
    detach();
    const effects = letGo(appliance, clock.nowMs());
    const saving = save();
    // A message cannot wait for its turn: the nodes that it goes to are closing too.
    if (memory.plug.isHeld && wiring.entityId !== '') await seat.awaitReleaseTurn();
    await controls.sendNow(effects, STOPPED);
    const state = homeAssistant?.state(wiring.entityId)?.state;
    if (!isSwitchAssumed() && state === 'on') observePlug(memory.plug, { isOn: true }, seat.moment());
    await Promise.all([saving, save(), controls.mark()]);
  }

  return {
    id,
    nodeId: context.nodeId,
    wiring,
    appliance,
    twin: () => twin,
    observe: observeNow,
    act,
    command: obeyCommand,
    view: voice.view,
    hasLeft: () => leaving !== undefined,
    leave(isRemoved) {
      leaving ??= release(isRemoved);
      return leaving;
    },
  };
}
