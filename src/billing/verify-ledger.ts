import { isoSeconds, type Slot } from '../common/time';
import type { RecordLog } from '../platform/store/store';
import { applyBooking, type Book, type Booking, closedUntilMs, createBook } from './logic/bookkeeper/book';
import { type LedgerFault, type LedgerPosition, walkLedger } from './walk-ledger';

const MOST_LISTED = 100;

export interface Verification {
  bookingCount: number;
  booked?: Slot;
  faultCount: number;
  /** The first hundred of each. */
  faults: LedgerFault[];
  tornLines: LedgerPosition[];
}

function faultIn(book: Book, { number, slot, entries }: Booking): string | undefined {
  if (slot.startMs < closedUntilMs(book))
    return `booking ${number} books the slot at ${isoSeconds(slot.startMs)} again`;
  const amounts = entries.flatMap(({ site, homes }) => [site, ...homes.values()]);
  const areWhole = amounts.every((each) => Object.values(each).every(Number.isSafeInteger));
  return areWhole ? undefined : `booking ${number} has an amount that is no whole number`;
}

function disagreement(replayed: Book, checkpoint: Book): string | undefined {
  for (const homeId of new Set([...replayed.homes.keys(), ...checkpoint.homes.keys()])) {
    const [expected, found] = [replayed.homes.get(homeId), checkpoint.homes.get(homeId)];
    // A checkpoint may forget the reading of a home that has left.
    const reading = found?.reading && expected?.reading;
    const [replay, stored] = [expected, found].map((home) => [home?.totals, home?.record?.withheld?.soldMicros]);
    if (JSON.stringify([replay, reading]) !== JSON.stringify([stored, found?.reading]))
      return `the checkpoint disagrees with the bookings before it about ${homeId}`;
  }
  return undefined;
}

/** Checks checksums, balance, order, gaps and repeats, and each checkpoint against a replay. */
export async function verifyLedger(log: RecordLog): Promise<Verification> {
  const result: Verification = { bookingCount: 0, faultCount: 0, faults: [], tornLines: [] };
  let book = createBook();
  /** One fault would otherwise be reported again at the next checkpoint. */
  let isReplayWhole = true;
  const report = ({ file, line }: LedgerPosition, text: string | undefined): void => {
    if (text === undefined) return;
    isReplayWhole = false;
    if (++result.faultCount <= MOST_LISTED) result.faults.push({ file, line, text });
  };
  for await (const step of walkLedger(log, log.segments())) {
    if ('fault' in step) report(step.fault, step.fault.text);
    else if ('torn' in step) result.tornLines = [...result.tornLines, step.torn].slice(0, MOST_LISTED);
    else if ('checkpoint' in step) {
      if (isReplayWhole) report(step, disagreement(book, step.checkpoint));
      [book, isReplayWhole] = [step.checkpoint, true];
    } else {
      report(step, faultIn(book, step.booking));
      applyBooking(book, step.booking);
      result.bookingCount++;
      result.booked = { startMs: (result.booked ?? step.booking.slot).startMs, endMs: step.booking.slot.endMs };
    }
  }
  return result;
}
