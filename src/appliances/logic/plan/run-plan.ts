import { HOUR_MS, overlapMs, type Slot } from '../../../common/time';
import { announcedLeftKwh, appendRun, hasRoom, type PriceView, priceDuring, type Run, STEP_MS } from './price-view';

/** Another start must gain this share of what an hour's running costs. */
export const START_COST = 0.02;
const START_COST_GROWTH = 4;
const MAX_TRIES = 8;
const NEVER = Number.POSITIVE_INFINITY;

export interface RunTask {
  /** From now until it must be done. */
  span: Slot;
  /** When it may run. */
  windows: readonly Slot[];
  runMs: number;
  kw: number;
  isOn: boolean;
  minOnMs: number;
  minOffMs: number;
  startsLeft: number;
  /** For the longest hold. */
  firstStartByMs?: number;
  /** Under a limit: how much of its running it may still have left at a time, if the day turns out badly. */
  mayLeaveMs?: ((timeMs: number) => number) | undefined;
}

/** What it does when nothing waits. */
export function runsAtOnce({ span, windows, runMs, kw }: RunTask): Run[] {
  const runs: Run[] = [];
  let leftMs = runMs;
  for (const window of windows) {
    const startMs = Math.max(window.startMs, span.startMs);
    const endMs = Math.min(window.endMs, startMs + leftMs);
    if (endMs <= startMs) continue;
    runs.push({ startMs, endMs, kw });
    leftMs -= endMs - startMs;
  }
  return runs;
}

/** The steps of the planning grid that end in time. The first one begins now. */
export function stepsOf({ startMs, endMs }: Slot): Slot[] {
  const steps: Slot[] = [];
  for (let timeMs = Math.floor(startMs / STEP_MS) * STEP_MS; timeMs + STEP_MS <= endMs; timeMs += STEP_MS)
    steps.push({ startMs: Math.max(startMs, timeMs), endMs: timeMs + STEP_MS });
  return steps;
}

export function isAllowed({ windows }: RunTask, step: Slot): boolean {
  return windows.some((window) => overlapMs(window, step) === step.endMs - step.startMs);
}

interface Choice {
  /** Of each step. Costs are in these prices times whole steps. */
  prices: number[];
  lastFirstStep: number;
  /** Of having so many steps still to run when a step begins. */
  costOfLeaving(step: number, left: number): number;
}

function leavingCosts(view: PriceView, task: RunTask, steps: readonly Slot[]): Choice['costOfLeaving'] {
  const stepKwh = (task.kw * STEP_MS) / HOUR_MS;
  const needed = Math.ceil(task.runMs / STEP_MS);
  const announcedKwh = announcedLeftKwh(view, steps, needed * stepKwh);
  const weight = (view.pull?.costPerKwh2 ?? 0) / task.kw;
  const { mayLeaveMs } = task;
  const mostLeft = mayLeaveMs && steps.map(({ startMs }) => Math.ceil(mayLeaveMs(startMs) / STEP_MS));
  return (step, left) => {
    if (mostLeft && step > 0 && left > (mostLeft[step] ?? 0)) return NEVER;
    return announcedKwh ? weight * (left * stepKwh - (announcedKwh[step] ?? 0)) ** 2 : 0;
  };
}

/**
 * Chooses the steps to run in, by dynamic programming over the step, the steps still needed, and on or off.
 * Starting and stopping each jump ahead by their minimum time, so neither needs a state of its own.
 */
function chooseSteps(choice: Choice, task: RunTask, startCost: number): number[] | undefined {
  const { prices, lastFirstStep, costOfLeaving } = choice;
  const needed = Math.ceil(task.runMs / STEP_MS);
  const unusedPart = needed - task.runMs / STEP_MS;
  const minOn = Math.max(1, Math.ceil(task.minOnMs / STEP_MS));
  const minOff = Math.max(1, Math.ceil(task.minOffMs / STEP_MS));
  const at = (step: number, left: number): number => Math.min(step, prices.length) * (needed + 1) + left;
  const size = at(prices.length, needed) + 1;
  const whenOn = new Float64Array(size).fill(NEVER);
  const whenOff = new Float64Array(size).fill(NEVER);
  for (let step = prices.length, cost = 0; step >= 0; step--) {
    cost += costOfLeaving(step, 0);
    whenOn[at(step, 0)] = whenOff[at(step, 0)] = cost;
  }
  const costAfter = (table: Float64Array, step: number, left: number): number => table[at(step, left)] ?? NEVER;

  function costOfRunning(step: number, left: number, count: number): number {
    let cost = 0;
    for (let index = 0; index < count; index++)
      cost +=
        (prices[step + index] ?? NEVER) * (left - index === 1 ? 1 - unusedPart : 1) +
        costOfLeaving(step + index, left - index);
    return cost + costAfter(whenOn, step + count, left - count);
  }
  function costOfStarting(step: number, left: number): number {
    // A last run that is shorter than the minimum time still lasts that long.
    const overrun = task.minOnMs / STEP_MS - (left - unusedPart);
    const waste = overrun > 0 ? overrun * Math.abs(prices[step] ?? NEVER) : 0;
    return startCost + waste + costOfRunning(step, left, Math.min(minOn, left));
  }
  function costOfResting(step: number, left: number, count: number): number {
    let cost = costAfter(whenOff, step + count, left);
    for (let index = 0; index < count; index++) cost += costOfLeaving(step + index, left);
    return cost;
  }
  const costOfWaiting = (step: number, left: number): number =>
    left === needed && step >= lastFirstStep ? NEVER : costOfResting(step, left, 1);

  for (let step = prices.length - 1; step >= 0; step--) {
    for (let left = Math.max(1, needed - step); left <= Math.min(needed, prices.length - step); left++) {
      whenOn[at(step, left)] = Math.min(costOfRunning(step, left, 1), costOfResting(step, left, minOff));
      whenOff[at(step, left)] = Math.min(costOfStarting(step, left), costOfWaiting(step, left));
    }
  }
  if (costAfter(task.isOn ? whenOn : whenOff, 0, needed) === NEVER) return undefined;

  const chosen: number[] = [];
  for (let step = 0, left = needed, isOn = task.isOn; left > 0 && step < prices.length; left = needed - chosen.length) {
    const runs: boolean = isOn
      ? costOfRunning(step, left, 1) <= costOfResting(step, left, minOff) + 1e-12
      : costOfStarting(step, left) <= costOfWaiting(step, left) + 1e-12;
    if (runs) for (let count = isOn ? 1 : Math.min(minOn, left); count > 0; count--) chosen.push(step++);
    else step += isOn ? minOff : 1;
    isOn = runs;
  }
  return chosen;
}

/** The cheapest runs of an on-or-off appliance. Undefined when its time does not fit on the grid. */
export function planRuns(view: PriceView, task: RunTask): Run[] | undefined {
  const steps = stepsOf(task.span);
  const prices = steps.map((step) =>
    isAllowed(task, step) && hasRoom(view, step, task.kw)
      ? priceDuring(view, step, 0, task.kw) + (view.rentAt?.(step.startMs, task.kw) ?? 0)
      : NEVER,
  );
  const usable = prices.filter(Number.isFinite).map(Math.abs);
  if (usable.length * STEP_MS < task.runMs) return undefined;
  const lastFirstStep = steps.findLastIndex(({ startMs }) => startMs <= (task.firstStartByMs ?? NEVER));
  const choice = { prices, lastFirstStep, costOfLeaving: leavingCosts(view, task, steps) };
  let startCost = (START_COST * Math.max(1e-6, ...usable) * HOUR_MS) / STEP_MS;
  let runs: Run[] = [];
  // Raising the cost of a start until the cap holds is much cheaper than counting starts in the table.
  for (let tries = 0; tries < MAX_TRIES; tries++, startCost *= START_COST_GROWTH) {
    const chosen = chooseSteps(choice, task, startCost);
    if (!chosen) return undefined;
    runs = [];
    for (const step of chosen) appendRun(runs, { ...(steps[step] as Slot), kw: task.kw });
    if (runs.length - Number(task.isOn && chosen[0] === 0) <= task.startsLeft) break;
  }
  return runs;
}
