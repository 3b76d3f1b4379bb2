// A clock that ran ahead leaves times in the future, and an appliance would wait for them.
import { nextMonthMs, nextTimeOfDay } from '../../core/appliances/deadline';
import type { Memory } from './memory';
import type { Moment } from './types';

/** Call it before `seenAtMs` is moved to now. */
export function followClockBack(memory: Memory, { nowMs, conditions }: Moment): void {
  const { plug, programme, flexible, tally } = memory;
  const { waiting, running, ended } = programme;
  const leapMs = memory.seenAtMs - nowMs;
  const past = (timeMs: number): number => (timeMs > nowMs ? timeMs - leapMs : timeMs);

  plug.changedAtMs = past(plug.changedAtMs);
  if (plug.pending) {
    plug.pending.firstSentMs = past(plug.pending.firstSentMs);
    plug.pending.lastSentMs = past(plug.pending.lastSentMs);
  }
  memory.skipUntilMs = Math.max(0, memory.skipUntilMs - leapMs);
  tally.runs = tally.runs.filter(({ endMs }) => endMs <= nowMs);
  tally.today.endMs = Math.min(tally.today.endMs, nextTimeOfDay(0, nowMs, conditions.timeZone));
  tally.month.endMs = Math.min(tally.month.endMs, nextMonthMs(nowMs, conditions.timeZone));

  if (waiting && waiting.openedAtMs > nowMs)
    Object.assign(waiting, { openedAtMs: past(waiting.openedAtMs), ruleKey: '' });
  if (waiting?.heldAtMs !== undefined) waiting.heldAtMs = past(waiting.heldAtMs);
  if (running) Object.assign(running, { startedAtMs: past(running.startedAtMs), isWhole: false });
  if (running?.lastActiveMs !== undefined) running.lastActiveMs = past(running.lastActiveMs);
  if (ended) ended.atMs = past(ended.atMs);

  // Nobody knows which day its run counted for. One run too many is the safe mistake.
  if (flexible.job && flexible.job.openedAtMs > nowMs) flexible.job = undefined;
  const { override, setpoint } = flexible;
  if (override && override.sinceMs > nowMs) {
    override.sinceMs -= leapMs;
    if (override.untilMs !== undefined) override.untilMs -= leapMs;
  }
  if (setpoint) setpoint.sentAtMs = past(setpoint.sentAtMs);
  for (const key of ['floorSeenAtMs', 'poweredAtMs', 'heatedFullyAtMs'] as const) flexible[key] = past(flexible[key]);
}
