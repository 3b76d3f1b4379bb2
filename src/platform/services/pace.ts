import { SECOND_MS } from '../../common/time';
import { type Pace, REAL_TIME_PACE } from './service';

/** Each divides five minutes, so a tick falls on every slot's start. */
const TICKS_MS = [10, 20, 30, 60, 150, 300].map((seconds) => seconds * SECOND_MS);
const SHORTEST_REAL_TICK_MS = 40;
const SHORTEST_REAL_REPLY_MS = 50;

/** The pace for a clock that runs `speed` times faster than real time. */
export function paceAt(speed: number): Pace {
  return {
    tickMs: TICKS_MS.find((tickMs) => tickMs >= SHORTEST_REAL_TICK_MS * speed) ?? Math.max(...TICKS_MS),
    replyMs: Math.max(REAL_TIME_PACE.replyMs, SHORTEST_REAL_REPLY_MS * speed),
  };
}
