import { sum } from '../../common/numbers';
import { overlapMs, type Slot } from '../../common/time';
import { divideExactly } from './apportion';
import { microsFor } from './currency';
import {
  amountsOf,
  type Entry,
  type HomeAmounts,
  noHomeAmounts,
  paidMicrosOf,
  SITE_AMOUNTS,
  type SiteAmounts,
} from './entry';
import type { BatteryEstimate, MemberTerms, MoneyRules } from './facts';
import { type ExchangeWh, gapWhOf, gridExchangeOf, localPriceOf, type SlotAccount, sharedWhOf } from './slot-account';

export type SettlementRules = Pick<MoneyRules, 'metering' | 'feePerSharedKwh' | 'wearPerKwh'>;

export interface HomeFlow extends ExchangeWh {
  isEstimated: boolean;
}

function siteAmountsOf(account: SlotAccount, rules: SettlementRules): SiteAmounts {
  const { importWh, exportWh } = gridExchangeOf(account);
  const sharedWh = sharedWhOf(account);
  const gapWh = gapWhOf(account);
  return {
    gridMicros: microsFor(importWh, account.importPrice) - microsFor(exportWh, account.exportPrice),
    feeMicros: microsFor(sharedWh, rules.feePerSharedKwh),
    wearMicros: microsFor(account.dischargedWh, rules.wearPerKwh),
    standingMicros: 0,
    unassignedMicros: 0,
    gridImportWh: importWh,
    gridExportWh: exportWh,
    sharedWh,
    chargedWh: account.chargedWh,
    dischargedWh: account.dischargedWh,
    gapWh,
    gapMicros: gapWh === 0 ? 0 : microsFor(gapWh, localPriceOf(account)),
  };
}

/** Buying at the lower price and selling at the higher, no slot costs a home more than it would alone. */
export function priceFlow(account: SlotAccount, localPrice: number, flow: HomeFlow): HomeAmounts {
  const { importWh, exportWh } = flow;
  const { importPrice, exportPrice, homesImportWh, homesExportWh } = account;
  const amounts = noHomeAmounts();
  amounts.importWh = importWh;
  amounts.exportWh = exportWh;
  amounts.estimatedWh = flow.isEstimated ? importWh + exportWh : 0;
  amounts.boughtMicros = microsFor(importWh, Math.min(localPrice, importPrice));
  amounts.soldMicros = microsFor(exportWh, Math.max(localPrice, exportPrice));
  amounts.aloneMicros = microsFor(importWh, importPrice) - microsFor(exportWh, exportPrice);
  if (importWh > 0) amounts.fromBatteryWh = Math.round(importWh * Math.min(1, account.dischargedWh / homesImportWh));
  if (exportWh > 0) amounts.toBatteryWh = Math.round(exportWh * Math.min(1, account.chargedWh / homesExportWh));
  return amounts;
}

/** Suppliers who net bill what is left to those who drew it, and credit those who fed it in, in proportion. */
function repaySuppliers({ site, homes, importPrice, exportPrice }: Entry): void {
  const all = [...homes.values()];
  const divideAmong = (micros: number, key: keyof ExchangeWh, batteryWh: number): number[] =>
    divideExactly(micros, [...all.map((home) => home[key]), batteryWh]);
  const billed = divideAmong(microsFor(site.gridImportWh, importPrice), 'importWh', site.chargedWh);
  const credited = divideAmong(microsFor(site.gridExportWh, exportPrice), 'exportWh', site.dischargedWh);
  all.forEach((home, index) => {
    home.repaidMicros = (billed[index] as number) - (credited[index] as number);
  });
}

/** An entry without homes, for what `change` does to the account. For a slot that was settled before, only the difference. */
export function entryForChange(
  account: SlotAccount,
  rules: SettlementRules,
  wasSettled: boolean,
  change: () => void,
): Entry {
  const before = wasSettled ? siteAmountsOf(account, rules) : undefined;
  change();
  const site = siteAmountsOf(account, rules);
  if (before) for (const key of SITE_AMOUNTS) site[key] -= before[key];
  const { startMs, endMs, importPrice, exportPrice } = account;
  return { startMs, endMs, importPrice, exportPrice, localPrice: localPriceOf(account), site, homes: new Map() };
}

/** Adds energy to a slot's account, in place. The entry balances after `divideAmongMembers`. */
export function settleFlows(
  account: SlotAccount,
  flows: ReadonlyMap<string, HomeFlow>,
  rules: SettlementRules,
  wasSettled: boolean,
  estimate?: Omit<BatteryEstimate, keyof Slot>,
): Entry {
  const entry = entryForChange(account, rules, wasSettled, () => {
    account.chargedWh += estimate?.chargedWh ?? 0;
    account.dischargedWh += estimate?.dischargedWh ?? 0;
    for (const { importWh, exportWh } of flows.values()) {
      account.homesImportWh += importWh;
      account.homesExportWh += exportWh;
      account.busiestHomeWh = Math.max(account.busiestHomeWh, importWh + exportWh);
    }
  });
  if (estimate) entry.estimatedBatteryWh = estimate.chargedWh + estimate.dischargedWh;
  for (const [homeId, flow] of flows) entry.homes.set(homeId, priceFlow(account, entry.localPrice, flow));
  if (rules.metering === 'separate') repaySuppliers(entry);
  return entry;
}

export function membershipOf({ joinedMs, leftMs }: MemberTerms): Slot {
  return { startMs: joinedMs ?? Number.NEGATIVE_INFINITY, endMs: leftMs ?? Number.POSITIVE_INFINITY };
}

/** Returns the amount that is left when there is no member to take it. */
function divide(
  micros: number,
  key: 'earningsMicros' | 'standingMicros',
  entry: Entry,
  members: readonly MemberTerms[],
  weights: number[],
): number {
  if (micros === 0) return 0;
  const parts = divideExactly(micros, weights);
  parts.forEach((part, index) => {
    if (part !== 0) amountsOf(entry.homes, (members[index] as MemberTerms).id)[key] += part;
  });
  return micros - sum(parts);
}

/** Empties the common account to the owners, and divides the standing charge, among those who were members then. */
export function divideAmongMembers(entry: Entry, members: readonly MemberTerms[]): void {
  const { site } = entry;
  let earningsMicros = -(site.gridMicros + site.feeMicros + site.wearMicros);
  for (const home of entry.homes.values()) earningsMicros += paidMicrosOf(home);
  const presence = members.map((member) => overlapMs(membershipOf(member), entry));
  const stakes = members.map(({ share }, index) => share * (presence[index] as number));
  site.unassignedMicros =
    divide(site.standingMicros, 'standingMicros', entry, members, presence) -
    divide(earningsMicros, 'earningsMicros', entry, members, sum(stakes) > 0 ? stakes : presence);
}
