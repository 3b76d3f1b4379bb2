import type { Clock } from '../../ports/clock';

/** Plain data, so that several processes can keep the same simulated time. */
export interface FastClockSettings {
  /** The simulated time at the real moment `realStartMs`. It stands still until then. */
  startMs: number;
  realStartMs: number;
  /** Simulated seconds per second. */
  speed: number;
}

/** `realStartMs` is read afresh each time, so that whoever owns the settings can start the clock later. */
export function createFastClock(settings: FastClockSettings): Clock {
  const { startMs, speed } = settings;
  const nowMs = (): number => Math.round(startMs + Math.max(0, Date.now() - settings.realStartMs) * speed);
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
