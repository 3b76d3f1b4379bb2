// Runs inside the Node-RED that was launched, as its settings.js.

import { MINUTE_MS } from '../common/time';
import type { Clock } from '../platform/clock/clock';
import { createManualClock } from '../platform/clock/manual-clock';

export interface ClockStart {
  startMs: number;
  speed: number;
}

function followParent({ startMs, speed }: ClockStart): Clock & { speed: number } {
  const clock = createManualClock(startMs);
  process.on('message', async (message: { moveToMs?: number }) => {
    if (message.moveToMs === undefined) return;
    await clock.advance(message.moveToMs - clock.nowMs());
    process.send?.('moved', () => {});
  });
  // Closing nodes release their appliances one after another, which needs time to pass.
  process.on('disconnect', () => setInterval(() => clock.advance(MINUTE_MS), 100));
  return { nowMs: clock.nowMs, after: clock.after, speed };
}

/** Also sees to it that this Node-RED never outlives its launcher. */
export function settingsFrom(settings: { batteryCommons?: object }, clockStart?: ClockStart): object {
  process.on('disconnect', () => process.emit('SIGTERM'));
  for (const stream of [process.stdout, process.stderr]) stream.on('error', () => {});
  return {
    ...settings,
    batteryCommons: { ...settings.batteryCommons, testClock: clockStart && followParent(clockStart) },
  };
}
