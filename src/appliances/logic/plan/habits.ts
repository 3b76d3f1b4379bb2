// Work that has not been asked for yet but usually is: the car that comes home at six, tomorrow's hot water.
import { sum } from '../../../common/numbers';
import { DAY_MS, HOUR_MS, type Slot } from '../../../common/time';
import type { PastRequest, RunRequest } from '../memory';

const DAYS = 14;
const MAX_KEPT = 60;
const SAME_WEEKDAY_WEIGHT = 3;
/** Requests that open within this time of each other on different days are the same habit. */
const SAME_HABIT_MS = 4 * HOUR_MS;
/** A car that is not home at its usual time is still expected for this long. */
const OVERDUE_MS = 2 * HOUR_MS;

export interface ExpectedWork extends Slot {
  /** The energy of such a request, weighted by how likely it is to come. */
  kwh: number;
}

/** Counts energy toward its request. A run that nobody asked us for is a request without any slack. */
export function noteDraw(past: PastRequest[], request: RunRequest | undefined, span: Slot, kwh: number): void {
  const last = past.at(-1);
  const deadlineMs = Math.max(request?.deadlineMs ?? 0, span.endMs);
  const isSame = request ? last?.openedAtMs === request.openedAtMs : (last?.deadlineMs ?? 0) > span.startMs - HOUR_MS;
  if (last && isSame) {
    last.kwh += kwh;
    last.deadlineMs = request ? deadlineMs : Math.max(last.deadlineMs, deadlineMs);
    return;
  }
  past.push({ openedAtMs: request?.openedAtMs ?? span.startMs, deadlineMs, kwh });
  const firstKept = past.findIndex(({ openedAtMs }) => openedAtMs > span.endMs - (DAYS + 1) * DAY_MS);
  past.splice(0, Math.max(firstKept, past.length - MAX_KEPT));
}

/** `openAtMs` is when the request that is still being served opened. Its energy is not all drawn yet. */
export function expectedWork(past: readonly PastRequest[], openAtMs: number | undefined, ahead: Slot): ExpectedWork[] {
  const done = past.filter(({ openedAtMs }) => openedAtMs !== openAtMs && openedAtMs <= ahead.startMs);
  const firstMs = done[0]?.openedAtMs;
  if (firstMs === undefined) return [];
  const latestMs = Math.max(openAtMs ?? 0, ...done.map(({ openedAtMs }) => openedAtMs));
  const fromMs = Math.max(ahead.startMs - OVERDUE_MS, latestMs + SAME_HABIT_MS);
  const knownUntilMs = Math.min(ahead.startMs, openAtMs ?? ahead.startMs);
  const weightOf = (days: number): number => (days % 7 === 0 ? SAME_WEEKDAY_WEIGHT : 1);
  const moved: (ExpectedWork & { days: number })[] = [];
  for (const { openedAtMs, deadlineMs, kwh } of done) {
    for (let days = Math.ceil((fromMs - openedAtMs) / DAY_MS); days <= DAYS; days++) {
      const startMs = openedAtMs + days * DAY_MS;
      if (startMs >= ahead.endMs) break;
      moved.push({ startMs, endMs: deadlineMs + days * DAY_MS, kwh: kwh * weightOf(days), days });
    }
  }
  moved.sort((a, b) => a.startMs - b.startMs);
  const habits: ExpectedWork[] = [];
  while (moved[0]) {
    const { startMs: earliestMs } = moved[0];
    const alike = moved.splice(0, moved.filter(({ startMs }) => startMs < earliestMs + SAME_HABIT_MS).length);
    const kwh = sum(alike.map((one) => one.kwh));
    const meanOf = (key: keyof Slot): number => sum(alike.map((one) => one[key] * one.kwh)) / kwh;
    const startMs = meanOf('startMs');
    let weights = 0;
    for (let days = 1; days <= DAYS; days++) {
      const thenMs = startMs - days * DAY_MS;
      const isSeen = thenMs > firstMs - SAME_HABIT_MS && thenMs < knownUntilMs - SAME_HABIT_MS;
      if (isSeen || alike.some((one) => one.days === days)) weights += weightOf(days);
    }
    const work = { startMs: Math.max(ahead.startMs, startMs), endMs: meanOf('endMs'), kwh: kwh / weights };
    if (work.endMs > work.startMs) habits.push(work);
  }
  return habits;
}
