import { InputError } from '../common/explanation';
import { DAY_MS } from '../common/time';
import type { RecordLog } from '../platform/store/store';
import { dayStartMsOf, decodeLine, encodeBooking, encodeCheckpoint, nextSegment } from './ledger-format';
import { applyBooking, type Book, type Booking, createBook } from './logic/bookkeeper/book';
import { trimmedBook } from './logic/bookkeeper/retention';

/** Keeps a segment near a megabyte, which is all that start-up reads. */
const MOST_ROWS_PER_SEGMENT = 8000;

/** The book, and where its next booking goes. */
export interface Ledger {
  book: Book;
  segment?: string;
  rowCount: number;
  /** False after a torn or damaged line, which stays as it is. The next booking then begins a new segment. */
  isAppendable: boolean;
  damagedSegments: string[];
}

function rowCountOf({ entries }: Booking): number {
  return entries.reduce((count, { homes }) => count + homes.size + 1, 0);
}

/** Reads from the last good checkpoint. Throws an `InputError` for a newer release's ledger. */
export function loadLedger(log: RecordLog): Ledger {
  const ledger: Ledger = { book: createBook(), rowCount: 0, isAppendable: false, damagedSegments: [] };
  const end = log.readEnd(([first]) => first !== undefined && 'checkpoint' in decodeLine(first));
  for (const { segment, lines } of end) {
    Object.assign(ledger, { segment, rowCount: 0, isAppendable: true });
    for (const line of lines.map(decodeLine)) {
      if ('checkpoint' in line) ledger.book = line.checkpoint;
      else if ('booking' in line) {
        if (line.booking.number > ledger.book.number) applyBooking(ledger.book, line.booking);
        ledger.rowCount += rowCountOf(line.booking);
      } else if (line.fault === 'newer') {
        throw new InputError(`${log.locate(segment)} was written by a newer release of Battery Commons`);
      } else if (line.fault !== 'blank') {
        ledger.isAppendable = false;
        if (line.fault === 'damaged' && !ledger.damagedSegments.includes(segment)) ledger.damagedSegments.push(segment);
      }
    }
  }
  return ledger;
}

/** One write. The book changes only if it succeeds; after false, load the ledger again. */
export async function writeBooking(log: RecordLog, ledger: Ledger, booking: Booking): Promise<boolean> {
  const { segment, isAppendable, rowCount } = ledger;
  const { startMs } = booking.slot;
  if (segment && isAppendable && rowCount < MOST_ROWS_PER_SEGMENT && startMs < dayStartMsOf(segment) + DAY_MS) {
    if (!(await log.write(segment, [encodeBooking(booking)]))) return false;
  } else {
    const next = nextSegment(segment, startMs);
    const book = trimmedBook(ledger.book, booking);
    if (!(await log.write(next, [encodeCheckpoint(book), encodeBooking(booking)]))) return false;
    Object.assign(ledger, { book, segment: next, rowCount: 0, isAppendable: true });
  }
  applyBooking(ledger.book, booking);
  ledger.rowCount += rowCountOf(booking);
  return true;
}
