// What a home expects of the month and of the day ahead, for choosing its peak.
import { DAY_MS, HOUR_MS, type Slot } from '../common/time';
import { atTimeOfDay } from '../planning/forecast/daily-load';
import { BIN_MS, BINS_PER_DAY } from '../planning/forecast/series';
import type { BatterySpec } from '../planning/market/terms';
import type { DayBin } from '../planning/peak/day-cost';
import { PAST_DAYS, pastPeaksKw } from '../planning/peak/likely-peaks';
import { countedTimes, type PeakTariff } from '../tariff/logic/peak-tariff';
import { type Prices, pricesDuring } from '../tariff/logic/price-slot';
import type { RunningHousehold } from './home';

export const PEAK_HORIZON_MS = 36 * HOUR_MS;

/** Only a battery that we plan for keeps energy back for a peak. */
export function plannedBattery({ context, settings, meter, steering }: RunningHousehold): BatterySpec | undefined {
  const terms = steering.guidance()?.terms;
  const battery = context.host.directory.batteries.find(settings.battery);
  const isPlanned = terms?.strategy === 'planned' && terms.battery && meter.includes(settings.battery);
  return isPlanned && battery && !battery.view().isWatchOnly ? battery.spec() : undefined;
}

export interface PeakPast {
  key: string;
  countsAt(timeMs: number): boolean;
  peaksKw: number[];
}

/** Worked out again every few hours, and when statistics have filled the past. */
export function peakPastOf(
  { memory, steering }: RunningHousehold,
  { tariff, battery, nowMs }: { tariff: PeakTariff; battery: BatterySpec | undefined; nowMs: number },
  last: PeakPast | undefined,
): PeakPast {
  const history = memory.market.netKw;
  const { timeZone } = steering.marketSettings();
  const days = Math.ceil(history.values.length / BINS_PER_DAY);
  const key = `${Math.floor(nowMs / (3 * HOUR_MS))} ${days} ${timeZone} ${battery?.capacityKwh}`;
  if (last?.key === key) return last;
  const span = { startMs: nowMs - (PAST_DAYS + 1) * DAY_MS, endMs: nowMs + 2 * PEAK_HORIZON_MS };
  const countsAt = countedTimes(tariff, span, timeZone);
  return { key, countsAt, peaksKw: pastPeaksKw(history, { windowMs: tariff.windowMs, countsAt, battery }) };
}

/** A price that is not published is the day before's, or else the last one. */
export function binsAhead(
  { steering, expectations, slot }: RunningHousehold,
  ahead: Slot,
  { countsAt, baseKw }: { countsAt(timeMs: number): boolean; baseKw: number },
): DayBin[] {
  const rows = steering.prices(slot);
  const usualKw = expectations.dailyLoad()?.usualKw;
  const bins: DayBin[] = [];
  for (let startMs = ahead.startMs; startMs < ahead.endMs; ) {
    const span = { startMs, endMs: startMs - (startMs % BIN_MS) + BIN_MS };
    const prices: Prices | undefined = pricesDuring(rows, span) ?? bins.at(-BINS_PER_DAY) ?? bins.at(-1);
    const { importPrice = 0, exportPrice = 0 } = prices ?? {};
    bins.push({
      ...span,
      importPrice,
      exportPrice,
      baseKw: atTimeOfDay(usualKw, startMs) ?? baseKw,
      counts: countsAt(startMs),
    });
    startMs = span.endMs;
  }
  return bins;
}
