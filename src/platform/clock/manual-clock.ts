import type { Clock } from './clock';

export interface ManualClock extends Clock {
  /** Fires the timers in order, and lets promises settle before time moves on. */
  advance(spanMs: number): Promise<void>;
}

const promisesSettled = (): Promise<void> => new Promise((resolve) => setImmediate(resolve));

/** Time passes only when asked to, for simulations and tests. */
export function createManualClock(startMs: number): ManualClock {
  let nowMs = startMs;
  /** The next one due is last. */
  const timers: { dueMs: number; callback?: () => void }[] = [];
  const nextDueMs = (): number => timers.at(-1)?.dueMs ?? Number.POSITIVE_INFINITY;
  return {
    nowMs: () => nowMs,
    after(delayMs, callback) {
      // Whole milliseconds, as in real timers: a tiny delay would be lost in the sum, and fire at this moment for ever.
      const timer: (typeof timers)[number] = { dueMs: nowMs + Math.max(0, Math.ceil(delayMs)), callback };
      timers.splice(timers.findLastIndex(({ dueMs }) => dueMs > timer.dueMs) + 1, 0, timer);
      return () => {
        timer.callback = undefined;
      };
    },
    async advance(spanMs) {
      const endMs = nowMs + spanMs;
      await promisesSettled();
      while (nextDueMs() <= endMs) {
        nowMs = nextDueMs();
        let hasFired = false;
        while (nextDueMs() === nowMs) {
          const callback = timers.pop()?.callback;
          hasFired ||= callback !== undefined;
          callback?.();
        }
        if (hasFired) await promisesSettled();
      }
      nowMs = endMs;
    },
  };
}
