// In watch-only mode the real appliance is left alone, and a shadow that obeys at once shows what would have been done.
import { createAppliance, observe } from './appliance';
import type { Appliance } from './kind';
import { observePlug } from './plug';
import type { Effect, Moment, Readings } from './types';

export function createShadow({ kind, spec, memory }: Appliance, nowMs: number): Appliance {
  return createAppliance(kind, spec, nowMs, { isPaused: memory.isPaused, told: memory.told });
}

export function observeShadow(shadow: Appliance, real: Appliance, readings: Readings, moment: Moment): void {
  const { plug, setpoint } = shadow.memory;
  const powerKw = shadow.kind.watch(shadow, real, readings.powerKw, moment.nowMs);
  observe(
    shadow,
    { ...readings, isOn: plug.isOn ?? true, powerKw, startMark: undefined, setpointKw: setpoint?.kw },
    moment,
  );
}

export function obey({ memory }: Appliance, effects: readonly Effect[], moment: Moment): void {
  for (const effect of effects) if (effect.type === 'switch') observePlug(memory.plug, effect, moment);
}
