// Protects deadlines under a limit, by asking how much of each appliance's time would be lost on a bad day.
//
// On that day the home's own load is as on the worst of its recent days, and whatever would get power first wants it
// at the last moment: programmes, which cannot be cut, and work with an earlier deadline.
import { overlapMs, type Slot } from '../../../common/time';
import { fittingKw, less, type PendingLoad, PHASE_SHARES } from '../limits/power-limit';
import { STEP_MS, stepOf } from './price-view';
import type { Room, Rooms } from './room';

export interface Work extends PendingLoad {
  isInterruptible: boolean;
  /** It is running or must run at once, so it has no choice of time. */
  isUnderWay: boolean;
}

/** The time that it would lose between a moment and its deadline. */
export type LostTime = (fromMs: number) => number;

const NONE_LOST: LostTime = () => 0;

function spanOf(step: number, nowMs: number, deadlineMs: number): Slot {
  return { startMs: Math.max(nowMs, step * STEP_MS), endMs: Math.min(deadlineMs, (step + 1) * STEP_MS) };
}

function allowedMs({ windows }: Work, span: Slot): number {
  return windows ? windows.reduce((total, window) => total + overlapMs(window, span), 0) : span.endMs - span.startMs;
}

/** The mean power that it would get. */
function kwWithin({ homeKw, siteKw }: Room, { shares, kw, minKw }: Work): number {
  const fitsKw = Math.min(kw, fittingKw(homeKw, shares));
  return fitsKw >= minKw ? Math.max(0, Math.min(fitsKw, siteKw)) : 0;
}

/** Takes a rival's work out of the steps' rooms: from now if it is under way, and else as late as it can. */
function takeOut(rooms: Room[], spans: readonly Slot[], rival: Work): void {
  let leftKwMs = rival.kw * (rival.runMs + rival.restartMs);
  for (let count = 0; count < spans.length && leftKwMs > 0; count++) {
    const index = rival.isUnderWay ? count : spans.length - 1 - count;
    const [room, span] = [rooms[index] as Room, spans[index] as Slot];
    const usableMs = allowedMs(rival, span);
    if (usableMs === 0 || (!rival.isUnderWay && span.startMs >= (rival.request?.deadlineMs ?? 0))) continue;
    // A programme that has begun takes its power whatever the home's own load.
    const kw = rival.isInterruptible ? kwWithin(room, rival) : rival.kw;
    rooms[index] = { homeKw: less(room.homeKw, rival.shares, kw), siteKw: room.siteKw - kw };
    leftKwMs -= kw * usableMs;
  }
}

/** A programme needs room only to start, and must find it by the time that its length before the deadline leaves. */
function waitBeforeStart(own: Work, rivals: readonly Work[], rooms: Rooms, nowMs: number, deadlineMs: number): number {
  const latestMs = deadlineMs - own.runMs;
  const roomAt = (timeMs: number): Room => rooms.badAt(timeMs, latestMs);
  const fits = ({ homeKw, siteKw }: Room): boolean => kwWithin({ homeKw, siteKw: 2 * siteKw }, own) >= own.kw;
  let beside = roomAt(latestMs);
  let startMs = latestMs;
  for (const rival of rivals) {
    const left = { homeKw: less(beside.homeKw, rival.shares, rival.kw), siteKw: beside.siteKw - rival.kw };
    if (fits(left)) beside = left;
    else startMs -= rival.runMs + rival.restartMs;
  }
  while (startMs > nowMs && !fits(roomAt(startMs - 1))) startMs -= STEP_MS;
  return latestMs - startMs;
}

/** Up to the deadline, on whichever recent day was worst from that step on. */
function lostFromEachStep(own: Work, spans: readonly Slot[], left: readonly Room[], rooms: Rooms): number[] {
  const deadlineMs = spans.at(-1)?.endMs ?? 0;
  const lostMs = [...spans.map(() => 0), 0];
  const byDayMs: number[] = [];
  const wasStopped: boolean[] = [];
  for (let index = spans.length - 1; index >= 0; index--) {
    const [span, { homeKw, siteKw }] = [spans[index] as Slot, left[index] as Room];
    const usableMs = allowedMs(own, span);
    const usualKw = kwWithin({ homeKw, siteKw }, own);
    const spareKw = Math.min(...less(homeKw, own.shares, own.kw));
    for (const [day, excessKw] of rooms.excessesKwAt(span.startMs, deadlineMs).entries()) {
      const isFelt = excessKw > 0 && excessKw > spareKw;
      const kw = isFelt ? kwWithin({ homeKw: less(homeKw, PHASE_SHARES.unknown, excessKw), siteKw }, own) : usualKw;
      // Once it has been stopped it must rest before it starts again.
      const restMs = kw === 0 && !wasStopped[day] ? own.restartMs : 0;
      wasStopped[day] ||= kw === 0;
      byDayMs[day] = (byDayMs[day] ?? 0) + (1 - kw / own.kw) * usableMs + restMs;
    }
    lostMs[index] = Math.max(...byDayMs);
  }
  return lostMs;
}

export function lostTimeOf(own: Work, all: readonly Work[], rooms: Rooms, nowMs: number): LostTime {
  const deadlineMs = own.request?.deadlineMs ?? nowMs;
  if (own.runMs === 0 || deadlineMs <= nowMs) return NONE_LOST;
  const dueMs = (work: Work): number => work.request?.deadlineMs ?? nowMs;
  const goesFirst = (work: Work): boolean =>
    work.isUnderWay || !work.isInterruptible || (own.isInterruptible && dueMs(work) <= deadlineMs);
  const rivals = all
    .filter((work) => work !== own && work.runMs > 0 && goesFirst(work))
    .sort((a, b) => Number(a.isInterruptible) - Number(b.isInterruptible) || dueMs(a) - dueMs(b));
  if (!own.isInterruptible) {
    const waitMs = waitBeforeStart(own, rivals, rooms, nowMs, deadlineMs);
    return () => waitMs;
  }
  const firstStep = stepOf(nowMs);
  const spans = Array.from({ length: Math.ceil(deadlineMs / STEP_MS) - firstStep }, (_, index) =>
    spanOf(firstStep + index, nowMs, deadlineMs),
  );
  const left = spans.map(({ startMs }) => rooms.usualAt(startMs));
  for (const rival of rivals) takeOut(left, spans, rival);
  const lostMs = lostFromEachStep(own, spans, left, rooms);
  if (lostMs[0] === 0) return NONE_LOST;
  return (fromMs) => {
    const index = Math.max(0, stepOf(fromMs) - firstStep);
    const span = spans[index];
    if (!span) return 0;
    const [wholeMs, laterMs] = [lostMs[index] as number, lostMs[index + 1] as number];
    const restShare = Math.min(1, Math.max(0, span.endMs - fromMs) / (span.endMs - span.startMs));
    return laterMs + (wholeMs - laterMs) * restShare;
  };
}
