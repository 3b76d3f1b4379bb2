import type { LogLine, RecordLog } from '../platform/store/store';
import { decodeLine, type LedgerLine, type LedgerRecord } from './ledger-format';
import type { Booking } from './logic/bookkeeper/book';
import { imbalanceMicrosOf } from './logic/entry';

export interface LedgerPosition {
  file: string;
  line: number;
}

export interface LedgerFault extends LedgerPosition {
  text: string;
}

/** `torn`: a line that was cut short before anyone was told of it, which is no fault. */
export type LedgerItem = (LedgerRecord & LedgerPosition) | { fault: LedgerFault } | { torn: LedgerPosition };

const LINE_FAULTS = {
  damaged: 'is damaged: it does not match its checksum or its format, and is not counted',
  newer: 'was written by a newer release of Battery Commons, and is not counted',
};

export function describeFault({ file, line, text }: LedgerFault): string {
  return `${file}, line ${line}: ${text}.`;
}

function imbalanceIn({ number, entries }: Booking): string | undefined {
  const micros = entries.map(imbalanceMicrosOf).find((imbalance) => imbalance !== 0);
  return micros === undefined ? undefined : `booking ${number} is out of balance by ${micros} millionths`;
}

function missing(firstNumber: number, lastNumber: number): string {
  return firstNumber === lastNumber
    ? `booking ${firstNumber} is missing before this line`
    : `bookings ${firstNumber} to ${lastNumber} are missing before this line`;
}

/**
 * When the end of a segment is lost, the next one books that time again from the readings. If a backup then brings the
 * lost lines back, it is the later booking that stands.
 */
function isRebooked({ number, slot }: Booking, [first, second]: readonly LedgerLine[]): boolean {
  if (!first || !second || !('checkpoint' in first) || !('booking' in second)) return false;
  return number > first.checkpoint.number && slot.endMs < second.booking.slot.endMs;
}

/** Holds two segments in memory at a time. */
async function* linesOf(log: RecordLog, segments: readonly string[]): AsyncGenerator<[LedgerLine, LedgerPosition]> {
  const read = async (segment?: string): Promise<LogLine[]> => (segment ? log.read(segment) : []);
  let next = await read(segments[0]);
  for (const [position, segment] of segments.entries()) {
    const [lines, file] = [next, log.locate(segment)];
    next = await read(segments[position + 1]);
    const nextStart = next.slice(0, 2).map(decodeLine);
    for (const [index, stored] of lines.entries()) {
      const line = decodeLine(stored);
      if (!('booking' in line && isRebooked(line.booking, nextStart))) yield [line, { file, line: index + 1 }];
    }
  }
}

/** Gives each sound record once, and each fault where it is found. */
export async function* walkLedger(log: RecordLog, segments: readonly string[]): AsyncGenerator<LedgerItem> {
  let lastNumber = segments[0] === log.segments()[0] ? 0 : undefined;
  for await (const [line, place] of linesOf(log, segments)) {
    const fault = (text: string): LedgerItem => ({ fault: { ...place, text } });
    if ('fault' in line) {
      if (line.fault !== 'blank') yield line.fault === 'torn' ? { torn: place } : fault(LINE_FAULTS[line.fault]);
      continue;
    }
    const numberBefore = 'booking' in line ? line.booking.number - 1 : line.checkpoint.number;
    lastNumber ??= numberBefore;
    if (numberBefore < lastNumber) {
      if ('booking' in line)
        yield fault(`booking ${line.booking.number} is repeated or out of order, and is not counted`);
      continue;
    }
    if (numberBefore > lastNumber) yield fault(missing(lastNumber + 1, numberBefore));
    lastNumber = 'booking' in line ? line.booking.number : numberBefore;
    const imbalance = 'booking' in line ? imbalanceIn(line.booking) : undefined;
    yield imbalance ? fault(imbalance) : { ...line, ...place };
  }
}
