import { DateTime } from 'luxon';
import { sum } from '../../common/numbers';
import { HOUR_MS, overlapMs, type Slot } from '../../common/time';

export const LONGEST_WAIT_HOURS = 72;
const MINUTES_PER_DAY = 1440;

/** The earliest of the parts that are given holds. */
export interface DeadlineRule {
  withinMs?: number;
  minuteOfDay?: number;
  atMs?: number;
}

/** Local minutes of the day. They may span midnight, and equal ends mean the whole day. */
export interface DailyHours {
  fromMinute: number;
  untilMinute: number;
}

export function minuteOfDay(text: string): number | undefined {
  const [, hour, minute] = /^([01]?\d|2[0-3]|24(?=:00)):([0-5]\d)(?::[0-5]\d)?$/.exec(text) ?? [];
  return hour === undefined ? undefined : (Number(hour) * 60 + Number(minute)) % MINUTES_PER_DAY;
}

/** Reads a time of day, a date with a time (local unless it has an offset), or a number of hours. */
export function parseDeadline(value: unknown, timeZone: string): DeadlineRule | undefined {
  if (typeof value !== 'string' && typeof value !== 'number') return undefined;
  const text = String(value).trim();
  if (/^\d+(\.\d+)?$/.test(text)) {
    const hours = Number(text);
    return hours > 0 && hours <= LONGEST_WAIT_HOURS ? { withinMs: hours * HOUR_MS } : undefined;
  }
  const minute = minuteOfDay(text);
  if (minute !== undefined) return { minuteOfDay: minute };
  if (!/^\d{4}-\d\d-\d\d[T ]\d/.test(text)) return undefined;
  const time = DateTime.fromISO(text.replace(' ', 'T'), { zone: timeZone });
  return time.isValid ? { atMs: time.toMillis() } : undefined;
}

/** A time that a clock change skips falls just after the change. One that it repeats counts only once. */
export function nextTimeOfDay(minute: number, afterMs: number, timeZone: string): number {
  const today = DateTime.fromMillis(afterMs, { zone: timeZone }).startOf('day');
  const on = (days: number): number =>
    today
      .plus({ days })
      .set({ hour: Math.floor(minute / 60), minute: minute % 60 })
      .toMillis();
  return on(0) > afterMs ? on(0) : on(1);
}

export function nextMonthMs(afterMs: number, timeZone: string): number {
  return DateTime.fromMillis(afterMs, { zone: timeZone }).endOf('month').toMillis() + 1;
}

/** The deadline of a run that was asked for at `openedAtMs`. Undefined when the rule names only a date that is past. */
export function deadlineOf(
  rule: DeadlineRule,
  openedAtMs: number,
  nowMs: number,
  timeZone: string,
): number | undefined {
  const candidates = [
    rule.withinMs === undefined ? undefined : openedAtMs + rule.withinMs,
    rule.minuteOfDay === undefined ? undefined : nextTimeOfDay(rule.minuteOfDay, nowMs, timeZone),
    rule.atMs !== undefined && rule.atMs > nowMs ? rule.atMs : undefined,
  ].filter((timeMs) => timeMs !== undefined);
  return candidates.length > 0 ? Math.min(...candidates, nowMs + LONGEST_WAIT_HOURS * HOUR_MS) : undefined;
}

/** The allowed hours that touch a span, whole. */
export function allowedWindows(hours: DailyHours | undefined, span: Slot, timeZone: string): Slot[] {
  if (!hours || hours.fromMinute === hours.untilMinute) return [{ startMs: 0, endMs: Number.MAX_SAFE_INTEGER }];
  const windows: Slot[] = [];
  let startMs = nextTimeOfDay(hours.fromMinute, span.startMs - 26 * HOUR_MS, timeZone);
  while (startMs < span.endMs) {
    const endMs = nextTimeOfDay(hours.untilMinute, startMs, timeZone);
    if (endMs > span.startMs) windows.push({ startMs, endMs });
    startMs = nextTimeOfDay(hours.fromMinute, startMs, timeZone);
  }
  return windows;
}

export function timeWithin(windows: readonly Slot[], span: Slot): number {
  return sum(windows.map((window) => overlapMs(window, span)));
}
