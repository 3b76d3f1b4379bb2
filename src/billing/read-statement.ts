import { DAY_MS, overlapMs, type Slot } from '../common/time';
import type { RecordLog } from '../platform/store/store';
import { dayStartMsOf } from './ledger-format';
import { LONGEST_BACKDATING_MS } from './logic/bookkeeper/late-entries';
import { addEntry, type Entry, type EntrySums, noSiteAmounts } from './logic/entry';
import type { MoneyRules } from './logic/facts';
import { membershipOf } from './logic/settlement';
import { roundBills, type Statement } from './logic/statement';
import { notesOf } from './logic/statement-notes';
import { describeFault, type LedgerFault, walkLedger } from './walk-ledger';

const MOST_WARNINGS = 10;

export function segmentsFor(log: RecordLog, period: Slot): string[] {
  const all = log.segments();
  // One more at each end: the first holds the rules, and the last may have booked a downtime within the period.
  const first = all.findLastIndex((segment) => dayStartMsOf(segment) + DAY_MS <= period.startMs);
  const last = all.findIndex((segment) => dayStartMsOf(segment) > period.endMs + LONGEST_BACKDATING_MS);
  return all.slice(Math.max(0, first), last < 0 ? undefined : last + 1);
}

/** Without the other homes' rows, of which a large site has many. */
function keepAdjustment(kept: Map<string, Entry[]>, homeId: string, entry: Entry): void {
  const entries = kept.get(homeId) ?? [];
  entries.push({ ...entry, homes: new Map([...entry.homes].filter(([id]) => id === homeId)) });
  kept.set(homeId, entries);
}

/** Sums the entries that begin in the period. `fallback` serves while the ledger is empty. */
export async function readStatement(
  log: RecordLog,
  period: Slot,
  fallback: MoneyRules,
  onEntry?: (entry: Entry) => void,
): Promise<Statement> {
  const total: EntrySums = { site: noSiteAmounts(), homes: new Map() };
  const adjustments = new Map<string, Entry[]>();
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
      const homeId = entry.adjustment?.homeId;
      if (homeId !== undefined) keepAdjustment(adjustments, homeId, entry);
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
  const homes = bills.homes.map((home) => ({ ...home, ...notesOf(home.id, adjustments.get(home.id) ?? [], currency) }));
  return { period, booked, currency, timeZone, metering, warnings, ...bills, homes };
}
