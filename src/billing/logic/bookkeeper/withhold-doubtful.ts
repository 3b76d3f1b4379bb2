import { missingHomes } from '../audit/gap';
import { findWithholdings, withhold } from '../audit/withholding';
import type { Entry } from '../entry';
import type { MeterReading, MoneyRules } from '../facts';
import type { SlotAccount } from '../slot-account';
import type { Book } from './book';
import { backdated, joinedIfCrowded } from './late-entries';

/** `changed` has the booking's own copy of each account that it changes, by the book's. This adds to it. */
export function withholdDoubtful(
  book: Book,
  rules: MoneyRules,
  originals: SlotAccount[],
  changed: Map<SlotAccount, SlotAccount>,
  readings: Map<string, MeterReading>,
): Entry[] {
  // A home on its own can only pay itself.
  if (rules.members.length < 2) return [];
  const accounts = originals.map((account) => changed.get(account) ?? account);
  const copies = new Set(changed.values());
  const reportedUntilMs = (id: string): number | undefined => (readings.get(id) ?? book.homes.get(id)?.reading)?.atMs;
  const evidence = {
    accounts,
    isChanged: (account: SlotAccount) => copies.has(account),
    missing: missingHomes(rules.members, reportedUntilMs, accounts),
    peaks: book.commonLoadPeaks ?? [],
    decidedUntilMs(homeId: string) {
      const { decidedUntilMs = 0, correctedUntilMs = 0 } = book.homes.get(homeId)?.record ?? {};
      return Math.max(decidedUntilMs, correctedUntilMs);
    },
  };
  const nowMs = (accounts.at(-1) as SlotAccount).endMs;
  const byHome = new Map<string, Entry[]>();
  for (const withholding of findWithholdings(evidence, rules)) {
    const { account, homeId } = withholding;
    if (!copies.has(account) && !changed.has(account)) changed.set(account, { ...account });
    const entry = backdated(withhold(changed.get(account) ?? account, withholding, rules), 0, nowMs);
    byHome.set(homeId, [...(byHome.get(homeId) ?? []), entry]);
  }
  return [...byHome.values()].flatMap((entries) => joinedIfCrowded(entries, rules));
}
