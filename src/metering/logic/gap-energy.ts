// The energy of a time in which the sensors were not heard, from Home Assistant's statistics.
import { clamp } from '../../common/numbers';
import { HOUR_MS, hoursOf, overlapMs, type Slot, slotAt } from '../../common/time';
import type { FlowTotals } from './flow-meter';

/** A power sensor's row has a mean and extremes in kW, and a counter's has its change in kWh. */
export interface StatisticsRow extends Slot {
  mean?: number | null;
  min?: number | null;
  max?: number | null;
  change?: number | null;
}

export interface SourceRows {
  sign: 1 | -1;
  rows: StatisticsRow[];
}

export type GapEnergy = Slot & FlowTotals;

/** For a row that was partly heard, only the power that it never fell below counts. So nothing is billed twice. */
function kwhIn(row: StatisticsRow, gap: Slot, maxKw: number): number {
  const { mean, min, max, change } = row;
  const insideMs = overlapMs(row, gap);
  const meanKw = mean ?? (change ?? 0) / hoursOf(row);
  if (Math.abs(meanKw) > maxKw) return 0;
  const isPartial = insideMs < row.endMs - row.startMs;
  return ((isPartial ? clamp(0, min ?? meanKw, max ?? meanKw) : meanKw) * insideMs) / HOUR_MS;
}

/** The signed sum of the sources, netted in each row, and summed by slot. */
export function gapEnergy(sources: readonly SourceRows[], gap: Slot, slotMs: number, maxKw: number): GapEnergy[] {
  const byRow = new Map<number, Slot & { kwh: number }>();
  for (const { sign, rows } of sources) {
    for (const row of rows) {
      const kwh = sign * kwhIn(row, gap, maxKw) + (byRow.get(row.startMs)?.kwh ?? 0);
      const span = { startMs: Math.max(row.startMs, gap.startMs), endMs: Math.min(row.endMs, gap.endMs) };
      byRow.set(row.startMs, { ...span, kwh });
    }
  }
  const bySlot = new Map<number, GapEnergy>();
  for (const { startMs, endMs, kwh } of [...byRow.values()].sort((a, b) => a.startMs - b.startMs)) {
    if (kwh === 0) continue;
    const key = slotAt(startMs, slotMs).startMs;
    const energy = bySlot.get(key) ?? { startMs, endMs, forwardKwh: 0, backwardKwh: 0 };
    energy.endMs = endMs;
    energy[kwh > 0 ? 'forwardKwh' : 'backwardKwh'] += Math.abs(kwh);
    bySlot.set(key, energy);
  }
  return [...bySlot.values()];
}
