// Notices when the room has left its band through our doing, and when a block has lasted long enough.
import { HOUR_MS, MINUTE_MS } from '../../../common/time';
import { type Edges, edgesAt, levelsAt, signOf } from './band';
import { sensorFault } from './learning';
import { COAST, LEAST_MARGIN_K, type Room, STORE } from './memory';

/** After a miss: how long the thermostat is left alone, and how that edge's margin grows and shrinks again. */
const MISS = { restMs: 6 * HOUR_MS, marginK: 0.25, mostMarginK: 2, shrinksKPerHour: 0.001 };
/** Stored heat shares the blame for an overshoot for this long, as when the sun comes out after it. */
const STORED_FOR_MS = 8 * HOUR_MS;
const RUN_AFTER_BLOCK_MS = 30 * MINUTE_MS;

function noteMiss(run: Room['memory']['roomRun'], edge: keyof Edges, nowMs: number): void {
  run.marginsK[edge] = Math.min(MISS.mostMarginK, run.marginsK[edge] + MISS.marginK);
  run.rest = { cause: 'band-left', untilMs: nowMs + MISS.restMs };
  run.storedAtMs = 0;
}

export function watchComfort(room: Room, nowMs: number, spanMs: number): void {
  const { spec, memory } = room;
  const run = memory.roomRun;
  const { sensor, compressor } = memory.room;
  const sign = signOf(room);
  if (run.rest && nowMs >= run.rest.untilMs) run.rest = undefined;
  for (const edge of ['near', 'far'] as const)
    run.marginsK[edge] = Math.max(LEAST_MARGIN_K, run.marginsK[edge] - (MISS.shrinksKPerHour * spanMs) / HOUR_MS);
  if (run.choice !== COAST) run.blockedSinceMs = undefined;
  if (run.choice === STORE) run.storedAtMs = nowMs;
  if (!sensor || sign === 0 || sensorFault(room, nowMs)) return;
  const inside = sign * sensor.celsius;
  const { near, far } = edgesAt(room, nowMs, sign);
  // A setback's lower ceiling is passed each day as it begins, which is no overshoot.
  const isOver = inside > Math.max(far, sign > 0 ? spec.band.highC : -spec.band.lowC);
  if (isOver) run.overshotAtMs = nowMs;
  if (run.rest) return;
  const isWanting = !compressor.isRunning && inside < levelsAt(room, nowMs, sign)[1];
  const isBlocked = run.choice === COAST && (spec.sgReady !== undefined || isWanting);
  run.blockedSinceMs = isBlocked ? (run.blockedSinceMs ?? nowMs - spanMs) : undefined;
  if (run.choice === COAST && inside < near) noteMiss(run, 'near', nowMs);
  else if (isOver && nowMs - run.storedAtMs < STORED_FOR_MS) noteMiss(run, 'far', nowMs);
  else if (nowMs - (run.blockedSinceMs ?? nowMs) >= spec.longestBlockMs) {
    // SG Ready wants as long a run as the block before it.
    const restMs = spec.sgReady ? spec.longestBlockMs : Math.max(RUN_AFTER_BLOCK_MS, spec.minOnMs);
    run.rest = { cause: 'longest-block', untilMs: nowMs + restMs };
  }
}
