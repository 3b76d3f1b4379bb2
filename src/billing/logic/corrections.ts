// The owner's corrections. Each is a new entry, dated in the last booked slot.
import { InputError } from '../../common/explanation';
import { hoursOf, isoSeconds, overlapMs, type Slot } from '../../common/time';
import type { Signed } from './adjustment';
import type { BookedEnergy } from './booked-energy';
import { type Book, type Booking, closedUntilMs } from './bookkeeper/book';
import { DEFAULT_MAX_HOME_KW } from './bookkeeper/inbox';
import { microsFor } from './currency';
import { type Entry, noHomeAmounts, noSiteAmounts } from './entry';
import type { MemberTerms } from './facts';
import { divideAmongMembers, membershipOf } from './settlement';
import type { SlotAccount } from './slot-account';

/** What a physical meter counted in a period. Without `exportWh` the export stays as it is booked. */
export interface MeterCorrection {
  kind: 'meter-reading';
  period: Slot;
  importWh: number;
  exportWh?: number;
}

export type Correction = { homeId: string } & Signed & ({ kind: 'released' | 'rejected' } | MeterCorrection);

export function memberOf({ rules }: Book, homeId: string): MemberTerms {
  const members = rules?.members ?? [];
  const member = members.find(({ id }) => id === homeId);
  if (member) return member;
  const known = members.slice(0, 20).map(({ name }) => name);
  throw new InputError(`There is no member "${homeId}". The ledger has: ${known.join(', ') || 'none'}.`);
}

function emptyEntry(book: Book): Entry {
  const { startMs, endMs, importPrice, exportPrice } = book.accounts.at(-1) as SlotAccount;
  return { startMs, endMs, importPrice, exportPrice, localPrice: importPrice, site: noSiteAmounts(), homes: new Map() };
}

function bookingOf(book: Book, entry: Entry): Booking {
  divideAmongMembers(entry, book.rules?.members ?? []);
  const slot = { startMs: entry.endMs, endMs: entry.endMs };
  return { number: book.number + 1, slot, accounts: [], entries: [entry], readings: new Map() };
}

/** Releases or rejects all that is withheld from a home. */
export function draftDecision(book: Book, correction: Exclude<Correction, MeterCorrection>): Booking {
  const { homeId, kind, note, atMs } = correction;
  const withheld = book.homes.get(homeId)?.record?.withheld;
  if (!withheld) throw new InputError(`Nothing is withheld from ${memberOf(book, homeId).name}.`);
  const { exportWh, soldMicros, aloneMicros, site } = withheld;
  const entry = emptyEntry(book);
  entry.adjustment = { kind, homeId, note, atMs, exportWh, micros: soldMicros };
  entry.homes.set(homeId, { ...noHomeAmounts(), ...(kind === 'released' && { exportWh, soldMicros, aloneMicros }) });
  if (kind === 'released') entry.site = { ...site };
  return bookingOf(book, entry);
}

/** Throws an `InputError` if the meter's count cannot be compared with the ledger. */
export function checkMeterCorrection(book: Book, correction: Correction & MeterCorrection): void {
  const { homeId, period, importWh, exportWh = 0 } = correction;
  const member = memberOf(book, homeId);
  const { reading, record = {} } = book.homes.get(homeId) ?? {};
  if (record.withheld) throw new InputError(`Release or reject what is withheld from ${member.name} first.`);
  const booked = { startMs: book.accounts[0]?.startMs ?? 0, endMs: closedUntilMs(book) };
  const lengthMs = period.endMs - period.startMs;
  if (overlapMs(period, booked) < lengthMs) {
    const extent = `${isoSeconds(booked.startMs)} to ${isoSeconds(booked.endMs)}`;
    throw new InputError(`Both readings must be from the time that the ledger covers: ${extent}.`);
  }
  if (overlapMs(period, membershipOf(member)) < lengthMs)
    throw new InputError(`${member.name} was not a member for the whole of that time.`);
  const knownUntilMs = Math.max(reading?.atMs ?? period.startMs, record.correctedUntilMs ?? 0);
  if (knownUntilMs < period.startMs)
    throw new InputError(
      `${member.name} has reported only up to ${isoSeconds(knownUntilMs)}. Begin no later than that.`,
    );
  const mostKw = member.connectionKw ?? DEFAULT_MAX_HOME_KW;
  if (Math.max(importWh, exportWh) > 1000 * mostKw * hoursOf(period))
    throw new InputError(`That is more than ${mostKw} kW for the whole time. Check the readings: they are in kWh.`);
}

/** More energy is priced at the period's means. Less is given back at what the home was charged or credited for it. */
export function draftMeterCorrection(
  book: Book,
  correction: Correction & MeterCorrection,
  booked: BookedEnergy,
): Booking {
  const { homeId, kind, note, atMs, period } = correction;
  const importWh = Math.round(correction.importWh - booked.importWh);
  const exportWh = Math.round((correction.exportWh ?? booked.exportWh) - booked.exportWh);
  const { importPrice, exportPrice, buyingPrice, sellingPrice } = booked.meanPrices;
  const buyingAt = importWh < 0 ? booked.boughtMicros / booked.importWh / 1000 : buyingPrice;
  const sellingAt = exportWh < 0 ? booked.soldMicros / booked.exportWh / 1000 : sellingPrice;
  const boughtMicros = microsFor(importWh, buyingAt);
  const soldMicros = microsFor(exportWh, sellingAt);
  const aloneMicros =
    (importWh < 0 ? boughtMicros : microsFor(importWh, importPrice)) -
    (exportWh < 0 ? soldMicros : microsFor(exportWh, exportPrice));

  const entry = { ...emptyEntry(book), importPrice, exportPrice, localPrice: buyingPrice };
  // Where the site's meter was read, the grid is paid already and the energy comes out of the gap.
  const unmetered = (amount: number): number => Math.round(amount * (1 - booked.siteMeteredShare)) + 0;
  const { site } = entry;
  site.gridImportWh = unmetered(importWh);
  site.gridExportWh = unmetered(exportWh);
  site.gridMicros = unmetered(boughtMicros - soldMicros);
  site.gapWh = site.gridImportWh - site.gridExportWh - importWh + exportWh;
  site.gapMicros = site.gridMicros - boughtMicros + soldMicros;
  const repaidMicros = book.rules?.metering === 'separate' ? site.gridMicros : 0;
  const amounts = { importWh, exportWh, boughtMicros, soldMicros, aloneMicros, repaidMicros };
  entry.homes.set(homeId, { ...noHomeAmounts(), ...amounts });
  entry.adjustment = { kind, homeId, note, atMs, period };
  return bookingOf(book, entry);
}
