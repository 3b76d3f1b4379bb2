import { sum } from '../../common/numbers';
import type { Slot } from '../../common/time';
import type { Prices } from '../../tariff/logic/price-slot';
import type { Adjustment } from './adjustment';

/** In the order of the ledger's columns. */
export const HOME_AMOUNTS = [
  'importWh',
  'exportWh',
  /** The part of the two that was spread over several slots, or priced by a guess. */
  'estimatedWh',
  'boughtMicros',
  'soldMicros',
  'aloneMicros',
  /** Its share of what the common account had left. A loss is negative. */
  'earningsMicros',
  'standingMicros',
  /** The part of the grid's cost that is on the home's own supplier's bill, which the common account repays. */
  'repaidMicros',
  'fromBatteryWh',
  'toBatteryWh',
] as const;

/** In the order of the ledger's columns. */
export const SITE_AMOUNTS = [
  'gridMicros',
  'feeMicros',
  'wearMicros',
  'standingMicros',
  /** Costs that stay in the common account, because there was no member to divide them among. */
  'unassignedMicros',
  'gridImportWh',
  'gridExportWh',
  'sharedWh',
  'chargedWh',
  'dischargedWh',
  /** What the site's meter counted beyond the homes and the battery, and its worth at the local price. */
  'gapWh',
  'gapMicros',
] as const;

export type HomeAmounts = Record<(typeof HOME_AMOUNTS)[number], number>;
export type SiteAmounts = Record<(typeof SITE_AMOUNTS)[number], number>;

/** One balanced entry: what the homes are debited is what the grid, the fees, the wear fund and standing charges get. */
export interface Entry extends Slot, Prices {
  localPrice: number;
  site: SiteAmounts;
  homes: Map<string, HomeAmounts>;
  /** The part of the battery's energy that comes from statistics. */
  estimatedBatteryWh?: number;
  adjustment?: Adjustment;
}

export function noHomeAmounts(): HomeAmounts {
  return {
    importWh: 0,
    exportWh: 0,
    estimatedWh: 0,
    boughtMicros: 0,
    soldMicros: 0,
    aloneMicros: 0,
    earningsMicros: 0,
    standingMicros: 0,
    repaidMicros: 0,
    fromBatteryWh: 0,
    toBatteryWh: 0,
  };
}

const NO_SITE_AMOUNTS = Object.fromEntries(SITE_AMOUNTS.map((key) => [key, 0])) as SiteAmounts;

export function noSiteAmounts(): SiteAmounts {
  return { ...NO_SITE_AMOUNTS };
}

export function amountsOf(homes: Map<string, HomeAmounts>, homeId: string): HomeAmounts {
  let amounts = homes.get(homeId);
  if (!amounts) {
    amounts = noHomeAmounts();
    homes.set(homeId, amounts);
  }
  return amounts;
}

export type EntrySums = Pick<Entry, 'site' | 'homes' | 'estimatedBatteryWh'>;

export function addEntry(total: EntrySums, { site, homes, estimatedBatteryWh }: Entry): void {
  if (estimatedBatteryWh) total.estimatedBatteryWh = (total.estimatedBatteryWh ?? 0) + estimatedBatteryWh;
  for (const key of SITE_AMOUNTS) total.site[key] += site[key];
  for (const [homeId, amounts] of homes) {
    const homeTotal = amountsOf(total.homes, homeId);
    for (const key of HOME_AMOUNTS) homeTotal[key] += amounts[key];
  }
}

/** For its metered energy. */
export const paidMicrosOf = (home: HomeAmounts): number => home.boughtMicros - home.soldMicros;

export const billMicrosOf = (home: HomeAmounts): number =>
  paidMicrosOf(home) - home.earningsMicros + home.standingMicros;

export const savedMicrosOf = (home: HomeAmounts): number => home.aloneMicros - paidMicrosOf(home) + home.earningsMicros;

export const costMicrosOf = (site: SiteAmounts): number =>
  site.gridMicros + site.feeMicros + site.wearMicros + site.standingMicros;

/** Debits less credits: zero in every sound entry. */
export function imbalanceMicrosOf({ site, homes }: Entry): number {
  return sum(Array.from(homes.values(), billMicrosOf)) + site.unassignedMicros - costMicrosOf(site);
}
