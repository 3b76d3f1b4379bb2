// In watch-only mode the real appliance is left alone, and a twin that obeys at once shows what would have been done.
import { createAppliance, isProgramme, observe } from './appliance';
import { createMemory } from './memory';
import { observePlug } from './plug';
import type { Appliance, Effect, Moment, Readings } from './types';

export function createTwin({ spec, memory }: Appliance, nowMs: number): Appliance {
  return createAppliance(spec, { ...createMemory(nowMs), isPaused: memory.isPaused, told: memory.told });
}

/** The real machine did not wait, so a twin that did can only follow its profile. */
function twinPowerKw(twin: Appliance, realKw: number | undefined, nowMs: number): number | undefined {
  if (!isProgramme(twin)) return undefined;
  const { waiting, running } = twin.memory.programme;
  if (waiting?.hasWaited) return 0;
  if (!running?.request?.hasWaited) return realKw;
  const run = twin.plan?.runs.find(({ endMs }) => endMs > nowMs);
  return run ? Math.max(run.kw, 2 * twin.spec.startKw) : 0;
}

export function observeTwin(twin: Appliance, real: Appliance, readings: Readings, moment: Moment): void {
  const { plug, flexible, programme } = twin.memory;
  programme.cycles = real.memory.programme.cycles;
  const powerKw = twinPowerKw(twin, readings.powerKw, moment.nowMs);
  observe(
    twin,
    { ...readings, isOn: plug.isOn ?? true, powerKw, startMark: undefined, setpointKw: flexible.setpoint?.kw },
    moment,
  );
}

export function obey({ memory }: Appliance, effects: readonly Effect[], moment: Moment): void {
  for (const effect of effects) if (effect.type === 'switch') observePlug(memory.plug, effect, moment);
}
