// Readings wait here until their slot is closed. Losing them is harmless, since the next one covers the same energy.

import { HOUR_MS, MINUTE_MS } from '../../../common/time';
import type { MeterReading } from '../facts';

export const DEFAULT_MAX_HOME_KW = 250;
const MOST_WAITING = 100;
/** A coarse meter shows a whole step at once, however short the time. */
export const METER_STEP_WH = 1000;
const FURTHEST_AHEAD_MS = 2 * HOUR_MS;
/** A reading that takes longer may be from a wrong clock, so its energy may belong to another slot. */
const LATE_AFTER_MS = 5 * MINUTE_MS;
/** One or two are a glitch or a jump, which the next reading clears up. */
const REFUSALS_IN_A_ROW = 4;
const MOST_EARLIER_IDS = 8;

export type ReadingVerdict = 'accepted' | 'repeated' | 'stale' | 'impossible';

export interface WaitingReading {
  reading: MeterReading;
  /** Nothing is booked for the jump to it. */
  isBaseline: boolean;
  isLate?: boolean;
}

export interface HomeInbox {
  /** Oldest first. */
  waiting: WaitingReading[];
  /** The last reading, if it was impossible. If the next goes on from it, the count really did jump. */
  suspect?: MeterReading;
  /** Impossible readings since the last one that was accepted. */
  refusedCount?: number;
  /** The counts before the present one, oldest first. */
  earlierIds?: string[];
}

export const isBeingRefused = ({ refusedCount = 0 }: HomeInbox): boolean => refusedCount >= REFUSALS_IN_A_ROW;

/** By the figures alone. What a change of id means is decided as the reading comes in. */
export function continuesCount(from: MeterReading, to: MeterReading): boolean {
  return to.atMs > from.atMs && to.importWh >= from.importWh && to.exportWh >= from.exportWh;
}

function canFollow(from: MeterReading, to: MeterReading, maxKw: number): boolean {
  const mostWh = (maxKw * 1000 * (to.atMs - from.atMs)) / HOUR_MS + METER_STEP_WH;
  return continuesCount(from, to) && Math.max(to.importWh - from.importWh, to.exportWh - from.exportWh) <= mostWh;
}

function isWellFormed({ atMs, importWh, exportWh }: MeterReading, nowMs: number): boolean {
  const areCounts = [atMs, importWh, exportWh].every((value) => Number.isSafeInteger(value) && value >= 0);
  return areCounts && atMs <= nowMs + FURTHEST_AHEAD_MS;
}

function enqueue({ waiting }: HomeInbox, reading: MeterReading, isBaseline: boolean, isLate = true): void {
  const { meterId, atMs, importWh, exportWh } = reading;
  waiting.push({ reading: { meterId, atMs, importWh, exportWh }, isBaseline, isLate });
  if (waiting.length <= MOST_WAITING) return;
  // One from the middle of a count can go without loss: the next then spans two slots.
  const spare = waiting.findIndex((each, index) => !each.isBaseline && waiting[index + 1]?.isBaseline === false);
  waiting.splice(Math.max(0, spare), 1);
  if (spare < 0 && waiting[0]) waiting[0].isBaseline = true;
}

/** A home that lost its last saves may fall back in one direction only. What it counted in the other is owed. */
function enqueueJump(inbox: HomeInbox, from: MeterReading, to: MeterReading, maxKw: number): void {
  const importWh = Math.max(from.importWh, to.importWh);
  const exportWh = Math.max(from.exportWh, to.exportWh);
  const risen = { ...to, importWh, exportWh };
  const hasRisen = importWh > from.importWh || exportWh > from.exportWh;
  if (hasRisen && canFollow(from, risen, maxKw)) enqueue(inbox, risen, false);
  enqueue(inbox, to, true);
}

/**
 * A home that changes its id again and again, while its figures count on, still owes the energy. An id that was seen
 * before is a second sender's, whose figures cannot be compared.
 */
function isRenamed({ earlierIds }: HomeInbox, from: MeterReading, to: MeterReading, maxKw: number): boolean {
  return earlierIds !== undefined && !earlierIds.includes(to.meterId) && canFollow(from, to, maxKw);
}

/** Readings that came while the booking was being written stay. */
export function dropBooked(inbox: HomeInbox, booked: readonly WaitingReading[]): void {
  inbox.waiting = inbox.waiting.filter((each) => !booked.includes(each));
}

export function takeReading(
  inbox: HomeInbox,
  booked: MeterReading | undefined,
  reading: MeterReading,
  nowMs: number,
  maxKw: number,
): ReadingVerdict {
  if (!isWellFormed(reading, nowMs)) return 'impossible';
  const last = inbox.waiting.at(-1)?.reading ?? booked;
  const isSameCount = last?.meterId === reading.meterId;
  if (last && reading.atMs <= last.atMs) {
    const isSameTime = reading.atMs === last.atMs;
    if (isSameTime && isSameCount)
      return reading.importWh === last.importWh && reading.exportWh === last.exportWh ? 'repeated' : 'stale';
    // A new count may open at the very moment when the old one ended.
    if (!isSameTime || reading.importWh + reading.exportWh > 0) return 'stale';
  }
  if (last && isSameCount) {
    const { suspect } = inbox;
    const isPossible = canFollow(last, reading, maxKw);
    // After enough time any upward jump looks possible, so check the suspect reading first.
    const hasJumped = suspect && canFollow(suspect, reading, maxKw) && (!isPossible || continuesCount(last, suspect));
    if (hasJumped) enqueueJump(inbox, last, suspect, maxKw);
    else if (!isPossible) {
      if (reading.atMs !== suspect?.atMs) inbox.refusedCount = (inbox.refusedCount ?? 0) + 1;
      inbox.suspect = reading;
      return 'impossible';
    }
  }
  inbox.suspect = undefined;
  inbox.refusedCount = 0;
  const isBaseline = last !== undefined && !isSameCount && !isRenamed(inbox, last, reading, maxKw);
  if (last && !isSameCount) inbox.earlierIds = [...(inbox.earlierIds ?? []), last.meterId].slice(-MOST_EARLIER_IDS);
  enqueue(inbox, reading, isBaseline, nowMs - reading.atMs > LATE_AFTER_MS);
  return 'accepted';
}
