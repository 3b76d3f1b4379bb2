import { addEntry, type Entry, noSiteAmounts } from '../entry';
import type { MoneyRules, SlotFacts } from '../facts';
import { divideAmongMembers, type HomeFlow, settleFlows } from '../settlement';
import { openSlotAccount } from '../slot-account';
import { roundBills, type Statement } from '../statement';

/** The ledger's settlement without a ledger, for replays in which every home reports every slot. */
export interface Tally {
  /** `netKwh` is in the order of the members, and importing is positive. Energy need not be in whole Wh. */
  addSlot(facts: SlotFacts, netKwh: ArrayLike<number>): Entry;
  /** In the order of the members. They sum to `site.total` to the cent. */
  bills(): Pick<Statement, 'decimals' | 'homes' | 'site'>;
}

export function createTally(rules: Pick<MoneyRules, 'currency' | 'feePerSharedKwh' | 'wearPerKwh' | 'members'>): Tally {
  const { members, currency, feePerSharedKwh, wearPerKwh } = rules;
  const settlementRules = { metering: 'site', feePerSharedKwh, wearPerKwh } as const;
  const total: Pick<Entry, 'site' | 'homes'> = { site: noSiteAmounts(), homes: new Map() };
  const flows = new Map<string, HomeFlow>();
  return {
    addSlot(facts, netKwh) {
      members.forEach(({ id }, index) => {
        const netWh = 1000 * (netKwh[index] ?? 0);
        flows.set(id, { importWh: Math.max(0, netWh), exportWh: Math.max(0, -netWh), isEstimated: false });
      });
      const entry = settleFlows(openSlotAccount(facts), flows, settlementRules, false);
      divideAmongMembers(entry, members);
      addEntry(total, entry);
      return entry;
    },
    bills: () => roundBills(total, new Map(members.map(({ id, name }) => [id, name])), currency),
  };
}
