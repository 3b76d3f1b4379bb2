import { because, type Reason } from '../../common/explanation';

export type ApplianceState = 'idle' | 'waiting' | 'running' | 'done' | 'overridden' | 'paused' | 'unavailable';

/** The state that each reason puts an appliance in. The catalogue has their sentences. */
const STATES = {
  idle: 'idle',
  'plug-off': 'idle',
  unplugged: 'idle',
  'nothing-ran-idle': 'idle',
  'waiting-for-solar': 'waiting',
  'waiting-for-price': 'waiting',
  'awaiting-prices': 'waiting',
  'outside-hours': 'waiting',
  'minimum-off': 'waiting',
  'second-try': 'waiting',
  'power-limit': 'waiting',
  starting: 'waiting',
  'tank-waiting': 'waiting',
  'tank-waiting-for-solar': 'waiting',
  'tank-heating': 'running',
  'tank-cold': 'running',
  'storing-surplus': 'running',
  'restoring-target': 'running',
  'tank-learning': 'idle',
  'room-learning': 'idle',
  'room-off': 'idle',
  'room-no-prices': 'idle',
  'room-steady': 'idle',
  'model-missed': 'idle',
  coasting: 'waiting',
  preheating: 'running',
  precooling: 'running',
  'longest-block': 'running',
  'target-by-hand': 'overridden',
  'target-outside-band': 'overridden',
  'room-left-alone': 'paused',
  'temperature-doubted': 'unavailable',
  'best-time': 'running',
  'following-surplus': 'running',
  deadline: 'running',
  late: 'running',
  'making-up': 'running',
  'no-prices': 'running',
  'run-now': 'running',
  'below-floor': 'running',
  'longest-hold': 'running',
  'full-heat-up': 'running',
  'minimum-on': 'running',
  'awaiting-level': 'waiting',
  'solar-only': 'waiting',
  'switching-phases': 'waiting',
  'level-unknown': 'running',
  'below-minimum': 'running',
  'charging-now': 'running',
  'topping-up': 'running',
  'stopped-short': 'running',
  cycle: 'running',
  'already-running': 'running',
  'left-to-finish': 'running',
  'not-held': 'running',
  'nothing-ran': 'running',
  finished: 'done',
  done: 'done',
  satisfied: 'done',
  'by-hand': 'overridden',
  'switched-off': 'overridden',
  'run-ended': 'overridden',
  skipped: 'paused',
  paused: 'paused',
  'fail-safe': 'unavailable',
  'floor-unseen': 'unavailable',
  unavailable: 'unavailable',
} as const satisfies Record<string, ApplianceState>;

export type ReasonCode = keyof typeof STATES;

/** The facts of a reason, which are cheap enough to renew on every step. */
export interface Why {
  code: ReasonCode;
  startMs?: number;
  deadlineMs?: number;
  saving?: number;
  /** The deadline is likely to be missed. */
  isLate?: boolean;
  /** What else its sentence names. Round them, since each change is a new sentence. */
  values?: Record<string, number | string | undefined>;
}

export function stateOf({ code }: Why): ApplianceState {
  return STATES[code];
}

export function reasonOf(why: Why, telling: { nowMs: number; timeZone: string; isWatchOnly: boolean }): Reason {
  const { code, startMs, deadlineMs = 0, saving, isLate } = why;
  const state = stateOf(why);
  const isPromised = (state === 'waiting' || state === 'running') && code !== 'late' && code !== 'nothing-ran';
  const promisedMs = isPromised && deadlineMs > telling.nowMs ? deadlineMs : undefined;
  return because(`appliance/${code}`, { ...why.values, ...telling, startMs, deadlineMs: promisedMs, saving, isLate });
}
