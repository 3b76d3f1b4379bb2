import { z } from 'zod';
import { MINUTE_MS } from '../common/time';
import { numberSetting, textSetting } from '../platform/services/settings';
import { PEAK_STEPS_EXAMPLE, parsePeakSteps } from './logic/peak-steps';
import type { PeakTariff } from './logic/peak-tariff';

const timeSetting = textSetting.refine((time) => /^(([01]?\d|2[0-3]):[0-5]\d|24:00)?$/.test(time), {
  error: 'must be a time such as 07:00',
});

/** A capacity tariff, for each month. There is none without a price or steps. */
export const peakSettings = z.strictObject({
  peakPricePerKw: numberSetting(0, 1e6, 0),
  peakSteps: textSetting.refine(parsePeakSteps, {
    error: `must list rising kW with their charges, as in ${PEAK_STEPS_EXAMPLE}`,
  }),
  peakMinutes: numberSetting(15, 60, 15).refine((minutes) => [15, 30, 60].includes(minutes), {
    error: 'must be 15, 30 or 60',
  }),
  peakDays: numberSetting(1, 10, 1).refine(Number.isInteger, { error: 'must be a whole number' }),
  peakFreeKw: numberSetting(0, 10_000, 0),
  /** The hours that count. Empty: midnight. */
  peakFrom: timeSetting,
  peakUntil: timeSetting,
  isPeakWeekdaysOnly: z.boolean().default(false),
});

export type PeakSettings = z.infer<typeof peakSettings>;

function minuteOf(time: string): number {
  const [hours = 0, minutes = 0] = time.split(':').map(Number);
  return (hours % 24) * 60 + minutes;
}

export function peakTariffOf(settings: PeakSettings): PeakTariff | undefined {
  const steps = parsePeakSteps(settings.peakSteps) ?? [];
  if (settings.peakPricePerKw === 0 && steps.length === 0) return undefined;
  return {
    pricePerKw: settings.peakPricePerKw,
    freeKw: settings.peakFreeKw,
    steps,
    windowMs: settings.peakMinutes * MINUTE_MS,
    dayCount: settings.peakDays,
    fromMinute: minuteOf(settings.peakFrom),
    untilMinute: minuteOf(settings.peakUntil),
    isWeekdaysOnly: settings.isPeakWeekdaysOnly,
  };
}
