// Lowers an inverter's export limit, and puts the owner's back. The owner's may be the grid operator's.
import { callToSet, canWriteBack } from '../battery/logic/entity-values';
import { createWriteCounter } from '../battery/write-counter';
import { failure, type Problem, warning } from '../common/explanation';
import { SECOND_MS } from '../common/time';
import { numberFrom } from '../metering/logic/units';
import type { HomeAssistant } from '../platform/home-assistant/home-assistant';
import type { ServiceContext } from '../platform/services/service';
import type { StateFile } from '../platform/store/store';
import { isRestoreFailing, type LoweredLimit, nextStep, type Progress } from './logic/curtailment';
import type { HouseholdSettings } from './settings';
import type { StoredHousehold } from './stored';

/** Inverters keep the limit in flash memory. Restoring it is always allowed. */
const MOST_WRITES_PER_DAY = 24;
/** Node-RED gives a node 15 seconds to close. */
const STOP_WAIT_MS = 8 * SECOND_MS;

export interface LimitKeeper {
  context: ServiceContext;
  settings: HouseholdSettings;
  stored: StoredHousehold;
  storedFile: StateFile<StoredHousehold>;
}

export interface ExportLimit {
  /** Call it on every tick. `mayLower` starts a curtailment, and `mayStay` keeps one going. */
  pursue(wish: { mayLower: boolean; mayStay: boolean }): void;
  isLowered(): boolean;
  writesToday(): number;
  problem(): Problem | undefined;
  stop(): Promise<void>;
}

const fresh = (isRestoring: boolean, wasShown = false): Progress => ({ isRestoring, wasShown, tries: 0, sentAtMs: 0 });

export function openExportLimit(home: LimitKeeper, homeAssistant: HomeAssistant): ExportLimit {
  const { context, settings, stored, storedFile } = home;
  const { clock } = context.host;
  stored.exportLimit ??= { writes: { day: '', count: 0 } };
  const state = stored.exportLimit;
  const store = { state, update: (changes: object) => Object.assign(state, changes) };
  const counter = createWriteCounter(context, store, MOST_WRITES_PER_DAY);
  // What an earlier run left lowered is restored first.
  let progress = fresh(true);
  /** After a person's change or a refusal, nothing is lowered until exporting has been free again. */
  let isStandingDown = false;
  let isStopped = false;
  let busy: Promise<void> | undefined;
  let problem: Problem | undefined;

  const shownValue = (entityId: string): number | undefined => numberFrom(homeAssistant.state(entityId)?.state);

  async function write(lowered: LoweredLimit): Promise<void> {
    const { entityId, ownerValue, value } = lowered;
    const { isRestoring } = progress;
    progress = { ...progress, tries: progress.tries + 1, sentAtMs: clock.nowMs() };
    counter.add();
    // A way back is written whether or not it could be saved.
    if (isRestoring) void storedFile.save(stored);
    else if (!(await storedFile.save(stored))) return progress.tries === 1 ? forget(entityId) : undefined;
    await noteWayBack(lowered);
    if (!isRestoring && (isStopped || shownValue(entityId) !== ownerValue)) return;
    // A call that failed may still have run, so only the reading tells.
    await homeAssistant.callAction(callToSet(entityId, isRestoring ? ownerValue : value)).catch(() => undefined);
  }

  function noteWayBack({ entityId, ownerValue, value }: LoweredLimit): Promise<void> {
    const { action, data } = callToSet(entityId, ownerValue);
    const ours = [...new Set([String(value), value.toFixed(1), value.toFixed(2)])];
    return homeAssistant.recordWayBack(entityId, { action, data, rank: 0, ours });
  }

  async function forget(entityId: string): Promise<void> {
    state.lowered = undefined;
    await Promise.all([storedFile.save(stored), homeAssistant.recordWayBack(entityId, undefined)]);
  }

  function lower(entityId: string): Promise<void> | undefined {
    const { state: shown = '', attributes = {} } = homeAssistant.state(entityId) ?? {};
    const ownerValue = numberFrom(shown);
    const value = Math.max(0, numberFrom(attributes.min) ?? 0);
    if (ownerValue === undefined) problem = warning('household/cannot-curtail/unavailable', { entityId });
    // A negative limit means "none" to some inverters and "import this much" to others.
    else if (ownerValue < 0 || !canWriteBack(entityId, shown, attributes))
      problem = warning('household/cannot-curtail/no-way-back', { entityId, shown });
    else if (counter.left() < 2) problem = warning('household/cannot-curtail/writes', { count: counter.today() });
    else if (value < ownerValue) {
      [state.lowered, progress, problem] = [{ entityId, ownerValue, value }, fresh(false), undefined];
      return write(state.lowered);
    }
    return undefined;
  }

  function follow(lowered: LoweredLimit, mayStay: boolean): Promise<unknown> | undefined {
    const { entityId, ownerValue } = lowered;
    const shown = shownValue(entityId);
    if (!mayStay && !progress.isRestoring) progress = fresh(true, progress.wasShown);
    const isStuck = shown === undefined ? progress.isRestoring : isRestoreFailing(progress);
    if (isStuck) problem = failure('household/export-limit-stuck', { entityId, ownerValue });
    if (shown === undefined) return undefined;
    const step = nextStep(lowered, progress, shown, clock.nowMs());
    if (step === 'changed' || step === 'undone' || step === 'refused') isStandingDown = true;
    if (step === 'refused') problem = warning('household/cannot-curtail/refused', { entityId });
    // A late write may yet lower it, so the owner's value is written and watched.
    if (step === 'undone' || step === 'refused') progress = fresh(true);
    if (step === 'shown') progress = { ...progress, wasShown: true };
    if (step === 'rounded') {
      state.lowered = { ...lowered, value: shown };
      return Promise.all([storedFile.save(stored), noteWayBack(state.lowered)]);
    }
    if (step === 'write') return write(lowered);
    if (step !== 'changed' && step !== 'restored') return undefined;
    if (problem?.severity !== 'warning') problem = undefined;
    return forget(entityId);
  }

  async function restoreNow(): Promise<void> {
    await busy;
    const { lowered } = state;
    if (!lowered) return;
    progress = fresh(true, progress.wasShown || shownValue(lowered.entityId) === lowered.value);
    await follow(lowered, false);
    // What has not read back by now is left to the watchdog and the next start.
    if (state.lowered && shownValue(lowered.entityId) === lowered.ownerValue) await follow(lowered, false);
  }

  return {
    pursue({ mayLower, mayStay }) {
      if (busy || !homeAssistant.isReady()) return;
      if (!mayStay) isStandingDown = false;
      if (!mayStay && !state.lowered) problem = undefined;
      const work = state.lowered
        ? follow(state.lowered, mayStay)
        : mayLower && !isStandingDown && lower(settings.exportLimitEntity);
      if (!work) return;
      busy = work.then(
        () => undefined,
        (error) => context.outlet.fail(error),
      );
      void busy.then(() => {
        busy = undefined;
      });
    },
    isLowered: () => state.lowered !== undefined && progress.wasShown && !progress.isRestoring,
    writesToday: counter.today,
    problem: () => problem,
    stop() {
      isStopped = true;
      return new Promise((resolve, reject) => {
        const cancel = clock.after(STOP_WAIT_MS, resolve);
        restoreNow().then(resolve, reject).finally(cancel);
      });
    },
  };
}
