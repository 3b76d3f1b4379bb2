// Reads a scenario at any time. Past its end the data begins again, while the calendar runs on.
import type { Scenario } from '../backtest/scenario';
import { DAY_MS, HOUR_MS, type Slot } from '../common/time';
import { firstIndexAfter, type PriceSlot } from '../tariff/logic/price-slot';

/** Whole days where there are any, so that the sun still shines by day on the next lap. */
export function lapMs({ slotCount, slotMs }: Scenario): number {
  const lengthMs = slotCount * slotMs;
  return lengthMs < DAY_MS ? lengthMs : lengthMs - (lengthMs % DAY_MS);
}

function timeInData(scenario: Scenario, timeMs: number): number {
  const lengthMs = lapMs(scenario);
  return scenario.startMs + ((((timeMs - scenario.startMs) % lengthMs) + lengthMs) % lengthMs);
}

export function powerKwAt(scenario: Scenario, seriesKwh: Float64Array, timeMs: number): number {
  const index = Math.floor((timeInData(scenario, timeMs) - scenario.startMs) / scenario.slotMs);
  return ((seriesKwh[index] ?? 0) * HOUR_MS) / scenario.slotMs;
}

export function pricesIn(scenario: Scenario, span: Slot): PriceSlot[] {
  const dataEndMs = scenario.startMs + lapMs(scenario);
  const rows: PriceSlot[] = [];
  for (let startMs = span.startMs; startMs < span.endMs; ) {
    const dataMs = timeInData(scenario, startMs);
    const row = scenario.prices[firstIndexAfter(scenario.prices, dataMs)];
    if (!row) break;
    const endMs = Math.min(span.endMs, startMs + Math.min(row.endMs, dataEndMs) - dataMs);
    rows.push({ ...row, startMs, endMs });
    startMs = endMs;
  }
  return rows;
}
