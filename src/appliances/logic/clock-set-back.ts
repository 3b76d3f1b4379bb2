// A clock that ran ahead leaves times in the future, and an appliance would wait for them.
import { nextMonthMs, nextTimeOfDay } from './deadline';
import type { Memory } from './memory';
import type { Moment } from './types';

/** Call it before `seenAtMs` is moved to now. */
export function followClockBack(memory: Memory, { nowMs, conditions }: Moment): void {
  const { plug, programme, flexible, tally } = memory;
  const { waiting, ended } = programme;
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
  if (ended) ended.atMs = past(ended.atMs);

  // Nobody knows yet which of the two times is right. One run too many is the safe mistake.
  if (flexible.job && flexible.job.openedAtMs > nowMs) {
    flexible.shelvedJob ??= flexible.job;
    flexible.job = undefined;
  }
  const { override, setpoint } = flexible;
  if (override && override.sinceMs > nowMs) {
    override.sinceMs -= leapMs;
    if (override.untilMs !== undefined) override.untilMs -= leapMs;
  }
  if (setpoint) setpoint.sentAtMs = past(setpoint.sentAtMs);
  for (const key of ['floorSeenAtMs', 'poweredAtMs', 'heatedFullyAtMs'] as const) flexible[key] = past(flexible[key]);
}

/** A computer without a clock battery starts in the past, and leaps to the true time once it is online. */
export function settleShelvedJob({ flexible }: Memory, nowMs: number, hasLeapt: boolean): void {
  const { shelvedJob } = flexible;
  if (!shelvedJob || nowMs < shelvedJob.openedAtMs) return;
  flexible.shelvedJob = undefined;
  if (!hasLeapt) return;
  flexible.job = shelvedJob;
  if (flexible.rush?.cause === 'late') flexible.rush = undefined;
}
