// Each day's highest window of import, as a capacity tariff measures it.
import { DateTime } from 'luxon';
import { z } from 'zod';
import { hoursOf, overlapMs, type Slot } from '../../common/time';
import { countedTimes, type PeakTariff } from '../../tariff/logic/peak-tariff';

const KEPT_DAYS = 62;

const windowSchema = z.object({
  startMs: z.number(),
  endMs: z.number(),
  /** Local, as 2026-02-01. */
  date: z.string(),
  counts: z.boolean(),
  kwh: z.number(),
});
export type PeakWindow = z.infer<typeof windowSchema>;

export const peakRecordSchema = z.object({
  /** How it was measured. */
  rule: z.string(),
  /** By local date. */
  daysKw: z.record(z.string(), z.number()),
  window: windowSchema.optional(),
});
export type PeakRecord = z.infer<typeof peakRecordSchema>;

/** Peaks that were measured over other windows or hours say nothing about this tariff's. */
export function recordFor(tariff: PeakTariff, saved?: PeakRecord): PeakRecord {
  const rule = `${tariff.windowMs} ${tariff.fromMinute} ${tariff.untilMinute} ${tariff.isWeekdaysOnly}`;
  return saved?.rule === rule ? saved : { rule, daysKw: {} };
}

function closeWindow({ daysKw, window }: PeakRecord): void {
  if (!window?.counts) return;
  daysKw[window.date] = Math.max(daysKw[window.date] ?? 0, window.kwh / hoursOf(window));
  for (const date of Object.keys(daysKw).slice(0, -KEPT_DAYS)) delete daysKw[date];
}

function moveWindow(record: PeakRecord, tariff: PeakTariff, timeMs: number, zone: string): PeakWindow {
  const { window } = record;
  if (window && window.startMs <= timeMs && timeMs < window.endMs) return window;
  closeWindow(record);
  const local = DateTime.fromMillis(timeMs, { zone });
  const startMs = timeMs - ((timeMs + local.offset * 60_000) % tariff.windowMs);
  const span = { startMs, endMs: startMs + tariff.windowMs };
  record.window = { ...span, date: local.toISODate() ?? '', counts: countedTimes(tariff, span, zone)(startMs), kwh: 0 };
  return record.window;
}

/** Spreads the energy evenly over its span, and returns the window that runs at its end. */
export function addImport(record: PeakRecord, tariff: PeakTariff, span: Slot, kwh: number, zone: string): PeakWindow {
  for (let timeMs = span.startMs; timeMs < span.endMs; ) {
    const window = moveWindow(record, tariff, timeMs, zone);
    window.kwh += (kwh * overlapMs(window, span)) / (span.endMs - span.startMs);
    timeMs = window.endMs;
  }
  const window = moveWindow(record, tariff, span.endMs, zone);
  if (span.endMs <= span.startMs) window.kwh += kwh;
  return window;
}

export interface MonthSoFar {
  earlierDaysKw: number[];
  /** Absent until a window of today has counted. */
  todayKw: number | undefined;
  /** After today. */
  daysLeft: number;
}

export function monthSoFar({ daysKw }: PeakRecord, today: string): MonthSoFar {
  const [year = 0, month = 0, day = 0] = today.split('-').map(Number);
  const isEarlier = (date: string): boolean => date < today && date.startsWith(today.slice(0, 8));
  return {
    earlierDaysKw: Object.entries(daysKw).flatMap(([date, kw]) => (isEarlier(date) ? kw : [])),
    todayKw: daysKw[today],
    daysLeft: new Date(Date.UTC(year, month, 0)).getUTCDate() - day,
  };
}
