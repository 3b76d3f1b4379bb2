// Compares what is doubtful now with what has been withheld, and books the difference.
import { DAY_MS, HOUR_MS, hoursOf } from '../../../common/time';
import type { DoubtCause } from '../adjustment';
import { microsFor } from '../currency';
import { type Entry, noHomeAmounts } from '../entry';
import type { MemberTerms, MoneyRules } from '../facts';
import { entryForChange } from '../settlement';
import type { Exporter, SlotAccount } from '../slot-account';
import { type Doubt, findDoubts } from './doubt';
import {
  COMMON_LOAD_MARGIN,
  type CommonLoadPeak,
  exactSlotsOf,
  isMeasured,
  learnedCommonLoadW,
  type MissingHomes,
  peakLoadW,
  reportedGapWhOf,
  toleranceWhOf,
} from './gap';
import { type CommonLoad, type Period, periodsOf } from './periods';

/** Slots are checked again for this long, as the common load and the likely home become clearer. */
const RECHECKED_MS = DAY_MS;
/** A slow battery sensor has shown all of a slot by then. */
const OPEN_MS = 3 * HOUR_MS;
/** A smaller change, as a share of the export, is not worth more entries. */
const LEAST_CHANGE = 0.2;
/** A slot remembers its largest exporters, and any that is beyond its limit. */
const MOST_EXPORTERS = 20;

export interface Evidence {
  /** With this booking's energy in them. */
  accounts: readonly SlotAccount[];
  isChanged(account: SlotAccount): boolean;
  missing: MissingHomes;
  peaks: readonly CommonLoadPeak[];
  decidedUntilMs(homeId: string): number;
}

export interface Withholding {
  account: SlotAccount;
  homeId: string;
  /** The new total for this home and slot. */
  withheldWh: number;
  cause: DoubtCause;
}

export function exportLimitsKwOf(members: readonly MemberTerms[]): Map<string, number> {
  const limitsKw = new Map<string, number>();
  for (const { id, connectionKw = Number.POSITIVE_INFINITY, exportLimitKw = connectionKw } of members)
    if (Number.isFinite(exportLimitKw)) limitsKw.set(id, Math.min(connectionKw, exportLimitKw));
  return limitsKw;
}

/** Notes an entry's exports in its account, where they can be checked. */
export function noteExporters(account: SlotAccount, entry: Entry, limitsKw: ReadonlyMap<string, number>): void {
  const price = Math.max(entry.localPrice, account.exportPrice);
  const byHome = new Map(account.exporters?.map((exporter) => [exporter.homeId, exporter]));
  for (const [homeId, { exportWh }] of entry.homes) {
    if (exportWh <= 0 || !(account.site || limitsKw.has(homeId))) continue;
    const known = byHome.get(homeId) ?? { homeId, exportWh: 0, price, withheldWh: 0 };
    byHome.set(homeId, { ...known, exportWh: known.exportWh + exportWh });
  }
  if (byHome.size === 0) return;
  const mustStay = ({ homeId, exportWh, withheldWh }: Exporter): boolean =>
    withheldWh > 0 || exportWh > 1000 * (limitsKw.get(homeId) ?? Number.POSITIVE_INFINITY) * hoursOf(account);
  account.exporters = [...byHome.values()]
    .sort((a, b) => b.exportWh - a.exportWh)
    .filter((exporter, rank) => rank < MOST_EXPORTERS || mustStay(exporter));
}

export function commonLoadOf({ commonLoadKw }: MoneyRules, learnedW: number): CommonLoad {
  if (commonLoadKw !== undefined) return { watts: 1000 * commonLoadKw, marginW: 0 };
  return { watts: learnedW, marginW: COMMON_LOAD_MARGIN * learnedW };
}

function needsLook(account: SlotAccount, limitsKw: ReadonlyMap<string, number>): boolean {
  const { exporters } = account;
  if (!exporters) return false;
  if (isMeasured(account) && reportedGapWhOf(account) > toleranceWhOf(account)) return true;
  return exporters.some(
    ({ homeId, exportWh, withheldWh }) =>
      withheldWh > 0 || exportWh > 1000 * (limitsKw.get(homeId) ?? Number.POSITIVE_INFINITY) * hoursOf(account),
  );
}

function changesIn(period: Period, doubts: Map<string, Doubt>, mayOnlyClear: boolean): Withholding[] {
  return [...period.exportWh].flatMap(([homeId, exportWh]) => {
    const { exportWh: doubtedWh = 0, cause = 'unreceived' } = doubts.get(homeId) ?? {};
    const withheldWh = period.withheldWh.get(homeId) ?? 0;
    const isSmall = doubtedWh > 0 && withheldWh > 0 && Math.abs(doubtedWh - withheldWh) < LEAST_CHANGE * exportWh;
    if (isSmall || (mayOnlyClear && doubtedWh > 0)) return [];
    return period.accounts.flatMap((account) => {
      const exporter = account.exporters?.find((each) => each.homeId === homeId);
      const partWh = Math.round(((exporter?.exportWh ?? 0) * doubtedWh) / exportWh);
      return exporter && partWh !== exporter.withheldWh ? [{ account, homeId, withheldWh: partWh, cause }] : [];
    });
  });
}

export function findWithholdings(evidence: Evidence, rules: MoneyRules): Withholding[] {
  const { accounts, missing, peaks } = evidence;
  const limitsKw = exportLimitsKwOf(rules.members);
  if (!accounts.some((account) => needsLook(account, limitsKw))) return [];
  const exact = exactSlotsOf(accounts, missing);
  const common = commonLoadOf(rules, learnedCommonLoadW(exact, peaks) ?? 0);
  const periods = periodsOf(accounts, common, missing);
  const doubtsIn = findDoubts(periods, limitsKw, Math.max(0, (peakLoadW(exact) ?? 0) - common.watts));
  const nowMs = accounts.at(-1)?.endMs ?? 0;
  return periods
    .flatMap((period) => {
      const isOpen = (period.accounts.at(-1) as SlotAccount).endMs > nowMs - OPEN_MS;
      if (isOpen || period.accounts.some(evidence.isChanged)) return changesIn(period, doubtsIn(period), false);
      // The start of an older or a joined period may be forgotten, so it raises no new doubt.
      const isRecent = period.lateWh.size === 0 && (period.accounts[0] as SlotAccount).endMs > nowMs - RECHECKED_MS;
      if (isRecent) return changesIn(period, doubtsIn(period), false);
      const isWithinMargin = period.withheldWh.size > 0 && period.surplusWh <= period.marginWh;
      return isWithinMargin && period !== periods[1] ? changesIn(period, doubtsIn(period), true) : [];
    })
    .filter(({ account, homeId }) => account.endMs > evidence.decidedUntilMs(homeId));
}

/** Changes the account in place, as if the withheld export had not been reported. */
export function withhold(account: SlotAccount, { homeId, withheldWh, cause }: Withholding, rules: MoneyRules): Entry {
  const exporters = account.exporters ?? [];
  const before = exporters.find((each) => each.homeId === homeId) as Exporter;
  const exportWh = before.withheldWh - withheldWh;
  const entry = entryForChange(account, rules, true, () => {
    account.exporters = exporters.map((each) => (each === before ? { ...each, withheldWh } : each));
    account.homesExportWh += exportWh;
    account.busiestHomeWh = Math.max(0, account.busiestHomeWh + exportWh);
  });
  const creditAt = (price: number): number => microsFor(before.withheldWh, price) - microsFor(withheldWh, price);
  const money = { soldMicros: creditAt(before.price), aloneMicros: 0 - creditAt(account.exportPrice) };
  entry.homes.set(homeId, { ...noHomeAmounts(), exportWh, ...money });
  entry.adjustment = { kind: 'withheld', homeId, cause };
  return entry;
}
