import { failure, type Problem, warning } from '../common/explanation';
import { MINUTE_MS } from '../common/time';
import type { ModeAndPower } from './logic/governor';
import { idleKwOf, isObeying, type Observation } from './logic/obedience';

/** The owner's own timetable may rest the battery for a while. */
const IDLE_PATIENCE_MS = 60 * MINUTE_MS;

/** Returns a problem once the battery has done otherwise than it should for too long. */
export type ObedienceWatch = (setting: ModeAndPower, seen: Observation, nowMs: number) => Problem | undefined;

function disobedience({ mode, powerKw }: ModeAndPower, { measuredKw, ratedKw }: Observation): Problem {
  if (mode === 'normal') return warning('battery/battery-idle');
  return Math.abs(measuredKw) <= idleKwOf(ratedKw)
    ? failure('battery/battery-not-obeying/still', { mode, powerKw })
    : failure('battery/battery-not-obeying/moving', { mode, powerKw, measuredKw });
}

export function createObedienceWatch(patienceMs: number): ObedienceWatch {
  let watched: ModeAndPower['mode'] = 'normal';
  let wrongSinceMs: number | undefined;
  return (setting, seen, nowMs) => {
    const verdict = isObeying(setting, seen);
    if (verdict !== false || setting.mode !== watched) wrongSinceMs = undefined;
    watched = setting.mode;
    if (verdict !== false) return undefined;
    wrongSinceMs ??= nowMs;
    return nowMs - wrongSinceMs >= (watched === 'normal' ? IDLE_PATIENCE_MS : patienceMs)
      ? disobedience(setting, seen)
      : undefined;
  };
}
