import { DateTime } from 'luxon';
import type { Reason } from '../../common/explanation';
import { HOUR_MS } from '../../common/time';

/** Each reason's state, and how its sentence begins. `{start}` stands for the planned start. */
const REASONS = {
  idle: ['idle', 'Idle; start it as usual'],
  'plug-off': ['idle', 'Its plug is off; switch that on to use it'],
  unplugged: ['idle', 'Not plugged in'],
  'nothing-ran-idle': ['idle', 'It was released but never ran; start it again'],
  'waiting-for-solar': ['waiting', 'Waiting{start} for solar'],
  'waiting-for-price': ['waiting', 'Waiting{start} for a lower price'],
  'awaiting-prices': ['waiting', 'Waiting for prices to come in'],
  'outside-hours': ['waiting', 'Waiting{start} for its allowed hours'],
  'minimum-off': ['waiting', 'Resting{start}, for its minimum time off'],
  'second-try': ['waiting', 'It draws nothing for now, and is tried again later'],
  'power-limit': ['waiting', 'Waiting for room under the power limit'],
  starting: ['waiting', 'Switching on'],
  'best-time': ['running', 'Running, since waiting would not be cheaper'],
  'following-surplus': ['running', 'Following the solar surplus'],
  deadline: ['running', 'Running to meet its deadline'],
  late: ['running', 'Running at once, since its deadline cannot be met'],
  'making-up': ['running', 'Making up what it missed by its deadline'],
  'no-prices': ['running', 'Running, since no prices are known'],
  'run-now': ['running', 'Running now, as asked'],
  'below-floor': ['running', 'Running, since its sensor is below the floor'],
  'longest-hold': ['running', 'Running, so that it is never off for longer than its longest hold'],
  'full-heat-up': ['running', 'Heating until its thermostat is satisfied, against Legionella'],
  'minimum-on': ['running', 'Running out its minimum time on'],
  cycle: ['running', 'Running its programme, which will not be interrupted'],
  'already-running': ['running', 'It may have been in mid-cycle when first seen, so it is left to finish'],
  'left-to-finish': ['running', 'This may be the rest of a cycle that was broken off, so it is left to finish'],
  'not-held': ['running', 'Its plug could not be switched off in time, so it is left to finish'],
  'nothing-ran': ['running', 'It was released, but draws no power'],
  finished: ['done', 'Its programme has finished'],
  done: ['done', 'It has had what it needs'],
  satisfied: ['done', 'It has stopped drawing by itself, so it has had enough'],
  'by-hand': ['overridden', 'Started by hand, and left alone for this run'],
  'switched-off': ['overridden', 'Switched off by hand, and stays off until you switch it on'],
  'run-ended': ['overridden', 'Switched off by hand, and stays off until its next run'],
  skipped: ['paused', 'Skipped for today'],
  paused: ['paused', 'Automation is paused, so it is not held'],
  'fail-safe': ['unavailable', 'Not held, because of a problem'],
  'floor-unseen': ['unavailable', 'Not held, since its floor sensor gives no reading'],
  unavailable: ['unavailable', 'Its switch cannot be reached'],
} as const;

export type ReasonCode = keyof typeof REASONS;

/** The facts of a reason. They become a sentence only when they change. */
export interface Why {
  code: ReasonCode;
  startMs?: number;
  deadlineMs?: number;
  saving?: number;
  /** The deadline is no promise any more. */
  isLate?: boolean;
}

export function stateOf({ code }: Why): (typeof REASONS)[ReasonCode][0] {
  return REASONS[code][0];
}

/** A time of day, with the weekday when it could be mistaken for another day's. */
export function timeText(timeMs: number, nowMs: number, timeZone: string): string {
  const format = timeMs - nowMs > 24 * HOUR_MS ? 'ccc HH:mm' : 'HH:mm';
  return DateTime.fromMillis(timeMs, { zone: timeZone, locale: 'en' }).toFormat(format);
}

export function reasonOf(why: Why, nowMs: number, timeZone: string): Reason {
  const { code, startMs, deadlineMs, saving = 0 } = why;
  const [state, opening] = REASONS[code];
  const until = startMs === undefined ? '' : ` until ${timeText(startMs, nowMs, timeZone)}`;
  const parts: string[] = [opening.replace('{start}', until)];
  if (saving >= 0.005) parts.push(`saves about ${saving.toFixed(2)}`);
  const isPromised = (state === 'waiting' || state === 'running') && code !== 'late' && code !== 'nothing-ran';
  if (isPromised && deadlineMs !== undefined && deadlineMs > nowMs)
    parts.push(`${why.isLate ? 'likely to miss' : 'ready by'} ${timeText(deadlineMs, nowMs, timeZone)}`);
  return { code, text: `${parts.join('; ')}.` };
}
