import { expect } from 'vitest';
import { openAccounts } from '../../src/billing/accounts';
import { LEDGER_FORMAT } from '../../src/billing/ledger-format';
import type { MoneyRules, SlotFacts } from '../../src/billing/logic/facts';
import { verifyLedger } from '../../src/billing/verify-ledger';
import { wordProblem } from '../../src/common/explanation';
import { sum } from '../../src/common/numbers';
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

type Watts = number | ((hour: number) => number);
const wattsAt = (watts: Watts, hour: number) => (typeof watts === 'number' ? watts : watts(hour));
export const sun = (peakW) => (hour) => Math.max(0, peakW * Math.sin((Math.PI * ((hour % 24) - 6)) / 12));

/** Homes behind a site meter that sees what they really use. Importing is positive. */
export function createMeteredStreet(usedW: Record<string, Watts>, more = {}) {
  const site = createSite({ members: Object.keys(usedW).map((id) => member(id)), ...more });
  let index = 0;
  const street = Object.assign(site, {
    usedW,
    commonW: 0 as Watts,
    /** What a home counts in place of what it uses. */
    claimedW: {} as Record<string, Watts>,
    silent: [] as string[],
    /** Every problem that was ever shown. */
    seen: new Set<string>(),
    nowMs: () => timeOf(index),
    findings: () => site.accounts.findings().map(wordProblem),
    correct: (form) => site.accounts.correct({ note: 'Checked', ...form }, timeOf(index)),
    async pass(hours: number, { facts = {}, beforeReport = (_index) => {} } = {}) {
      for (const end = index + 4 * hours; index < end; index++) {
        const energyWh = (watts: Watts) => Math.round(wattsAt(watts, (index + 0.5) / 4) / 4);
        const netWh = sum([street.commonW, ...Object.values(usedW)].map(energyWh));
        for (const [id, watts] of Object.entries(usedW)) site.use({ [id]: energyWh(street.claimedW[id] ?? watts) });
        beforeReport(index);
        for (const id of Object.keys(usedW)) if (!street.silent.includes(id)) site.report(id, index + 1);
        const metered = { importWh: Math.max(0, netWh), exportWh: Math.max(0, -netWh) };
        await site.accounts.closeSlot(factsFor(index, { site: metered, ...facts }));
        for (const { code } of site.accounts.findings()) street.seen.add(code);
      }
    },
    /** The statement, after a check that the ledger is sound and the bills sum to the costs. */
    async checkedBills(period = ALWAYS) {
      const bills = await site.bills(period);
      expect((await site.verify()).faults).toEqual([]);
      expect(sum(bills.homes.map(({ bill }) => cents(bill)))).toBe(cents(bills.site.total));
      return bills;
    },
  });
  return street;
}
