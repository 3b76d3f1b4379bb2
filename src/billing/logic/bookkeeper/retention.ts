// How long slots and readings are remembered, and the estimated accounts for time without data.

import { DAY_MS, type Slot } from '../../../common/time';
import { firstIndexAfter, type Prices, pricesDuring } from '../../../tariff/logic/price-slot';
import { exactSlotsOf, missingHomes, withPeakOf } from '../audit/gap';
import { piecesByDay } from '../calendar';
import type { SlotFacts } from '../facts';
import { openSlotAccount, type SlotAccount } from '../slot-account';
import { type Book, type Booking, closedUntilMs } from './book';

const MOST_REMEMBERED_SLOTS = 1000;
/** A longer silence is a clock that was wrong, or a scheme that had ended. It brings no standing charges. */
const LONGEST_DOWNTIME_MS = 366 * DAY_MS;

function guessAccount(slot: Slot, { importPrice, exportPrice }: Prices, isMetered = false): SlotAccount {
  const site = isMetered ? { importWh: 0, exportWh: 0 } : undefined;
  return openSlotAccount({ slot, importPrice, exportPrice, batteryChargedWh: 0, batteryDischargedWh: 0, site }, true);
}

/** One account a day for the time since the last closed slot, at the mean prices of the day before the break. */
export function accountsForDowntime(book: Book, facts: SlotFacts, timeZone: string): SlotAccount[] {
  const fromMs = closedUntilMs(book);
  const downtime = { startMs: fromMs, endMs: facts.slot.startMs };
  if (book.accounts.length === 0 || downtime.endMs === fromMs) return [];
  const prices = pricesDuring(book.accounts, { startMs: fromMs - DAY_MS, endMs: fromMs }) ?? facts;
  const pieces = isTooLong(downtime) ? [downtime] : piecesByDay(downtime, timeZone);
  return pieces.map((piece) => guessAccount(piece, prices));
}

export function isTooLong({ startMs, endMs }: Slot): boolean {
  return endMs - startMs > LONGEST_DOWNTIME_MS;
}

/** A new ledger takes in what homes counted up to a day before its first slot, as when prices came late. */
export function accountsBeforeFirst(facts: SlotFacts, earliestReadingMs: number, timeZone: string): SlotAccount[] {
  const span = { startMs: Math.max(earliestReadingMs, facts.slot.startMs - DAY_MS), endMs: facts.slot.startMs };
  return piecesByDay(span, timeZone).map((piece) => guessAccount(piece, facts));
}

/** The book for a checkpoint: without what the next booking and later reports cannot need. The given one stays as it is. */
export function trimmedBook(book: Book, next: Booking): Book {
  const yesterdayMs = closedUntilMs(book) - DAY_MS;
  const members = new Map(book.rules?.members.map((member) => [member.id, member]));
  const homes: Book['homes'] = new Map();
  let neededFromMs = yesterdayMs;
  for (const [homeId, { reading, totals, record }] of book.homes) {
    const member = members.get(homeId);
    // A home that is listed again after a long absence starts afresh, and is not billed for the time between.
    const isKept = reading && (member || reading.atMs >= yesterdayMs);
    homes.set(homeId, { reading: isKept ? reading : undefined, totals: { ...totals }, record });
    if (isKept && reading.atMs < (member?.leftMs ?? Number.POSITIVE_INFINITY))
      neededFromMs = Math.min(neededFromMs, reading.atMs);
  }
  const keptFrom = Math.min(
    Math.max(firstIndexAfter(book.accounts, neededFromMs), book.accounts.length - MOST_REMEMBERED_SLOTS),
    firstIndexAfter(book.accounts, next.accounts[0]?.startMs ?? next.slot.startMs),
  );
  const [first, last] = [book.accounts[0], book.accounts[keptFrom - 1]];
  if (!first || !last || keptFrom < 2) return { ...book, homes, accounts: [...book.accounts] };
  const prices = pricesDuring(book.accounts, { startMs: last.endMs - DAY_MS, endMs: last.endMs }) ?? last;
  // Where a site meter was read, the grid is paid already, and a late report must not pay it again.
  const isMetered = book.accounts.slice(0, keptFrom).filter(({ site }) => site).length > keptFrom / 2;
  const forgotten = guessAccount({ startMs: first.startMs, endMs: last.endMs }, prices, isMetered);
  const missing = missingHomes([...members.values()], (homeId) => book.homes.get(homeId)?.reading?.atMs, book.accounts);
  const exact = exactSlotsOf(book.accounts, missing).filter(({ account }) => account.endMs <= last.endMs);
  const commonLoadPeaks = withPeakOf(exact, book.commonLoadPeaks ?? [], last.endMs);
  return { ...book, homes, commonLoadPeaks, accounts: [forgotten, ...book.accounts.slice(keptFrom)] };
}
