import { setTimeout as sleep } from 'node:timers/promises';
import type { Clock, Undo } from '../platform/clock/clock';
import { createManualClock } from '../platform/clock/manual-clock';
import { paceAt } from '../platform/services/pace';

const LONGEST_REAL_STEP_MS = 100;
/** Offer, request, grant and switching each cross between the processes, which takes a turn of both. */
const TURNS_PER_STEP = 4;
/** After a longer delay, the time that was lost is not made up. */
const CATCH_UP_MS = 1000;

/** Brings another process's clock to this time, and resolves when that process has done what was due. */
export type Follower = (nowMs: number) => Promise<void>;

/**
 * A fast clock for several processes. It stands still until released, and is held back while any of them is busy.
 * So a slow machine plays the same day more slowly, where a free-running clock would make its messages hours late.
 */
export interface HeldClock extends Clock {
  /** Simulated seconds per second, on a machine that keeps up. */
  speed: number;
  lead(follower: Follower): Undo;
  release(): void;
  hold(): void;
  stop(): void;
}

export function createHeldClock(startMs: number, speed: number): HeldClock {
  const clock = createManualClock(startMs);
  const followers = new Set<Follower>();
  const stepMs = Math.min(paceAt(speed).tickMs / 2, Math.ceil(speed * LONGEST_REAL_STEP_MS));
  let state: 'held' | 'running' | 'stopped' = 'held';

  async function moveTo(timeMs: number): Promise<void> {
    for (let turn = 0; turn < TURNS_PER_STEP; turn++)
      await Promise.all([...[...followers].map((follow) => follow(timeMs)), clock.advance(timeMs - clock.nowMs())]);
  }

  async function keepTime(): Promise<void> {
    let dueMs = performance.now();
    while (state !== 'stopped') {
      dueMs = Math.max(dueMs + stepMs / speed, performance.now() - CATCH_UP_MS);
      await sleep(Math.max(0, dueMs - performance.now()));
      await moveTo(clock.nowMs() + (state === 'running' ? stepMs : 0));
      if (state === 'held') dueMs = performance.now();
    }
  }

  void keepTime();
  return {
    nowMs: clock.nowMs,
    after: clock.after,
    speed,
    lead(follower) {
      followers.add(follower);
      return () => followers.delete(follower);
    },
    release() {
      if (state === 'held') state = 'running';
    },
    hold() {
      if (state === 'running') state = 'held';
    },
    stop() {
      state = 'stopped';
    },
  };
}
