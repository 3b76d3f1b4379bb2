import { type Problem, warning } from '../common/explanation';
import { sum } from '../common/numbers';
import { MINUTE_MS } from '../common/time';
import { GUARD_PERIOD_MS, isPolledSlowly } from '../metering/logic/meter-response';
import type { FlowSensor } from '../metering/sensor';
import type { Host } from '../platform/services/service';
import type { HomeSensors } from './sensors';
import type { HouseholdSettings } from './settings';

/** Readings by message take a while to begin, and sensors lag behind each other. */
const PATIENCE_MS = 2 * MINUTE_MS;
/** At a low, steady power even a quick counter moves only every few minutes. */
const SLOW_COUNTER_MS = 4.5 * MINUTE_MS;
const UNMEASURED_KW = 0.3;

/** Returns a function that names the limits which the chosen sensors cannot guard. */
export function watchLimitSensors(
  { clock, pace }: Host,
  { powerLimitKw, phaseLimitKw }: HouseholdSettings,
  sensors: HomeSensors,
  meter: { fuseKw(): number | undefined; isLate(): boolean },
): () => Problem[] {
  const startedMs = clock.nowMs();
  let phasesAddedUpAtMs = startedMs;

  function isSlow(sensor: FlowSensor): boolean {
    // On a fast clock it is our own tick that is slow.
    const slowMs = Math.max(sensor.quantity() === 'energy' ? SLOW_COUNTER_MS : GUARD_PERIOD_MS, 2 * pace.tickMs);
    return isPolledSlowly(sensor.freshness.gapsMs(), slowMs);
  }

  function powerLimitProblem(): Problem | undefined {
    if (!sensors.main().isInUse()) return warning('household/limit-unguarded/no-sensor');
    return meter.isLate() || isSlow(sensors.main()) ? warning('household/limit-unguarded/slow') : undefined;
  }

  function phaseLimitProblem(nowMs: number): Problem | undefined {
    const given = sensors.phases.filter((phase) => phase.isInUse());
    if (given.length < sensors.phases.length) {
      // A home may have fewer than three phases. Then those that are given carry all that its meter shows.
      const fuseKw = Math.abs(meter.fuseKw() ?? Number.NaN);
      const givenKw = sum(given.map((phase) => Math.abs(phase.powerKw() ?? Number.POSITIVE_INFINITY)));
      if (given.length > 0 && 0.9 * fuseKw - givenKw < UNMEASURED_KW) phasesAddedUpAtMs = nowMs;
      const missing = sensors.phases.flatMap((phase, index) => (phase.isInUse() ? [] : [index + 1]));
      if (nowMs - phasesAddedUpAtMs >= PATIENCE_MS) return warning('household/limit-unguarded/phases', { missing });
    }
    return given.some(isSlow) ? warning('household/limit-unguarded/slow-phase') : undefined;
  }

  return () => {
    const nowMs = clock.nowMs();
    if (Math.abs(nowMs - startedMs) < PATIENCE_MS) return [];
    return [powerLimitKw && powerLimitProblem(), phaseLimitKw && phaseLimitProblem(nowMs)].filter(
      (problem) => typeof problem === 'object',
    );
  };
}
