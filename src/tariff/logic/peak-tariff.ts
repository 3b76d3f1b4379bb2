// A capacity tariff: a monthly charge on the highest mean import.
import { DateTime } from 'luxon';
import { sum } from '../../common/numbers';
import type { Slot } from '../../common/time';
import type { PeakStep } from './peak-steps';

export interface PeakTariff {
  pricePerKw: number;
  /** The price applies above this. */
  freeKw: number;
  /** Charged beside the price. */
  steps: PeakStep[];
  windowMs: number;
  /** The peak is the mean of this many days' highest windows. */
  dayCount: number;
  /** The local minutes of the day that count. They may run over midnight, and equal ones mean all day. */
  fromMinute: number;
  untilMinute: number;
  isWeekdaysOnly: boolean;
}

/** From each day's highest window. */
export function billedPeakKw({ dayCount }: PeakTariff, daysKw: readonly number[]): number {
  const highestKw = daysKw.toSorted((a, b) => b - a).slice(0, dayCount);
  return sum(highestKw) / Math.max(1, highestKw.length);
}

export function peakCharge({ pricePerKw, freeKw, steps }: PeakTariff, peakKw: number): number {
  return pricePerKw * Math.max(0, peakKw - freeKw) + (steps.findLast(({ fromKw }) => fromKw <= peakKw)?.charge ?? 0);
}

/** Tells whether a time within `span` counts. Looking up a zone is slow, so that is done once for each day. */
export function countedTimes(tariff: PeakTariff, span: Slot, zone: string): (timeMs: number) => boolean {
  const { fromMinute, untilMinute, isWeekdaysOnly } = tariff;
  if (fromMinute === untilMinute && !isWeekdaysOnly) return () => true;
  const counted: Slot[] = [];
  for (let day = DateTime.fromMillis(span.startMs, { zone }).startOf('day'); day.toMillis() < span.endMs; ) {
    const next = day.plus({ days: 1 }).startOf('day');
    const [fromMs = 0, untilMs = 0] = [fromMinute, untilMinute].map((minute) =>
      day.set({ hour: Math.floor(minute / 60), minute: minute % 60 }).toMillis(),
    );
    if (!isWeekdaysOnly || day.weekday <= 5) {
      if (fromMinute < untilMinute) counted.push({ startMs: fromMs, endMs: untilMs });
      else counted.push({ startMs: day.toMillis(), endMs: untilMs }, { startMs: fromMs, endMs: next.toMillis() });
    }
    day = next;
  }
  return (timeMs) => counted.some(({ startMs, endMs }) => startMs <= timeMs && timeMs < endMs);
}
