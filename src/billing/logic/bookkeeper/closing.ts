// Works out the booking for a finished slot. Nothing is changed: the caller applies it once it is safely stored.

import { sum } from '../../../common/numbers';
import { DAY_MS, overlapMs } from '../../../common/time';
import { pricesDuring } from '../../../tariff/logic/price-slot';
import { localSpan, standingChargeMicros } from '../calendar';
import { addEntry, type Entry, paidMicrosOf } from '../entry';
import type { MeterReading, MoneyRules, ReceiptLine, SlotFacts } from '../facts';
import { divideAmongMembers, type HomeFlow, priceFlow, settleFlows } from '../settlement';
import { gapWhOf, localPriceOf, openSlotAccount, type SlotAccount } from '../slot-account';
import { type Book, type Booking, closedUntilMs } from './book';
import type { WaitingReading } from './inbox';
import { accountsBeforeFirst, accountsForDowntime, isTooLong } from './retention';
import { flowsOf, type MeteredSpan, meteredSpansOf } from './spread';

/** An entry is dated when its energy flowed, but never further back than this. So an older statement is final. */
export const LONGEST_BACKDATING_MS = 35 * DAY_MS;
/** Each entry has a row for every owner. Beyond this, a booking's late entries are joined into one a day. */
const MOST_LATE_ROWS = 10_000;

export interface BookingDraft {
  booking: Booking;
  lines: Map<string, ReceiptLine[]>;
}

type DueReadings = ReadonlyMap<string, readonly WaitingReading[]>;

/** The homes' energy in one account, and when the first of it flowed. */
interface Claims {
  flows: Map<string, HomeFlow>;
  netWh: number;
  fromMs: number;
}

function newAccounts(book: Book, facts: SlotFacts, due: DueReadings, timeZone: string): SlotAccount[] {
  if (book.accounts.length > 0) return [...accountsForDowntime(book, facts, timeZone), openSlotAccount(facts)];
  const countedSinceMs = [...due.values()].flatMap(([first, second]) => (first && second ? first.reading.atMs : []));
  const earliestMs = countedSinceMs.reduce((a, b) => Math.min(a, b), facts.slot.startMs);
  return [...accountsBeforeFirst(facts, earliestMs, timeZone), openSlotAccount(facts)];
}

function claimFlows(spans: MeteredSpan[]): { claims: Map<SlotAccount, Claims>; flows: Map<MeteredSpan, HomeFlow[]> } {
  const claims = new Map<SlotAccount, Claims>();
  const flows = new Map<MeteredSpan, HomeFlow[]>();
  const gapWhIn = (account: SlotAccount): number =>
    account.site ? gapWhOf(account) - (claims.get(account)?.netWh ?? 0) : 0;
  const claim = (span: MeteredSpan): void =>
    flows.get(span)?.forEach(({ importWh, exportWh, isEstimated }, index) => {
      const account = span.accounts[index] as SlotAccount;
      const known = claims.get(account) ?? { flows: new Map<string, HomeFlow>(), netWh: 0, fromMs: span.startMs };
      const earlier = known.flows.get(span.homeId);
      known.flows.set(span.homeId, {
        importWh: importWh + (earlier?.importWh ?? 0),
        exportWh: exportWh + (earlier?.exportWh ?? 0),
        isEstimated: isEstimated || earlier?.isEstimated === true,
      });
      known.netWh += importWh - exportWh;
      known.fromMs = Math.min(known.fromMs, span.startMs);
      claims.set(account, known);
    });
  // The exact ones first, so that the others are spread over the gap that they leave.
  for (const isExact of [true, false]) {
    const group = spans.filter(({ accounts }) => isExact === (accounts.length === 1));
    for (const span of group) flows.set(span, flowsOf(span, gapWhIn));
    group.forEach(claim);
  }
  return { claims, flows };
}

function lineOf(span: MeteredSpan, flows: HomeFlow[], settled: (account: SlotAccount) => SlotAccount): ReceiptLine {
  const { startMs, endMs, importWh, exportWh } = span;
  const line = { startMs, endMs, importWh, exportWh, localPrice: 0, paidMicros: 0, aloneMicros: 0, isEstimated: false };
  span.accounts.map(settled).forEach((account, index) => {
    const flow = flows[index] as HomeFlow;
    const localPrice = localPriceOf(account);
    const amounts = priceFlow(account, localPrice, flow);
    line.localPrice += localPrice * (overlapMs(account, span) / (endMs - startMs));
    line.paidMicros += paidMicrosOf(amounts);
    line.aloneMicros += amounts.aloneMicros;
    line.isEstimated ||= flow.isEstimated;
  });
  return line;
}

function joinByDay(entries: Entry[], timeZone: string): Entry[] {
  const days: Entry[][] = [];
  let dayEndMs = Number.NEGATIVE_INFINITY;
  for (const entry of entries) {
    if (entry.startMs >= dayEndMs) {
      dayEndMs = localSpan('day', entry.startMs, timeZone).endMs;
      days.push([]);
    }
    days.at(-1)?.push(entry);
  }
  return days.map((day) => {
    const [first, ...rest] = day as [Entry, ...Entry[]];
    const span = { startMs: first.startMs, endMs: (rest.at(-1) ?? first).endMs };
    const localPrice = sum(day.map((entry) => entry.localPrice)) / day.length;
    const joined = { ...first, ...span, ...pricesDuring(day, span), localPrice };
    for (const entry of rest) addEntry(joined, entry);
    return joined;
  });
}

function settleLate(account: SlotAccount, claims: Claims, rules: MoneyRules, nowMs: number): Entry {
  const entry = settleFlows(account, claims.flows, rules, true);
  const lengthMs = Math.min(DAY_MS, entry.endMs - entry.startMs);
  entry.startMs = Math.max(entry.startMs, claims.fromMs, nowMs - LONGEST_BACKDATING_MS);
  if (entry.endMs <= entry.startMs) entry.endMs = entry.startMs + lengthMs;
  return entry;
}

/** The slot must end after the last closed one. `due` holds the readings up to its end. */
export function draftBooking(book: Book, rules: MoneyRules, measured: SlotFacts, due: DueReadings): BookingDraft {
  // A changed slot length can make a slot begin inside the last one.
  const slot = { startMs: Math.max(measured.slot.startMs, closedUntilMs(book)), endMs: measured.slot.endMs };
  const fresh = newAccounts(book, { ...measured, slot }, due, rules.timeZone);
  const accounts = [...book.accounts, ...fresh];
  const readings = new Map<string, MeterReading>();
  const spans = rules.members.flatMap((member) => {
    if (readings.has(member.id)) return [];
    const booked = book.homes.get(member.id)?.reading;
    const { spans, latest } = meteredSpansOf(member, booked, due.get(member.id) ?? [], accounts);
    if (latest && latest !== booked) readings.set(member.id, latest);
    return spans;
  });
  const { claims, flows } = claimFlows(spans);

  const revised = new Map(book.accounts.filter((old) => claims.has(old)).map((old) => [old, { ...old }]));
  const late = [...revised].map(([old, copy]) => settleLate(copy, claims.get(old) as Claims, rules, slot.endMs));
  const current = fresh.map((account) => {
    const entry = settleFlows(account, claims.get(account)?.flows ?? new Map(), rules, false);
    if ((book.accounts.length > 0 || !account.isGuessed) && !isTooLong(account))
      entry.site.standingMicros = standingChargeMicros(account, rules.standingChargePerDay, rules.timeZone, book.day);
    return entry;
  });
  const isCrowded = late.length * rules.members.length > MOST_LATE_ROWS;
  const entries = [...(isCrowded ? joinByDay(late, rules.timeZone) : late), ...current];
  for (const entry of entries) divideAmongMembers(entry, rules.members);

  const lines = new Map<string, ReceiptLine[]>();
  for (const span of spans) {
    const line = lineOf(span, flows.get(span) ?? [], (account) => revised.get(account) ?? account);
    lines.set(span.homeId, [...(lines.get(span.homeId) ?? []), line]);
  }
  const changedRules = JSON.stringify(rules) === JSON.stringify(book.rules) ? undefined : rules;
  const changed = [...revised.values(), ...fresh];
  return {
    booking: { number: book.number + 1, slot, rules: changedRules, accounts: changed, entries, readings },
    lines,
  };
}
