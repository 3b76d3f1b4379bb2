// Under the `lyapunov` strategy a load runs when the paper's delay-aware queue says so (43). That rule looks only at
// the present price. Playing it forward over the outlook merely tells people when that is likely to be.

import { HOUR_MS, hoursOf, type Slot } from '../../../common/time';
import { impatienceAfter, impatienceFor, waitingWorth } from '../../../planning/lyapunov/impatience';
import type { QueueRule } from '../../../planning/market/terms';
import { appendRun, type PriceView, priceAt, type Run } from './price-view';
import { isAllowed, type RunTask, stepsOf } from './run-plan';

/** `patience` runs from when the load was asked for to its latest start. */
export interface Queue {
  rule: QueueRule;
  patience: Slot;
}

function isServed(view: PriceView, { rule, patience }: Queue, timeMs: number, backlogKwh: number, kw: number): boolean {
  const impatienceKwh = impatienceAfter(impatienceFor(rule, hoursOf(patience)), (timeMs - patience.startMs) / HOUR_MS);
  return waitingWorth(rule, backlogKwh, impatienceKwh) > priceAt(view, timeMs, 0, kw);
}

export function queuedStart(view: PriceView, queue: Queue, starts: Slot, cycleKwh: number, kw: number): number {
  return stepsOf(starts).find(({ startMs }) => isServed(view, queue, startMs, cycleKwh, kw))?.startMs ?? starts.endMs;
}

/** Undefined when its time does not fit on the grid. */
export function queuedRuns(view: PriceView, queue: Queue, task: RunTask): Run[] | undefined {
  const steps = stepsOf(task.span).filter((step) => isAllowed(task, step));
  const runs: Run[] = [];
  let leftMs = task.runMs;
  let spareMs = steps.reduce((total, { startMs, endMs }) => total + endMs - startMs, -task.runMs);
  if (spareMs < 0) return undefined;
  for (const step of steps) {
    if (leftMs <= 0) break;
    const lengthMs = step.endMs - step.startMs;
    const isCarriedOn = runs.length > 0 ? runs.at(-1)?.endMs === step.startMs : task.isOn && step === steps[0];
    const isOnLastStart = isCarriedOn && runs.length - Number(task.isOn) >= task.startsLeft;
    const backlogKwh = (task.kw * leftMs) / HOUR_MS;
    if (lengthMs > spareMs || isOnLastStart || isServed(view, queue, step.startMs, backlogKwh, task.kw)) {
      appendRun(runs, { ...step, kw: task.kw });
      leftMs -= lengthMs;
    } else spareMs -= lengthMs;
  }
  return runs;
}
