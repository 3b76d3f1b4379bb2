import { DAY_MS, overlapMs, type Slot } from '../common/time';
import type { RecordLog } from '../platform/store/store';
import { dayStartMsOf } from './ledger-format';
import { LONGEST_BACKDATING_MS } from './logic/bookkeeper/closing';
import { addEntry, type Entry, noSiteAmounts } from './logic/entry';
import type { MoneyRules } from './logic/facts';
import { membershipOf } from './logic/settlement';
import { roundBills, type Statement } from './logic/statement';
import { describeFault, type LedgerFault, walkLedger } from './walk-ledger';

const MOST_WARNINGS = 10;

function segmentsFor(log: RecordLog, period: Slot): string[] {
  const all = log.segments();
  // One more at each end: the first holds the rules, and the last may have booked a downtime within the period.
  const first = all.findLastIndex((segment) => dayStartMsOf(segment) + DAY_MS <= period.startMs);
  const last = all.findIndex((segment) => dayStartMsOf(segment) > period.endMs + LONGEST_BACKDATING_MS);
  return all.slice(Math.max(0, first), last < 0 ? undefined : last + 1);
}

/** Sums the entries that begin in the period. `fallback` serves while the ledger is empty. */
export async function readStatement(
  log: RecordLog,
  period: Slot,
  fallback: MoneyRules,
  onEntry?: (entry: Entry) => void,
): Promise<Statement> {
  const total: Pick<Entry, 'site' | 'homes'> = { site: noSiteAmounts(), homes: new Map() };
  const faults: LedgerFault[] = [];
  const rulesUsed = new Set<MoneyRules>();
  let rules = fallback;
  let booked: Slot | undefined;
  for await (const step of walkLedger(log, segmentsFor(log, period))) {
    if ('fault' in step) faults.push(step.fault);
    if ('checkpoint' in step) rules = step.checkpoint.rules ?? rules;
    if (!('booking' in step)) continue;
    rules = step.booking.rules ?? rules;
    for (const entry of step.booking.entries) {
      if (entry.startMs < period.startMs || entry.startMs >= period.endMs) continue;
      addEntry(total, entry);
      onEntry?.(entry);
      rulesUsed.add(rules);
      booked = {
        startMs: Math.min(entry.startMs, booked?.startMs ?? entry.startMs),
        endMs: Math.max(entry.endMs, booked?.endMs ?? entry.endMs),
      };
    }
  }

  const used = rulesUsed.size > 0 ? [...rulesUsed] : [rules];
  const { currency, timeZone, metering } = used.at(-1) ?? rules;
  const members = used.flatMap((each) => each.members).filter((member) => overlapMs(membershipOf(member), period) > 0);
  const currencies = [...new Set(used.map((each) => each.currency))].filter((each) => each !== '');
  const warnings = faults.slice(0, MOST_WARNINGS).map(describeFault);
  if (currencies.length > 1) warnings.push(`Amounts in ${currencies.join(' and ')} are summed: split the period.`);
  const bills = roundBills(total, new Map(members.map(({ id, name }) => [id, name])), currency);
  return { period, booked, currency, timeZone, metering, warnings, ...bills };
}
