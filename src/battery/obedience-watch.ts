// Decides when a deviation has lasted too long to be put down to old readings.
import { failure, type Problem, warning } from '../common/explanation';
import { HOUR_MS, MINUTE_MS } from '../common/time';
import type { ModeAndPower } from './logic/governor';
import { type Deviation, deviationOf, idleKwOf, type Observation } from './logic/obedience';

/** The owner's own timetable may rest the battery for a while. */
const IDLE_PATIENCE_MS = 60 * MINUTE_MS;
/** A state of charge moves in whole percents, so a smaller change shows no rate. */
const TELLING_LEVEL_CHANGE = 0.03;

/** How long after a change each reading may still show what was before. */
export interface ReadingDelays {
  powerMs: number;
  levelMs: number;
}

export interface ObedienceWatch {
  /** Returns a problem once the battery has done otherwise than it should for too long. */
  check(told: ModeAndPower, seen: Observation, delays: ReadingDelays, nowMs: number): Problem | undefined;
  /** Nothing can be said of this moment. */
  reset(): void;
}

interface Suspicion {
  told: ModeAndPower;
  deviation: Deviation;
  sinceMs: number;
  /** The first state of charge that is surely younger than the suspicion. */
  from?: { level: number; atMs: number };
}

function disobedience(
  { mode, powerKw }: ModeAndPower,
  deviation: Deviation,
  { measuredKw, ratedKw }: Observation,
): Problem {
  if (mode === 'normal') return warning('battery/battery-idle');
  if (deviation === 'excess') return failure('battery/battery-not-obeying/excess', { mode, powerKw, measuredKw });
  return Math.abs(measuredKw) <= idleKwOf(ratedKw)
    ? failure('battery/battery-not-obeying/still', { mode, powerKw })
    : failure('battery/battery-not-obeying/moving', { mode, powerKw, measuredKw });
}

export function createObedienceWatch(patienceMs: number, capacityKwh: number): ObedienceWatch {
  let suspicion: Suspicion | undefined;

  /** A power that never changes looks like a slow sensor. The state of charge may then tell sooner. */
  function doesLevelAgree(
    { told, deviation, from }: Suspicion,
    seen: Observation,
    levelMs: number,
    nowMs: number,
  ): boolean {
    if (!from || nowMs - from.atMs < Math.max(patienceMs, 2 * levelMs)) return false;
    const hours = (nowMs - from.atMs) / HOUR_MS;
    const change = seen.level - from.level;
    const expectedChange = deviation === 'short' ? (told.powerKw * hours) / capacityKwh : Math.abs(change);
    const measuredKw = (change * capacityKwh) / hours;
    return expectedChange >= TELLING_LEVEL_CHANGE && deviationOf(told, { ...seen, measuredKw }) === deviation;
  }

  return {
    check(told, seen, { powerMs, levelMs }, nowMs) {
      const deviation = deviationOf(told, seen);
      // A battery that moves the right way may still be showing the power of the command before.
      const isMoving = deviation !== 'opposed' && Math.abs(seen.measuredKw) > idleKwOf(seen.ratedKw);
      const isSame =
        suspicion?.told.mode === told.mode &&
        suspicion.deviation === deviation &&
        !(isMoving && suspicion.told.powerKw !== told.powerKw);
      if (!isSame) suspicion = deviation && { told, deviation, sinceMs: nowMs };
      if (!suspicion) return undefined;
      const lastedMs = nowMs - suspicion.sinceMs;
      if (lastedMs >= levelMs) suspicion.from ??= { level: seen.level, atMs: nowMs };
      // A battery that does little may have become full or empty since its last state of charge.
      const delayMs = suspicion.deviation === 'short' ? Math.max(powerMs, levelMs) : powerMs;
      const isCertain =
        told.mode === 'normal'
          ? lastedMs >= Math.max(IDLE_PATIENCE_MS, delayMs + patienceMs)
          : lastedMs >= delayMs + patienceMs || doesLevelAgree(suspicion, seen, levelMs, nowMs);
      return isCertain ? disobedience(told, suspicion.deviation, seen) : undefined;
    },
    reset() {
      suspicion = undefined;
    },
  };
}
