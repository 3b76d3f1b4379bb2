// What a capacity tariff charges for a simulated meter.
import { localSpan } from '../../billing/logic/calendar';
import { HOUR_MS, overlapMs, type Slot } from '../../common/time';
import { addImport, recordFor } from '../../planning/peak/record';
import { billedPeakKw, type PeakTariff, peakCharge } from '../../tariff/logic/peak-tariff';

export interface PeakMeter {
  /** Returns the month's charge when the span ends the month or the period, and else zero. */
  add(span: Slot, gridKw: number): number;
}

/** A month that is played in part is charged in part, so that short runs scale to a year. */
export function createPeakMeter(tariff: PeakTariff, period: Slot, timeZone: string): PeakMeter {
  let record = recordFor(tariff);
  let month = localSpan('month', period.startMs, timeZone);
  return {
    add(span, gridKw) {
      const kwh = (Math.max(0, gridKw) * (span.endMs - span.startMs)) / HOUR_MS;
      const window = addImport(record, tariff, span, kwh, timeZone);
      if (span.endMs < Math.min(month.endMs, period.endMs)) return 0;
      // The period may end within a window, which counts as far as it got.
      if (window.kwh > 0) addImport(record, tariff, { startMs: span.endMs, endMs: window.endMs }, 0, timeZone);
      const share = overlapMs(month, period) / (month.endMs - month.startMs);
      const charge = share * peakCharge(tariff, billedPeakKw(tariff, Object.values(record.daysKw)));
      record = recordFor(tariff);
      month = localSpan('month', month.endMs, timeZone);
      return charge;
    },
  };
}
