import type { Problem } from '../common/explanation';
import { roundTo } from '../common/numbers';
import { MINUTE_MS } from '../common/time';
import type { Setting } from './logic/governor';
import { idleKwOf, isObeying, type Observation } from './logic/obedience';

/** The owner's own timetable may rest the battery for a while. */
const IDLE_PATIENCE_MS = 60 * MINUTE_MS;

/** Returns a problem once the battery has done otherwise than it should for too long. */
export type ObedienceWatch = (setting: Setting, seen: Observation, nowMs: number) => Problem | undefined;

function disobedience({ mode, powerKw }: Setting, { measuredKw, ratedKw }: Observation): Problem {
  const isStill = Math.abs(measuredKw) <= idleKwOf(ratedKw);
  const doing = isStill
    ? 'does nothing'
    : `${measuredKw > 0 ? 'charges' : 'discharges'} at ${roundTo(Math.abs(measuredKw), 1)} kW`;
  const cure = isStill
    ? "Check the battery's breaker, and the inverter for faults."
    : 'Check whether its power reading must be inverted, and that nothing else controls it.';
  if (mode === 'normal') {
    const cause = 'The battery has done nothing for an hour, although it has charge and the site imports.';
    return { code: 'battery-idle', severity: 'warning', status: 'battery idle', cause, cure };
  }
  const cause = `The battery was told to ${mode}${powerKw > 0 ? ` at ${roundTo(powerKw, 1)} kW` : ''}, but it ${doing}.`;
  return { code: 'battery-not-obeying', severity: 'error', status: 'not obeying', cause, cure };
}

export function createObedienceWatch(patienceMs: number): ObedienceWatch {
  let watched: Setting['mode'] = 'normal';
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
