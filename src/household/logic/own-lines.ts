import type { MeterReading, ReceiptLine } from '../../billing/logic/facts';

const MAX_KEPT = 96;

export type CheckedLine = ReceiptLine & { matchesMeter?: boolean };

export function keepReading(readings: MeterReading[], reading: MeterReading): void {
  if (readings.push(reading) > MAX_KEPT) readings.shift();
}

/** Adds the coordinator's lines to the home's own, each checked against its readings. Returns the new ones. */
export function keepLines(
  kept: CheckedLine[],
  lines: readonly ReceiptLine[],
  readings: readonly MeterReading[],
): CheckedLine[] {
  // There are several when the clock was set back.
  const readingsAt = (timeMs: number): MeterReading[] => readings.filter(({ atMs }) => atMs === timeMs);
  const added = lines
    .filter((line) => !kept.some(({ startMs }) => startMs === line.startMs))
    .map((line): CheckedLine => {
      const [starts, ends] = [readingsAt(line.startMs), readingsAt(line.endMs)];
      if (starts.length === 0 || ends.length === 0) return line;
      const matchesMeter = starts.some((from) =>
        ends.some(
          (to) => to.importWh - from.importWh === line.importWh && to.exportWh - from.exportWh === line.exportWh,
        ),
      );
      return { ...line, matchesMeter };
    });
  kept.push(...added);
  kept.sort((a, b) => a.startMs - b.startMs).splice(0, kept.length - MAX_KEPT);
  return added;
}
