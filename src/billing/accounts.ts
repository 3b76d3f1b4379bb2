import { describeProblem, failure, InputError, messageOf, type Problem } from '../common/explanation';
import { DAY_MS, type Slot } from '../common/time';
import { nameOf } from '../platform/store/state-store';
import type { StateStore } from '../platform/store/store';
import { firstIndexAfter } from '../tariff/logic/price-slot';
import { correctLedger } from './correct-ledger';
import type { CorrectionForm } from './correction-form';
import { type Ledger, loadLedger, writeBooking } from './ledger';
import { LEDGER_FORMAT, storableRules } from './ledger-format';
import { findingsOf } from './logic/audit/findings';
import type { Withheld } from './logic/audit/home-record';
import { closedUntilMs, createBook, totalsOf } from './logic/bookkeeper/book';
import { draftBooking } from './logic/bookkeeper/closing';
import {
  DEFAULT_MAX_HOME_KW,
  dropBooked,
  type HomeInbox,
  isBeingRefused,
  type ReadingVerdict,
  takeReading,
  type WaitingReading,
} from './logic/bookkeeper/inbox';
import {
  type HomeTotals,
  inWholeWh,
  type MeterReading,
  type MoneyRules,
  type Receipt,
  type ReceiptLine,
  type SlotFacts,
} from './logic/facts';
import { localPriceOf, openSlotAccount } from './logic/slot-account';
import type { Statement } from './logic/statement';
import { openMailbox } from './mailbox';
import { readStatement } from './read-statement';

/** While the disk is full. Beyond this the oldest are booked like time when the coordinator was down. */
const MOST_UNWRITTEN_SLOTS = 3000;
/** As many as one message carries. */
const MOST_RECEIPT_LINES = 200;

export interface ClosedSlot {
  localPrice: number;
  /** By home, and only for what is safely on disk. */
  receipts: Map<string, Receipt>;
}

/** The coordinator's books. */
export interface Accounts {
  /** The caller admits only members. */
  acceptReading(homeId: string, reading: MeterReading, nowMs: number): ReadingVerdict;
  /** Books the slot with the readings that have come. Repeating it books nothing. What cannot be written is tried again with the next. */
  closeSlot(facts: SlotFacts): Promise<ClosedSlot>;
  totals(homeId: string, nowMs: number): HomeTotals;
  /** The end of the last slot in the ledger. */
  closedUntilMs(): number | undefined;
  statement(period: Slot): Promise<Statement>;
  /** Books the owner's correction, and resolves to a sentence on what it did. Rejects with an `InputError`. */
  correct(form: CorrectionForm, nowMs: number): Promise<string>;
  /** Takes a correction that the command line has left. Call it on each tick. */
  checkMailbox(nowMs: number): Promise<void>;
  /** What waits for the owner's decision. */
  withheld(homeId: string): Withheld | undefined;
  batteryCountedUntilMs(): number | undefined;
  problem(): Problem | undefined;
  /** What the books have found in the homes' reports. */
  findings(): Problem[];
  close(): Promise<void>;
}

function unreadable(error: unknown): Problem {
  const key = error instanceof InputError ? 'ledger/state-too-new' : 'ledger/cannot-read';
  return failure(key, { message: messageOf(error) });
}

export function openAccounts(store: StateStore, neighbourhoodId: string, rules: () => MoneyRules): Accounts {
  const log = store.recordLog(LEDGER_FORMAT, neighbourhoodId);
  const inboxes = new Map<string, HomeInbox>();
  const unwritten: SlotFacts[] = [];
  let loaded: Ledger | undefined;
  let loadProblem: Problem | undefined;
  let clockProblem: Problem | undefined;
  let maxHomeKw: number | undefined;
  let findings: Problem[] = [];
  let work: Promise<unknown> = Promise.resolve();

  function updateFindings(): void {
    const refusedIds = [...inboxes].flatMap(([homeId, inbox]) => (isBeingRefused(inbox) ? homeId : []));
    findings = loaded ? findingsOf(loaded.book, new Set(refusedIds)) : [];
  }

  function load(): Ledger | undefined {
    [loaded, loadProblem] = [undefined, undefined];
    if (store.problem()) return undefined;
    try {
      loaded = loadLedger(log);
      updateFindings();
      for (const segment of loaded.damagedSegments) void log.setAside(segment);
    } catch (error) {
      loadProblem = unreadable(error);
    }
    return loaded;
  }

  /** An unreadable ledger is tried again once a slot, not on every call. */
  const ledger = (): Ledger | undefined => loaded ?? (loadProblem ? undefined : load());

  async function book(into: Ledger, facts: SlotFacts, lines: Map<string, ReceiptLine[]>): Promise<boolean> {
    const isDue = ({ reading }: WaitingReading): boolean => reading.atMs <= facts.slot.endMs;
    const due = new Map(Array.from(inboxes, ([homeId, { waiting }]) => [homeId, waiting.filter(isDue)]));
    const present = storableRules(rules());
    // Just after a start the household nodes may not be there yet, and the costs must still fall on them.
    const members = present.members.length > 0 ? present.members : (into.book.rules?.members ?? []);
    const draft = draftBooking(into.book, { ...present, members }, facts, due);
    if (!(await writeBooking(log, into, draft.booking))) return false;
    for (const [homeId, inbox] of inboxes) dropBooked(inbox, due.get(homeId) ?? []);
    for (const [homeId, added] of draft.lines)
      lines.set(homeId, [...(lines.get(homeId) ?? []), ...added].slice(-MOST_RECEIPT_LINES));
    return true;
  }

  async function bookUnwritten(): Promise<Map<string, ReceiptLine[]>> {
    const lines = new Map<string, ReceiptLine[]>();
    let into = loaded ?? load();
    let mayRetry = true;
    for (let facts = unwritten[0]; facts && into; facts = unwritten[0]) {
      if (facts.slot.endMs <= closedUntilMs(into.book) || (await book(into, facts, lines))) unwritten.shift();
      else {
        // Only the disk knows how much of a failed write has landed, or what else has changed the ledger.
        into = load();
        if (!mayRetry) break;
        mayRetry = false;
      }
    }
    return lines;
  }

  async function closeSlot(measured: SlotFacts): Promise<ClosedSlot> {
    const facts = inWholeWh(measured);
    const { endMs } = facts.slot;
    if (unwritten.push(facts) > MOST_UNWRITTEN_SLOTS) unwritten.shift();
    const lines = await bookUnwritten();
    updateFindings();
    const book = loaded?.book ?? createBook();
    const untilMs = closedUntilMs(book);
    clockProblem = untilMs > endMs + DAY_MS ? failure('ledger/clock-behind-ledger', { untilMs }) : undefined;
    const account = book.accounts[firstIndexAfter(book.accounts, endMs - 1)];
    const receipts = new Map<string, Receipt>();
    for (const [homeId, own] of lines) receipts.set(homeId, { lines: own, totals: totalsOf(book, homeId, endMs) });
    return { localPrice: localPriceOf(account ?? openSlotAccount(facts)), receipts };
  }

  function inTurn<Result>(task: () => Promise<Result>): Promise<Result> {
    const result = work.then(task);
    work = result.catch(() => undefined);
    return result;
  }

  const correct: Accounts['correct'] = (form, nowMs) =>
    inTurn(async () => {
      try {
        const into = ledger();
        if (!into) throw new InputError(describeProblem(loadProblem ?? (store.problem() as Problem)));
        return await correctLedger(log, into, form, nowMs);
      } finally {
        // A failed write may have left part of a line.
        if (log.problem()) load();
        updateFindings();
      }
    });

  return {
    acceptReading(homeId, reading, nowMs) {
      const inbox = inboxes.get(homeId) ?? { waiting: [] };
      inboxes.set(homeId, inbox);
      maxHomeKw ??= rules().maxHomeKw ?? DEFAULT_MAX_HOME_KW;
      return takeReading(inbox, ledger()?.book.homes.get(homeId)?.reading, reading, nowMs, maxHomeKw);
    },
    closeSlot: (facts) => inTurn(() => closeSlot(facts)),
    correct,
    checkMailbox: openMailbox(store, nameOf(LEDGER_FORMAT.kind, neighbourhoodId), correct),
    withheld: (homeId) => ledger()?.book.homes.get(homeId)?.record?.withheld,
    batteryCountedUntilMs: () => ledger()?.book.batteryCountedUntilMs,
    findings: () => findings,
    totals: (homeId, nowMs) => totalsOf(ledger()?.book ?? createBook(), homeId, nowMs),
    closedUntilMs: () => ledger()?.book.accounts.at(-1)?.endMs,
    statement: (period) => work.then(() => readStatement(log, period, rules())),
    problem() {
      ledger();
      return loadProblem ?? log.problem() ?? clockProblem;
    },
    async close() {
      work = work.then(() => (unwritten.length > 0 ? bookUnwritten() : undefined)).catch(() => undefined);
      await work;
    },
  };
}
