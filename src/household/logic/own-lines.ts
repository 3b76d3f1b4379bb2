import type { MeterReading, ReceiptLine } from '../../billing/logic/facts';

const MAX_KEPT = 96;

export type CheckedLine = ReceiptLine & { matchesMeter?: boolean };

/** One from before a restart can confirm a line and not refute it: another for the same time may have gone unsaved. */
export type KeptReading = MeterReading & { isRestored?: boolean };

export function keepReading(readings: KeptReading[], reading: MeterReading): void {
  if (readings.push(reading) > MAX_KEPT) readings.shift();
}

/** Adds the coordinator's lines to the home's own, each checked against its readings. Returns the new ones. */
export function keepLines(
  kept: CheckedLine[],
  lines: readonly ReceiptLine[],
  readings: readonly KeptReading[],
): CheckedLine[] {
  // There are several when the clock was set back.
  const readingsAt = (timeMs: number): KeptReading[] => readings.filter(({ atMs }) => atMs === timeMs);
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
      const isCertain = [starts, ends].every((side) => side.some(({ isRestored }) => !isRestored));
      return matchesMeter || isCertain ? { ...line, matchesMeter } : line;
    });
  kept.push(...added);
  kept.sort((a, b) => a.startMs - b.startMs).splice(0, kept.length - MAX_KEPT);
  return added;
}
