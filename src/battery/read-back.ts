// Whether a setting is as it was written. An entity's state alone does not tell: it may be older than the write.
import { HOUR_MS, MINUTE_MS } from '../common/time';
import type { Clock } from '../platform/clock/clock';
import { type InverterLink, shownValue } from './inverter-link';
import { isCallWrite, isSettingWrite, type SettingWrite, type Write } from './logic/commands';
import { isSameValue } from './logic/entity-values';
import { isClosedAt, isGated } from './logic/profile';
import type { OwnerSetting } from './stored';

/** Some integrations poll their inverter only once a minute. */
const SHORTEST_WAIT_MS = 90_000;
/** A poll every five minutes, of a cloud that is as far behind, may show only in the settings. */
const SHORTEST_PATIENCE_MS = 12 * MINUTE_MS;
const KEPT_DELAYS = 8;

interface SentValue {
  /** Absent when a crash has left it unknown. */
  value?: string | number;
  /** Our own values since the owner's was saved. */
  forced: (string | number)[];
  atMs: number;
  /** The entity showed another value at the time, so showing this one is an answer. */
  wasChange?: boolean;
  wasSeen?: boolean;
}

export interface ReadBack {
  noteSent(write: SettingWrite, isRestoring: boolean): void;
  /** The entity must be written again, whatever it shows. */
  distrust(entityId: string): void;
  isInPlace(write: Write): boolean;
  /** Like `isInPlace`, for the way back. `all` is everything that is being restored. */
  isRestored(write: Write, all: Write[]): boolean;
  /** False while what the entity shows may be from before the last write. */
  hasAnswered(write: Write): boolean;
  /** The value that the owner has chosen since the setting was restored, if any. */
  newChoice(entityId: string): string | undefined;
  /** How long to wait before a write is repeated. */
  waitMs(): number;
  /** How long an entity may fail to answer before that means anything. */
  patienceMs(): number;
  forget(): void;
}

/** `sensorDelayMs` is how old the battery's readings can be. Its settings mostly come by the same poll. */
export function createReadBack(
  link: InverterLink,
  clock: Clock,
  saved: OwnerSetting[],
  sensorDelayMs: () => number,
): ReadBack {
  const sent = new Map<string, SentValue>();
  let delaysMs: number[] = [];
  for (const { entityId, value, isSentBack } of saved)
    sent.set(entityId, { value: isSentBack ? value : undefined, forced: [], atMs: clock.nowMs() });

  const isSame = (entityId: string, a?: string | number, b?: string | number): boolean =>
    a !== undefined && b !== undefined && isSameValue(a, b, entityId, link.quirks.get(entityId));
  const isShown = (entityId: string, value?: string | number): boolean =>
    isSame(entityId, shownValue(link, entityId), value);

  function isInPlace(write: Write): boolean {
    if (isCallWrite(write))
      return (
        write.shows === undefined || Number(shownValue(link, write.call.entityId ?? '') ?? write.shows) === write.shows
      );
    const { entityId, value } = write;
    const last = sent.get(entityId);
    if (!isShown(entityId, value) || (last && !isSame(entityId, last.value, value))) return false;
    if (last?.wasChange && !last.wasSeen) delaysMs = [...delaysMs, clock.nowMs() - last.atMs].slice(-KEPT_DELAYS);
    if (last) last.wasSeen = true;
    return true;
  }

  function newChoice(entityId: string): string | undefined {
    const last = sent.get(entityId);
    const isOurs = last?.forced.some((value) => isShown(entityId, value));
    return last?.wasSeen && last.forced.length > 0 && !isOurs ? shownValue(link, entityId) : undefined;
  }

  /** Once remote control is off again, the settings behind it are without effect, and may be unavailable. */
  function isSwitchedOff({ entityId }: SettingWrite, all: Write[]): boolean {
    const settings = all.filter(isSettingWrite);
    if (isGated(link.modes, entityId))
      return settings.some((gate) => gate.isAwaited && isClosedAt(link.modes, gate) && isInPlace(gate));
    const hasVanished =
      shownValue(link, entityId) === undefined && link.modes.normal.some(({ entity }) => entity === entityId);
    return hasVanished && settings.some((other) => other.value === 'off' && isInPlace(other));
  }

  const learnedMs = (): number => Math.min(HOUR_MS, 1.5 * Math.max(0, ...delaysMs));

  return {
    noteSent({ entityId, value }, isRestoring) {
      const last = sent.get(entityId);
      if (last && !last.wasSeen && isSame(entityId, last.value, value)) return;
      const forced = [...new Set([...(last?.forced ?? []), ...(isRestoring ? [] : [value])])].slice(-KEPT_DELAYS);
      sent.set(entityId, { value, forced, atMs: clock.nowMs(), wasChange: !isShown(entityId, value) });
    },
    distrust: (entityId) => void sent.set(entityId, { forced: [], atMs: clock.nowMs() }),
    isInPlace,
    isRestored(write, all) {
      if (isInPlace(write)) return true;
      if (isCallWrite(write)) return false;
      const { entityId, value } = write;
      if (isSwitchedOff(write, all)) return true;
      return isSame(entityId, sent.get(entityId)?.value, value) && newChoice(entityId) !== undefined;
    },
    hasAnswered(write) {
      if (isCallWrite(write)) return write.shows === undefined;
      const last = sent.get(write.entityId);
      return !last || (last.wasChange === true && last.wasSeen === true);
    },
    newChoice,
    waitMs: () => Math.max(SHORTEST_WAIT_MS, learnedMs()),
    patienceMs: () => Math.max(SHORTEST_PATIENCE_MS, 2 * learnedMs(), sensorDelayMs()),
    forget: () => sent.clear(),
  };
}
