import { describeProblem, InputError } from '../common/explanation';
import type { RecordLog } from '../platform/store/store';
import { type CorrectionForm, correctionFrom } from './correction-form';
import { describeCorrection } from './correction-text';
import { type Ledger, writeBooking } from './ledger';
import { countBookedEnergy } from './logic/booked-energy';
import type { Booking } from './logic/bookkeeper/book';
import {
  type Correction,
  checkMeterCorrection,
  draftDecision,
  draftMeterCorrection,
  type MeterCorrection,
} from './logic/corrections';
import { decimalsOf } from './logic/currency';
import type { Entry } from './logic/entry';
import { correctionOf, type StatementCorrection } from './logic/statement-notes';
import { segmentsFor } from './read-statement';
import { describeFault, walkLedger } from './walk-ledger';

async function draftFromMeter(
  log: RecordLog,
  { book }: Ledger,
  correction: Correction & MeterCorrection,
): Promise<Booking> {
  checkMeterCorrection(book, correction);
  const { homeId, period } = correction;
  const counter = countBookedEnergy(homeId, period);
  for await (const item of walkLedger(log, segmentsFor(log, { ...period, endMs: Number.POSITIVE_INFINITY }))) {
    if ('fault' in item) throw new InputError(`The ledger must be mended first. ${describeFault(item.fault)}`);
    if ('booking' in item) counter.add(item.booking);
  }
  return draftMeterCorrection(book, correction, counter.result());
}

/** Resolves to a sentence on what was booked. Rejects with an `InputError`, and then nothing is confirmed. */
export async function correctLedger(
  log: RecordLog,
  ledger: Ledger,
  form: CorrectionForm,
  nowMs: number,
): Promise<string> {
  const { rules } = ledger.book;
  if (!rules) throw new InputError('Nothing is booked yet.');
  const correction = correctionFrom(form, rules.timeZone, nowMs);
  const booking =
    correction.kind === 'meter-reading'
      ? await draftFromMeter(log, ledger, correction)
      : draftDecision(ledger.book, correction);
  if (!(await writeBooking(log, ledger, booking))) {
    const problem = log.problem();
    throw new InputError(problem ? describeProblem(problem) : 'The ledger has changed meanwhile. Try again.');
  }
  const booked = correctionOf(booking.entries[0] as Entry, rules.currency) as StatementCorrection;
  return describeCorrection(booked, decimalsOf(rules.currency));
}
