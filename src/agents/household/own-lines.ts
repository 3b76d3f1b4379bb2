import type { MeterReading, ReceiptLine } from '../../core/money/facts';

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
  const readingAt = (timeMs: number): MeterReading | undefined => readings.find(({ atMs }) => atMs === timeMs);
  const added = lines
    .filter((line) => !kept.some(({ startMs }) => startMs === line.startMs))
    .map((line): CheckedLine => {
      const from = readingAt(line.startMs);
      const to = readingAt(line.endMs);
      if (!from || !to) return line;
      const matchesMeter =
        to.importWh - from.importWh === line.importWh && to.exportWh - from.exportWh === line.exportWh;
      return { ...line, matchesMeter };
    });
  kept.push(...added);
  kept.sort((a, b) => a.startMs - b.startMs).splice(0, kept.length - MAX_KEPT);
  return added;
}
