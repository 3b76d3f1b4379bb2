// A clock that ran ahead leaves times in the future, and an appliance would wait for them.
import { nextMonthMs, nextTimeOfDay } from './deadline';
import type { Appliance } from './kind';
import type { Moment } from './types';

/** Call it before `seenAtMs` is moved to now. */
export function followClockBack({ kind, memory }: Appliance, { nowMs, conditions }: Moment): void {
  const { plug, setpoint, tally } = memory;
  const leapMs = memory.seenAtMs - nowMs;
  const past = (timeMs: number): number => (timeMs > nowMs ? timeMs - leapMs : timeMs);

  plug.changedAtMs = past(plug.changedAtMs);
  if (plug.pending) {
    plug.pending.firstSentMs = past(plug.pending.firstSentMs);
    plug.pending.lastSentMs = past(plug.pending.lastSentMs);
  }
  if (plug.assumed)
    Object.assign(plug.assumed, { sinceMs: past(plug.assumed.sinceMs), lastSentMs: past(plug.assumed.lastSentMs) });
  if (plug.mode?.sent) plug.mode.sent.atMs = past(plug.mode.sent.atMs);
  memory.skipUntilMs = Math.max(0, memory.skipUntilMs - leapMs);
  tally.runs = tally.runs.filter(({ endMs }) => endMs <= nowMs);
  tally.today.endMs = Math.min(tally.today.endMs, nextTimeOfDay(0, nowMs, conditions.timeZone));
  tally.month.endMs = Math.min(tally.month.endMs, nextMonthMs(nowMs, conditions.timeZone));

  if (setpoint) setpoint.sentAtMs = past(setpoint.sentAtMs);
  kind.memory.followClockBack(memory, { nowMs, leapMs, past });
}
