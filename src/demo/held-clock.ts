import { createFastClock, type FastClockSettings } from '../adapters/clock/fast-clock';
import type { Clock } from '../ports/clock';

/** Time for every process to hear of a change before it takes effect. */
const NOTICE_MS = 250;

/** A fast clock that stands still until everything has started, however long that takes on this machine. */
export interface HeldClock extends Clock {
  settings: FastClockSettings;
  /** Other processes keep the same time by following these calls. */
  onRelease(listener: (settings: FastClockSettings) => void): void;
  release(): void;
}

export function createHeldClock(startMs: number, speed: number): HeldClock {
  const settings = { startMs, speed, realStartMs: Number.MAX_SAFE_INTEGER };
  const listeners: ((settings: FastClockSettings) => void)[] = [];
  return {
    ...createFastClock(settings),
    settings,
    onRelease: (listener) => void listeners.push(listener),
    release() {
      settings.realStartMs = Math.min(settings.realStartMs, Date.now() + NOTICE_MS);
      for (const listener of listeners) listener(settings);
    },
  };
}
