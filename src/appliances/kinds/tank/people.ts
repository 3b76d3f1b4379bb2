// What a person does to a tank, by its switch, its target or a command.
import { DAY_MS, HOUR_MS } from '../../../common/time';
import type { ApplianceCommand } from '../../logic/kind';
import { adoptHold } from '../../logic/plug';
import { observeTarget } from '../../logic/target';
import type { Moment, SinceLastSeen } from '../../logic/types';
import type { Tank } from './memory';

/** A person's run ends when the thermostat is satisfied, or else after this long. */
const LONGEST_RUN_MS = 6 * HOUR_MS;

export function followPeople(tank: Tank, nowMs: number, { toggle, wasSeen }: SinceLastSeen): void {
  const { memory } = tank;
  const { tankRun: run, plug } = memory;
  const { override, rush } = run;
  if (!tank.isShadow && observeTarget(memory, tank.readings.target, nowMs, wasSeen))
    run.noBoostUntilMs = nowMs + DAY_MS;
  // A shadow is observed before the real tank, and learns of it a tick later.
  const isSatisfied = memory.tank.heatedFullyAtMs === (tank.isShadow ? memory.seenAtMs : nowMs);
  if (rush && (isSatisfied || nowMs >= rush.untilMs)) run.rush = undefined;
  if (toggle === true) run.override = { isOn: true, sinceMs: nowMs, untilMs: nowMs + LONGEST_RUN_MS };
  else if (toggle === false) {
    // Ending a run of their own ends only that run. Anything else stays off.
    run.override = { isOn: false, sinceMs: nowMs, untilMs: override?.isOn ? nowMs + HOUR_MS : undefined };
    run.rush = undefined;
  } else if (override) {
    const isOver = nowMs >= (override.untilMs ?? Number.POSITIVE_INFINITY) || (override.isOn && isSatisfied);
    if (isOver || (!override.isOn && plug.isOn)) run.override = undefined;
  }
}

export function command({ memory }: Tank, topic: ApplianceCommand, { nowMs }: Moment): void {
  const { tank: model, tankRun: run, plug } = memory;
  if (topic === 'resume') {
    Object.assign(run, { override: undefined, noBoostUntilMs: 0 });
    // The sensor has been seen to, and may read differently now.
    if (model.doubt) Object.assign(model, { doubt: undefined, topC: undefined });
  } else if (topic === 'skip-today') {
    run.rush = undefined;
    if (run.override?.isOn) run.override = undefined;
  } else if (topic === 'run-now') {
    run.rush = { cause: 'run-now', untilMs: nowMs + LONGEST_RUN_MS };
    run.override = undefined;
    if (plug.isOn === false) adoptHold(plug);
  }
}
