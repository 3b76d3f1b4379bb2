import { DateTime } from 'luxon';
import type { Slot } from '../../common/time';
import { MICROS_PER_UNIT } from './currency';

export function localSpan(unit: 'day' | 'month', timeMs: number, timeZone: string): Slot {
  const zoned = DateTime.fromMillis(timeMs, { zone: timeZone });
  const time = zoned.isValid ? zoned : DateTime.fromMillis(timeMs, { zone: 'utc' });
  const start = time.startOf(unit);
  return {
    startMs: start.toMillis(),
    endMs: start
      .plus({ [unit]: 1 })
      .startOf(unit)
      .toMillis(),
  };
}

/** Cuts a span at each local midnight. Looking up a zone is slow, so pass a local day that is known already. */
export function piecesByDay({ startMs, endMs }: Slot, timeZone: string, knownDay?: Slot): (Slot & { day: Slot })[] {
  const pieces: (Slot & { day: Slot })[] = [];
  for (let fromMs = startMs; fromMs < endMs; ) {
    const isKnown = knownDay && knownDay.startMs <= fromMs && fromMs < knownDay.endMs;
    const day = isKnown ? knownDay : localSpan('day', fromMs, timeZone);
    const toMs = day.endMs > fromMs ? Math.min(endMs, day.endMs) : endMs;
    pieces.push({ startMs: fromMs, endMs: toMs, day });
    fromMs = toMs;
  }
  return pieces;
}

/** A day's slots sum to exactly one day's charge, also when it has 23 or 25 hours. */
export function standingChargeMicros(span: Slot, chargePerDay: number, timeZone: string, knownDay?: Slot): number {
  if (chargePerDay === 0) return 0;
  let micros = 0;
  for (const { startMs, endMs, day } of piecesByDay(span, timeZone, knownDay)) {
    const dueBy = (timeMs: number): number =>
      Math.round(chargePerDay * MICROS_PER_UNIT * ((timeMs - day.startMs) / (day.endMs - day.startMs)));
    micros += dueBy(endMs) - dueBy(startMs);
  }
  return micros;
}
