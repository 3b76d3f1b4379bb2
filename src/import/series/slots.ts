import { DAY_MS, MINUTE_MS } from '../../common/time';

export const SLOT_MINUTES = [5, 10, 15, 20, 30, 60];

export interface SlotGrid {
  startMs: number;
  slotMs: number;
  slotCount: number;
}

/** Energy over spans of time, which are sorted and never overlap. An unknown amount is NaN. */
export interface Spans {
  startsMs: ArrayLike<number>;
  lengthsMs: ArrayLike<number>;
  kwh: ArrayLike<number>;
}

export const isSlotLength = (lengthMs: number): boolean => SLOT_MINUTES.includes(lengthMs / MINUTE_MS);

/** Divides each span among the slots it touches. A slot that is not wholly covered is NaN. */
export function energyPerSlot({ startsMs, lengthsMs, kwh }: Spans, grid: SlotGrid): Float64Array {
  const { slotMs, slotCount } = grid;
  const slotKwh = new Float64Array(slotCount);
  const coveredMs = new Float64Array(slotCount);
  for (let span = 0; span < kwh.length; span++) {
    const fromMs = (startsMs[span] as number) - grid.startMs;
    const lengthMs = lengthsMs[span] as number;
    const untilMs = Math.min(fromMs + lengthMs, slotCount * slotMs);
    for (let slot = Math.max(0, Math.floor(fromMs / slotMs)); slot * slotMs < untilMs; slot++) {
      const sharedMs = Math.min(untilMs, (slot + 1) * slotMs) - Math.max(fromMs, slot * slotMs);
      slotKwh[slot] = (slotKwh[slot] as number) + (kwh[span] as number) * (sharedMs / lengthMs);
      coveredMs[slot] = (coveredMs[slot] as number) + sharedMs;
    }
  }
  return slotKwh.map((value, slot) => ((coveredMs[slot] as number) < slotMs ? Number.NaN : value));
}

/** An unknown slot repeats the day before or, on the first day, the nearest known slot before or else after it. */
export function fillGaps(values: Float64Array, slotMs: number): void {
  const slotsPerDay = DAY_MS / slotMs;
  const firstKnown = values.find((value) => !Number.isNaN(value)) ?? 0;
  for (let slot = 0; slot < values.length; slot++) {
    if (Number.isNaN(values[slot])) values[slot] = values[slot - slotsPerDay] ?? values[slot - 1] ?? firstKnown;
  }
}
