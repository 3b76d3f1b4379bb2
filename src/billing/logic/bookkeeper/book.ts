// What the bookkeeper remembers. It changes only by `applyBooking`, so replaying the ledger rebuilds it exactly.

import type { Slot } from '../../../common/time';
import { firstIndexAfter } from '../../../tariff/logic/price-slot';
import type { CommonLoadPeak } from '../audit/gap';
import { type HomeRecord, type ReadingEvents, withAdjustment, withEvents, withReading } from '../audit/home-record';
import { localSpan } from '../calendar';
import { billMicrosOf, type Entry, savedMicrosOf } from '../entry';
import type { HomeTotals, MeterReading, MoneyRules } from '../facts';
import type { SlotAccount } from '../slot-account';

export interface HomeAccount {
  /** Everything up to this reading is booked. */
  reading?: MeterReading;
  totals: HomeTotals;
  record?: HomeRecord;
}

export interface Book {
  /** That of the last booking. They count from 1. */
  number: number;
  rules?: MoneyRules;
  /** Sorted and without gaps, up to the end of the last closed slot. */
  accounts: SlotAccount[];
  /** What the homes' running totals are for. */
  day: Slot;
  month: Slot;
  homes: Map<string, HomeAccount>;
  commonLoadPeaks?: CommonLoadPeak[];
  /** See `SlotFacts`. */
  batteryCountedUntilMs?: number;
}

/**
 * All that closing one slot changes, or a correction, whose slot is empty. It is one line of the ledger, so it happens
 * wholly or not at all.
 */
export interface Booking {
  number: number;
  slot: Slot;
  /** Only when they have changed. */
  rules?: MoneyRules;
  /** New ones, and those that a late report changed. */
  accounts: SlotAccount[];
  entries: Entry[];
  readings: Map<string, MeterReading>;
  events?: [homeId: string, ReadingEvents][];
  batteryCountedUntilMs?: number;
}

const NO_TIME: Slot = { startMs: 0, endMs: 0 };
const NO_TOTALS: HomeTotals = {
  savedTodayMicros: 0,
  savedThisMonthMicros: 0,
  balanceMicros: 0,
  fromBatteryWh: 0,
  toBatteryWh: 0,
};

export function createBook(): Book {
  return { number: 0, accounts: [], day: NO_TIME, month: NO_TIME, homes: new Map() };
}

export function closedUntilMs(book: Book): number {
  return book.accounts.at(-1)?.endMs ?? Number.NEGATIVE_INFINITY;
}

export function totalsOf(book: Book, homeId: string, nowMs: number): HomeTotals {
  const totals = { ...(book.homes.get(homeId)?.totals ?? NO_TOTALS) };
  if (nowMs >= book.day.endMs) totals.savedTodayMicros = 0;
  if (nowMs >= book.month.endMs) [totals.savedThisMonthMicros, totals.balanceMicros] = [0, 0];
  return totals;
}

function homeAccountOf(book: Book, homeId: string): HomeAccount {
  const home = book.homes.get(homeId) ?? { totals: { ...NO_TOTALS } };
  book.homes.set(homeId, home);
  return home;
}

function startDay(book: Book, nowMs: number): void {
  for (const [homeId, home] of book.homes) home.totals = totalsOf(book, homeId, nowMs);
  book.day = localSpan('day', nowMs, book.rules?.timeZone ?? 'UTC');
  book.month = localSpan('month', nowMs, book.rules?.timeZone ?? 'UTC');
}

function addToTotals(book: Book, entry: Entry): void {
  for (const [homeId, amounts] of entry.homes) {
    const { totals } = homeAccountOf(book, homeId);
    totals.fromBatteryWh += amounts.fromBatteryWh;
    totals.toBatteryWh += amounts.toBatteryWh;
    if (entry.startMs >= book.day.startMs) totals.savedTodayMicros += savedMicrosOf(amounts);
    if (entry.startMs < book.month.startMs) continue;
    totals.savedThisMonthMicros += savedMicrosOf(amounts);
    totals.balanceMicros += billMicrosOf(amounts);
  }
}

function updateRecord(book: Book, homeId: string, change: (record: HomeRecord) => HomeRecord): void {
  const home = homeAccountOf(book, homeId);
  home.record = change(home.record ?? {});
}

export function applyBooking(book: Book, booking: Booking): void {
  book.number = booking.number;
  book.rules = booking.rules ?? book.rules;
  if (booking.rules || booking.slot.startMs >= book.day.endMs) startDay(book, booking.slot.startMs);
  for (const account of booking.accounts) {
    const index = firstIndexAfter(book.accounts, account.startMs);
    book.accounts.splice(index, book.accounts[index]?.startMs === account.startMs ? 1 : 0, account);
  }
  book.batteryCountedUntilMs = booking.batteryCountedUntilMs ?? book.batteryCountedUntilMs;
  for (const entry of booking.entries) {
    addToTotals(book, entry);
    if (entry.adjustment) updateRecord(book, entry.adjustment.homeId, (record) => withAdjustment(record, entry));
  }
  for (const [homeId, events] of booking.events ?? [])
    updateRecord(book, homeId, (record) => withEvents(record, events));
  for (const [homeId, reading] of booking.readings) {
    const home = homeAccountOf(book, homeId);
    home.record = withReading(home.record ?? {}, home.reading, reading);
    home.reading = reading;
  }
}
