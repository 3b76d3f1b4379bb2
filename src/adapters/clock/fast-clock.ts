import type { Clock } from '../../ports/clock';

/** Plain data, so that several processes can keep the same simulated time. */
export interface FastClockSettings {
  /** The simulated time at the real moment `realStartMs`. It stands still until then. */
  startMs: number;
  realStartMs: number;
  /** Simulated seconds per second. */
  speed: number;
}

export function createFastClock({ startMs, realStartMs, speed }: FastClockSettings): Clock {
  const nowMs = (): number => Math.round(startMs + Math.max(0, Date.now() - realStartMs) * speed);
  return {
    nowMs,
    after(delayMs, callback) {
      const dueMs = nowMs() + delayMs;
      // A timer may fire a millisecond early, which is seconds on this clock.
      const fireWhenDue = (): void => {
        if (nowMs() >= dueMs) callback();
        else timer = setTimeout(fireWhenDue, (dueMs - nowMs()) / speed);
      };
      let timer = setTimeout(fireWhenDue, delayMs / speed);
      return () => clearTimeout(timer);
    },
  };
}
