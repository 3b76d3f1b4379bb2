import { clamp } from '../../common/numbers';
import { hoursOf, type Slot } from '../../common/time';
import type { Prices } from '../../tariff/logic/price-slot';
import type { SlotFacts } from './facts';

/** An inverter that follows the meter still leaves a little. The dead band is the wider of these two. */
const DEAD_BAND_W = 50;
const DEAD_BAND_SHARE = 0.02;

export interface ExchangeWh {
  importWh: number;
  exportWh: number;
}

/** One home's export in a slot, kept so that it can be checked against the site's meter. */
export interface Exporter {
  homeId: string;
  /** As reported, with the price per kWh that it was credited at. */
  exportWh: number;
  price: number;
  withheldWh: number;
}

/** All that is known of a slot. It is kept for a while, so that a late report is settled at that slot's prices. */
export interface SlotAccount extends Slot, Prices {
  storedValuePerKwh?: number;
  chargedWh: number;
  dischargedWh: number;
  site?: ExchangeWh;
  /** The homes booked so far, and the most that one of them imported and exported together. */
  homesImportWh: number;
  homesExportWh: number;
  busiestHomeWh: number;
  /** Nothing is known of this time, and its prices are an average. */
  isGuessed: boolean;
  /** For these two, see `SlotFacts`. */
  isIncomplete?: boolean;
  batteryLagMs?: number;
  /** The lists are replaced, never edited, and absent while empty. Withheld export is not in `homesExportWh`. */
  exporters?: Exporter[];
  /** Homes whose energy here came late or was spread over several slots, and homes that began a new count. */
  lateHomes?: string[];
  unmeteredHomes?: string[];
}

export function openSlotAccount(facts: SlotFacts, isGuessed = false): SlotAccount {
  return {
    startMs: facts.slot.startMs,
    endMs: facts.slot.endMs,
    importPrice: facts.importPrice,
    exportPrice: facts.exportPrice,
    storedValuePerKwh: facts.storedValuePerKwh,
    chargedWh: facts.batteryChargedWh,
    dischargedWh: facts.batteryDischargedWh,
    site: facts.site,
    homesImportWh: 0,
    homesExportWh: 0,
    busiestHomeWh: 0,
    isGuessed,
    ...(facts.site && facts.isIncomplete && { isIncomplete: true }),
    ...(facts.site && facts.batteryLagMs !== undefined && { batteryLagMs: facts.batteryLagMs }),
  };
}

/** What the homes and the battery passed to each other. Nobody's export can have covered their own import. */
function nettedWhOf(account: SlotAccount): number {
  const takenWh = account.homesImportWh + account.chargedWh;
  const givenWh = account.homesExportWh + account.dischargedWh;
  const busiestWh = Math.max(account.busiestHomeWh, account.chargedWh + account.dischargedWh);
  return Math.max(0, Math.min(takenWh, givenWh, takenWh + givenWh - busiestWh));
}

const summedNetWhOf = (account: SlotAccount): number =>
  account.homesImportWh - account.homesExportWh + account.chargedWh - account.dischargedWh;

export function gridExchangeOf(account: SlotAccount): ExchangeWh {
  if (account.site) return account.site;
  const nettedWh = nettedWhOf(account);
  return {
    importWh: account.homesImportWh + account.chargedWh - nettedWh,
    exportWh: account.homesExportWh + account.dischargedWh - nettedWh,
  };
}

/** What homes drew that a neighbour or the battery supplied. The fee is paid on this. */
export function sharedWhOf(account: SlotAccount): number {
  return Math.min(account.homesImportWh, nettedWhOf(account));
}

export function gapWhOf(account: SlotAccount): number {
  return account.site ? account.site.importWh - account.site.exportWh - summedNetWhOf(account) : 0;
}

export function localPriceOf(account: SlotAccount): number {
  const { importPrice, exportPrice, storedValuePerKwh = (importPrice + exportPrice) / 2 } = account;
  const netWh = summedNetWhOf(account) + (account.isGuessed ? 0 : gapWhOf(account));
  // A site meter fixes the price for good, so there the band must not depend on who has reported yet.
  const batteryWh = account.chargedWh + account.dischargedWh;
  const homesWh = account.site ? 0 : account.homesImportWh + account.homesExportWh;
  const deadBandWh = Math.max(DEAD_BAND_W * hoursOf(account), DEAD_BAND_SHARE * Math.max(batteryWh, homesWh));
  if (Math.abs(netWh) > (account.isGuessed ? 0 : deadBandWh)) return netWh > 0 ? importPrice : exportPrice;
  return clamp(storedValuePerKwh, Math.min(importPrice, exportPrice), Math.max(importPrice, exportPrice));
}
