export const SECOND_MS = 1000;
export const MINUTE_MS = 60_000;
export const HOUR_MS = 3_600_000;
export const DAY_MS = 86_400_000;

/** A span of time in epoch milliseconds. The end is not part of it. */
export interface Slot {
  startMs: number;
  endMs: number;
}

/** Slots are stepped in UTC, so a clock change never stretches or repeats one. */
export function slotAt(timeMs: number, slotMs: number): Slot {
  const startMs = Math.floor(timeMs / slotMs) * slotMs;
  return { startMs, endMs: startMs + slotMs };
}

export function hoursOf({ startMs, endMs }: Slot): number {
  return (endMs - startMs) / HOUR_MS;
}

export function overlapMs(a: Slot, b: Slot): number {
  return Math.max(0, Math.min(a.endMs, b.endMs) - Math.max(a.startMs, b.startMs));
}

/** Like "2026-06-01T10:00:00Z". */
export function isoSeconds(timeMs: number): string {
  return `${new Date(timeMs).toISOString().slice(0, 19)}Z`;
}
