// An appliance for as long as it belongs to one running household.

import { because, type Problem, warning } from '../common/explanation';
import { MINUTE_MS } from '../common/time';
import type { HomeAssistant } from '../platform/home-assistant/home-assistant';
import { guarded } from '../platform/services/callbacks';
import type { ServiceContext } from '../platform/services/service';
import type { Decision } from '../platform/services/views';
import type { StateFile } from '../platform/store/store';
import { openAnnouncer } from './announcements';
import type { Controls } from './controls';
import { openDispatcher } from './dispatcher';
import { command, observe, release, signatureOf, wake } from './logic/appliance';
import type { Appliance, ApplianceCommand } from './logic/kind';
import type { ApplianceMemory } from './logic/memory';
import { withModes } from './logic/modes';
import { adoptHold, observePlug } from './logic/plug';
import { keepPowerGaps } from './logic/power-sensor';
import { problemsOf } from './logic/problems';
import type { Effect, Moment, Readings } from './logic/types';
import { createShadow, obey, observeShadow } from './logic/watch-only';
import type { ApplianceReader } from './readings';
import type { ApplianceSettings } from './settings';
import { nameOf } from './spec';
import type { Wiring } from './stored';
import type { ApplianceView } from './view';
import { openWatchdogNotes } from './watchdog-notes';

/** A crash loses at most this much counted running, which then runs again. */
const SAVE_PROGRESS_MS = 30 * MINUTE_MS;
const RETRY_SAVE_MS = 5 * MINUTE_MS;
const STOPPED = because('appliance/stopped');

/** What lasts as long as the node does. */
export interface ApplianceParts {
  context: ServiceContext;
  settings: ApplianceSettings;
  wiring: Wiring;
  appliance: Appliance;
  file: StateFile<ApplianceMemory>;
  controls: Controls;
  reader: ApplianceReader;
}

/** What a household's group gives each member. */
export interface GroupContext {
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

export interface GroupMember {
  id: string;
  nodeId: string;
  settings: ApplianceSettings;
  wiring: Wiring;
  appliance: Appliance;
  /** In watch-only mode. */
  shadow(): Appliance | undefined;
  observe(moment: Moment): void;
  act(effects: ReadonlyMap<Appliance, Effect[]>, moment: Moment): void;
  command(topic: ApplianceCommand): void;
  view(): ApplianceView;
  hasLeft(): boolean;
  /** Releases it and saves. Calling it again gives the same promise. */
  leave(isRemoved: boolean): Promise<void>;
}

export function createMember(
  { context, settings, wiring, appliance, file, controls, reader }: ApplianceParts,
  group: GroupContext,
): GroupMember {
  const { id, householdId, homeAssistant, poke, onDecision } = group;
  const { kind, memory } = appliance;
  const { clock, store } = context.host;
  const notes = openWatchdogNotes(homeAssistant, controls, appliance);
  const { isSwitchAssumed } = reader;
  const dispatcher = openDispatcher(context, {
    controls,
    appliance,
    homeAssistant,
    notes,
    save,
    isSwitchAssumed,
    onSwitched: poke,
  });
  const runNow = guarded(context, () => obeyCommand('run-now'));
  const announcer = openAnnouncer(context, {
    id,
    name: nameOf(settings),
    householdId,
    appliance,
    homeAssistant,
    onDecision,
    runNow,
  });
  const detach = reader.attach(homeAssistant, poke);
  let saved = { signature: signatureOf(appliance), atMs: clock.nowMs(), isSafe: true };
  let shadow: Appliance | undefined;
  let readingProblems: Problem[] = [];
  let hasSeenSwitch = false;
  let leaving: Promise<void> | undefined;
  wake(appliance);
  dispatcher.settleLastMessage(STOPPED);

  async function save(): Promise<boolean> {
    saved = { signature: signatureOf(appliance), atMs: clock.nowMs(), isSafe: saved.isSafe };
    keepPowerGaps(memory, reader.powerGapsMs());
    const isSafe = await file.save(memory);
    saved.isSafe = isSafe;
    return isSafe;
  }

  function isSaveDue(nowMs: number): boolean {
    if (signatureOf(appliance) !== saved.signature) return true;
    const hasProgressed = (memory.tally.runs.at(-1)?.endMs ?? 0) > saved.atMs;
    return saved.isSafe ? hasProgressed && nowMs - saved.atMs >= SAVE_PROGRESS_MS : nowMs - saved.atMs >= RETRY_SAVE_MS;
  }

  /** A hold made on a full disk was not saved, so recover it from its helper in Home Assistant. */
  function adoptUnsavedHold({ isOn }: Readings): void {
    if (hasSeenSwitch || isOn === undefined) return;
    hasSeenSwitch = true;
    if (!isOn && kind.isInterruptible && notes.isHoldKnown()) adoptHold(memory.plug);
  }

  function observeNow(moment: Moment): void {
    const { readings, problems } = reader.read(moment.conditions.timeZone);
    readingProblems = problems;
    adoptUnsavedHold(readings);
    const isWatchOnly = settings.isWatchOnly || moment.conditions.isWatchOnly;
    shadow = isWatchOnly ? (shadow ?? createShadow(appliance, moment.nowMs)) : undefined;
    if (shadow) observeShadow(shadow, appliance, readings, moment);
    const lacksTimeZone = moment.conditions.isTimeZoneGuessed === true && !memory.plug.isHeld;
    if (lacksTimeZone && problems.length === 0) problems.push(homeAssistant?.problem() ?? warning('ha/ha-connecting'));
    // A hold that cannot be saved would be forgotten in a crash.
    const mayHold = !isWatchOnly && saved.isSafe && !store.problem() && !lacksTimeZone;
    // Watching must not press the start button of a machine that is loaded.
    const handsOff = { ...readings, isFaulty: true, isPresent: isWatchOnly ? undefined : readings.isPresent };
    const mayShed =
      !mayHold &&
      !isWatchOnly &&
      !lacksTimeZone &&
      kind.isInterruptible &&
      isOnlyDiskAtFault(readings, moment) &&
      notes.canNoteHold();
    observe(appliance, mayHold ? readings : { ...handsOff, mayShed }, moment);
  }

  function isOnlyDiskAtFault({ isFaulty }: Readings, { conditions }: Moment): boolean {
    return !isFaulty && !memory.isPaused && !conditions.isPaused && !store.problem();
  }

  function obeyCommand(topic: ApplianceCommand): void {
    const moment = group.moment();
    observeNow(moment);
    if (shadow) command(shadow, topic, moment);
    if (!shadow || topic === 'pause' || topic === 'resume') command(appliance, topic, moment);
    poke();
  }

  function act(effects: ReadonlyMap<Appliance, Effect[]>, moment: Moment): void {
    const own = withModes(appliance, effects.get(appliance) ?? [], moment.nowMs);
    const shadowEffects = shadow && effects.get(shadow);
    if (shadow && shadowEffects) {
      obey(shadow, shadowEffects, moment);
      poke();
    }
    const problems = [
      ...readingProblems,
      file.problem(),
      dispatcher.problem(),
      ...problemsOf(shadow ?? appliance, moment),
      shadow ? undefined : notes.problem(),
    ].filter((problem) => problem !== undefined);
    const reason = announcer.update(shadow, problems, moment.conditions.timeZone);
    dispatcher.send(own, reason);
    if (isSaveDue(moment.nowMs)) guarded(context, save)();
    guarded(context, notes.update)();
  }

  async function stop(isRemoved: boolean): Promise<void> {
    announcer.close(isRemoved);
    dispatcher.close();
    // What a person did since the last step counts. If stepping is what failed, the release must still go out.
    guarded(context, () => observeNow(group.moment()))();
    detach();
    const effects = release(appliance, clock.nowMs());
    const saving = save();
    // A message cannot wait for its turn: the nodes that it goes to are closing too.
    if (memory.plug.isHeld && wiring.entityId !== '') await group.awaitReleaseTurn();
    await dispatcher.sendNow(effects, STOPPED);
    if (controls.switch.read(homeAssistant).value) observePlug(memory.plug, { isOn: true }, group.moment());
    await Promise.all([saving, save(), notes.update()]);
  }

  return {
    id,
    nodeId: context.nodeId,
    settings,
    wiring,
    appliance,
    shadow: () => shadow,
    observe: observeNow,
    act,
    command: obeyCommand,
    view: announcer.view,
    hasLeft: () => leaving !== undefined,
    leave(isRemoved) {
      leaving ??= stop(isRemoved);
      return leaving;
    },
  };
}
