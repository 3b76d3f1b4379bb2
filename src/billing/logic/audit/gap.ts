// The gap between the site's meter and the homes with the battery, and the part of it that is common load.
import { sum } from '../../../common/numbers';
import { DAY_MS, HOUR_MS, hoursOf } from '../../../common/time';
import { firstIndexAfter } from '../../../tariff/logic/price-slot';
import type { MemberTerms } from '../facts';
import { gapWhOf, type SlotAccount } from '../slot-account';

/** Meters differ by this much: a constant, and shares of what the homes and the battery moved. */
const TOLERANCE_W = 50;
const HOMES_TOLERANCE = 0.03;
/** Some inverters measure on the battery's side of their losses. */
const BATTERY_TOLERANCE = 0.1;
/** The common load may exceed its learned peak by this share. */
export const COMMON_LOAD_MARGIN = 0.25;
const COMMON_LOAD_KEPT_MS = 14 * DAY_MS;
/** A slot shows the common load if reported export is below the first share of its gap, or failing that the second. */
const EXPORT_SHARES = [0.05, 0.25];
/** After this, the energy of a silent home counts as common load. */
const AWAITED_MS = 2 * DAY_MS;

/** The highest common load in slots that the book no longer holds. */
export interface CommonLoadPeak {
  untilMs: number;
  watts: number;
}

/** The members whose report for a slot is still to come. */
export type MissingHomes = (account: SlotAccount) => string[];

export function missingHomes(
  members: readonly MemberTerms[],
  reportedUntilMs: (homeId: string) => number | undefined,
  accounts: readonly SlotAccount[],
): MissingHomes {
  const [firstMs = 0, lastMs = 0] = [accounts[0]?.startMs, accounts.at(-1)?.endMs];
  const behind = members.flatMap(({ id, joinedMs = firstMs, leftMs = lastMs }) => {
    const fromMs = reportedUntilMs(id) ?? Math.max(firstMs, joinedMs);
    const toMs = Math.min(leftMs, lastMs, fromMs + AWAITED_MS);
    return fromMs < toMs ? [{ id, fromMs, toMs }] : [];
  });
  return ({ startMs, endMs }) =>
    behind.filter(({ fromMs, toMs }) => fromMs < endMs && toMs > startMs).map(({ id }) => id);
}

/** The site's meter and the battery were measured throughout. */
export const isMeasured = ({ site, isGuessed, isIncomplete }: SlotAccount): boolean =>
  site !== undefined && !isGuessed && !isIncomplete;

/** Measured, and every home has reported this very slot. */
export const isExact = (account: SlotAccount, missing: MissingHomes): boolean =>
  isMeasured(account) && !account.lateHomes && !account.unmeteredHomes && missing(account).length === 0;

const withheldWhOf = ({ exporters = [] }: SlotAccount): number => sum(exporters.map(({ withheldWh }) => withheldWh));

/** As the homes reported it, before anything was withheld. */
export const reportedGapWhOf = (account: SlotAccount): number => gapWhOf(account) + withheldWhOf(account);

export function toleranceWhOf(account: SlotAccount): number {
  return (
    TOLERANCE_W * hoursOf(account) +
    HOMES_TOLERANCE * (account.homesImportWh + account.homesExportWh + withheldWhOf(account)) +
    BATTERY_TOLERANCE * (account.chargedWh + account.dischargedWh)
  );
}

/**
 * What a slow sensor may have moved out of the slot: charging that it shows later, and discharging that had ended.
 * Undefined until the slots that show it have been measured.
 */
export function batteryLagWhOf(account: SlotAccount, all: readonly SlotAccount[]): number | undefined {
  const { batteryLagMs: lagMs, startMs, endMs } = account;
  if (lagMs === undefined) return 0;
  const later = all.slice(firstIndexAfter(all, endMs), firstIndexAfter(all, endMs + lagMs - 1) + 1);
  if ((later.at(-1)?.endMs ?? 0) < endMs + lagMs || !later.every(isMeasured)) return undefined;
  const chargingW = Math.max(...later.map((each) => each.chargedWh / hoursOf(each)));
  const movedHours = Math.min(lagMs, endMs - startMs) / HOUR_MS;
  return (chargingW + account.dischargedWh / hoursOf(account)) * movedHours;
}

/** A slot in which every figure is known, with the part of its gap that is surely load or false export. */
export interface ExactSlot {
  account: SlotAccount;
  gapWh: number;
}

export function exactSlotsOf(all: readonly SlotAccount[], missing: MissingHomes): ExactSlot[] {
  return all.flatMap((account) => {
    const lagWh = isExact(account, missing) ? batteryLagWhOf(account, all) : undefined;
    return lagWh === undefined ? [] : [{ account, gapWh: reportedGapWhOf(account) - lagWh }];
  });
}

/** The highest gap that false export cannot explain, among the slots with at most this share of export. */
export function peakLoadW(exact: readonly ExactSlot[], exportShare = Number.POSITIVE_INFINITY): number | undefined {
  let peakW: number | undefined;
  for (const { account, gapWh } of exact) {
    const exportWh = account.homesExportWh + withheldWhOf(account);
    if (exportWh > 0 && !(gapWh > 0 && exportWh <= exportShare * gapWh)) continue;
    peakW = Math.max(peakW ?? 0, (gapWh - exportWh) / hoursOf(account));
  }
  return peakW;
}

/** Learned where hardly any export is reported, so that false export cannot pass for common load. */
export function learnedCommonLoadW(exact: readonly ExactSlot[], peaks: readonly CommonLoadPeak[]): number | undefined {
  const [strictW, looseW] = EXPORT_SHARES.map((share) => peakLoadW(exact, share));
  if (peaks.length === 0) return strictW ?? looseW;
  return Math.max(strictW ?? 0, ...peaks.map(({ watts }) => watts));
}

/** Adds the peak of slots that are being forgotten, and drops the peaks that are too old or can no longer matter. */
export function withPeakOf(
  forgotten: readonly ExactSlot[],
  peaks: readonly CommonLoadPeak[],
  untilMs: number,
): CommonLoadPeak[] {
  const kept = peaks.filter((peak) => peak.untilMs > untilMs - COMMON_LOAD_KEPT_MS);
  const peakW = peakLoadW(forgotten, EXPORT_SHARES[0]);
  if (peakW === undefined) return kept;
  return [...kept.filter(({ watts }) => watts > peakW), { untilMs, watts: Math.round(peakW) }];
}
