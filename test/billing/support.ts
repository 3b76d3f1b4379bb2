import { openAccounts } from '../../src/billing/accounts';
import { LEDGER_FORMAT } from '../../src/billing/ledger-format';
import type { MoneyRules, SlotFacts } from '../../src/billing/logic/facts';
import { verifyLedger } from '../../src/billing/verify-ledger';
import { createMemoryDisk } from '../../src/platform/store/memory-disk';
import { openStateStore } from '../../src/platform/store/state-store';

export const SLOT_MS = 900_000;
export const START_MS = Date.parse('2026-06-01T00:00:00Z');
export const ALWAYS = { startMs: 0, endMs: Date.parse('2100-01-01T00:00:00Z') };
export const timeOf = (slotIndex) => START_MS + slotIndex * SLOT_MS;
export const member = (id, more = {}) => ({ id, name: id, share: 1, ...more });
export const cents = (amount) => Math.round(amount * 100);

export const rulesWith = (more = {}): MoneyRules => ({
  currency: 'EUR',
  timeZone: 'UTC',
  metering: 'site',
  feePerSharedKwh: 0,
  wearPerKwh: 0,
  standingChargePerDay: 0,
  members: [member('a'), member('b')],
  ...more,
});

export const factsFor = (index, more = {}): SlotFacts => ({
  slot: { startMs: timeOf(index), endMs: timeOf(index + 1) },
  importPrice: 0.3,
  exportPrice: 0.1,
  batteryChargedWh: 0,
  batteryDischargedWh: 0,
  ...more,
});

/** A coordinator's books on a memory disk, with the homes' meters. All have sent their opening reading at slot 0. */
export function createSite(more = {}, disk = createMemoryDisk()) {
  const meters = new Map();
  const site = {
    disk,
    rules: rulesWith(more),
    accounts: undefined as any,
    open() {
      site.accounts = openAccounts(openStateStore(site.disk), 'street', () => site.rules);
    },
    restart() {
      site.disk = site.disk.restart();
      site.open();
    },
    meter(id) {
      if (!meters.has(id)) meters.set(id, { meterId: 'first', importWh: 0, exportWh: 0 });
      return meters.get(id);
    },
    /** Importing is positive. */
    use(netWhByHome: Record<string, number>) {
      for (const [id, netWh] of Object.entries(netWhByHome))
        site.meter(id)[netWh > 0 ? 'importWh' : 'exportWh'] += Math.abs(netWh);
    },
    report: (id, index, changes = {}) =>
      site.accounts.acceptReading(id, { ...site.meter(id), atMs: timeOf(index), ...changes }, timeOf(index)),
    /** One slot in which the named homes use energy and report it. */
    play(index, netWhByHome: Record<string, number>, facts = {}) {
      site.use(netWhByHome);
      for (const id of Object.keys(netWhByHome)) site.report(id, index + 1);
      return site.accounts.closeSlot(factsFor(index, facts));
    },
    async bills(period = ALWAYS) {
      const statement = await site.accounts.statement(period);
      return { ...statement, ...Object.fromEntries(statement.homes.map((home) => [home.id, home])) };
    },
    verify: () => verifyLedger(openStateStore(site.disk).recordLog(LEDGER_FORMAT, 'street')),
    segments: () => [...site.disk.files.keys()].filter((path) => path.endsWith('.jsonl')).sort(),
  };
  site.open();
  for (const { id } of site.rules.members) site.report(id, 0);
  return site;
}
