// Works out the booking for a finished slot. Nothing is changed: the caller applies it once it is safely stored.

import { hoursOf, overlapMs } from '../../../common/time';
import { LIMIT_MARGIN } from '../audit/doubt';
import type { ReadingEvents } from '../audit/home-record';
import { exportLimitsKwOf, noteExporters } from '../audit/withholding';
import { standingChargeMicros } from '../calendar';
import { type Entry, paidMicrosOf } from '../entry';
import type { MemberTerms, MeterReading, MoneyRules, ReceiptLine, SlotFacts } from '../facts';
import { divideAmongMembers, type HomeFlow, priceFlow, settleFlows } from '../settlement';
import { localPriceOf, openSlotAccount, type SlotAccount } from '../slot-account';
import { type Book, type Booking, closedUntilMs } from './book';
import { type ClaimsByAccount, claimBattery, claimFlows, claimUnmetered, markHomes } from './claims';
import { METER_STEP_WH, type WaitingReading } from './inbox';
import { backdated, joinedIfCrowded } from './late-entries';
import { accountsBeforeFirst, accountsForDowntime, isTooLong } from './retention';
import { type HomeSpans, type MeteredSpan, meteredSpansOf } from './spread';
import { withholdDoubtful } from './withhold-doubtful';

export interface BookingDraft {
  booking: Booking;
  lines: Map<string, ReceiptLine[]>;
}

type DueReadings = ReadonlyMap<string, readonly WaitingReading[]>;

function newAccounts(book: Book, facts: SlotFacts, due: DueReadings, timeZone: string): SlotAccount[] {
  if (book.accounts.length > 0) return [...accountsForDowntime(book, facts, timeZone), openSlotAccount(facts)];
  const countedSinceMs = [...due.values()].flatMap(([first, second]) => (first && second ? first.reading.atMs : []));
  const earliestMs = countedSinceMs.reduce((a, b) => Math.min(a, b), facts.slot.startMs);
  return [...accountsBeforeFirst(facts, earliestMs, timeZone), openSlotAccount(facts)];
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

function eventsIn({ spans, restarts }: HomeSpans, { connectionKw }: MemberTerms): ReadingEvents | undefined {
  const limitW = 1000 * (connectionKw ?? Number.POSITIVE_INFINITY) * (1 + LIMIT_MARGIN);
  const overLimitAtMs = spans.findLast((span) => span.importWh > limitW * hoursOf(span) + METER_STEP_WH)?.endMs;
  if (restarts.length === 0 && overLimitAtMs === undefined) return undefined;
  return { restartsMs: restarts.map(({ endMs }) => endMs), overLimitAtMs };
}

/** The slot must end after the last closed one. `due` holds the readings up to its end. */
export function draftBooking(book: Book, rules: MoneyRules, measured: SlotFacts, due: DueReadings): BookingDraft {
  // A changed slot length can make a slot begin inside the last one.
  const slot = { startMs: Math.max(measured.slot.startMs, closedUntilMs(book)), endMs: measured.slot.endMs };
  const fresh = newAccounts(book, { ...measured, slot }, due, rules.timeZone);
  const accounts = [...book.accounts, ...fresh];
  const claims: ClaimsByAccount = new Map();
  for (const estimate of measured.batteryEstimates ?? []) claimBattery(claims, estimate, accounts);
  const readings = new Map<string, MeterReading>();
  const events: [string, ReadingEvents][] = [];
  const spans = rules.members.flatMap((member) => {
    if (readings.has(member.id)) return [];
    const booked = book.homes.get(member.id);
    const own = meteredSpansOf(member, booked, due.get(member.id) ?? [], accounts);
    if (own.latest && own.latest !== booked?.reading) readings.set(member.id, own.latest);
    for (const restart of own.restarts) claimUnmetered(claims, member.id, restart, accounts);
    const noticed = eventsIn(own, member);
    if (noticed) events.push([member.id, noticed]);
    return own.spans;
  });
  const flows = claimFlows(claims, spans);

  const limitsKw = exportLimitsKwOf(rules.members);
  const changed = new Map<SlotAccount, SlotAccount>();
  function settle(original: SlotAccount, wasSettled: boolean): Entry {
    const account = { ...original };
    const claimed = claims.get(original);
    const entry = settleFlows(account, claimed?.flows ?? new Map(), rules, wasSettled, claimed?.battery);
    if (claimed) markHomes(account, claimed);
    if (rules.members.length > 1) noteExporters(account, entry, limitsKw);
    changed.set(original, account);
    return wasSettled ? backdated(entry, claimed?.fromMs ?? 0, slot.endMs) : entry;
  }
  const late = book.accounts.filter((old) => claims.has(old)).map((old) => settle(old, true));
  const current = fresh.map((account) => {
    const entry = settle(account, false);
    if ((book.accounts.length > 0 || !account.isGuessed) && !isTooLong(account))
      entry.site.standingMicros = standingChargeMicros(account, rules.standingChargePerDay, rules.timeZone, book.day);
    return entry;
  });

  const lines = new Map<string, ReceiptLine[]>();
  for (const span of spans) {
    const line = lineOf(span, flows.get(span) ?? [], (account) => changed.get(account) ?? account);
    lines.set(span.homeId, [...(lines.get(span.homeId) ?? []), line]);
  }
  const withheld = withholdDoubtful(book, rules, accounts, changed, readings);
  const entries = [...joinedIfCrowded(late, rules), ...current, ...withheld];
  for (const entry of entries) divideAmongMembers(entry, rules.members);
  const booking: Booking = {
    number: book.number + 1,
    slot,
    rules: JSON.stringify(rules) === JSON.stringify(book.rules) ? undefined : rules,
    accounts: [...changed.values()].sort((a, b) => a.startMs - b.startMs),
    entries,
    readings,
    events: events.length > 0 ? events : undefined,
    batteryCountedUntilMs: measured.batteryCountedUntilMs,
  };
  return { booking, lines };
}
