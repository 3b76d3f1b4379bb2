import type { Slot } from '../../common/time';
import type { Prices } from '../../tariff/logic/price-slot';

export interface MemberTerms {
  id: string;
  name: string;
  /** Its weight in the battery's ownership. */
  share: number;
  joinedMs?: number;
  leftMs?: number;
  /** What its own connection carries, and the most that it can feed in. */
  connectionKw?: number;
  exportLimitKw?: number;
}

export interface MoneyRules {
  currency: string;
  timeZone: string;
  /** `site`: one grid meter. `separate`: each home has its own supplier's bill, which the common account repays. */
  metering: 'site' | 'separate';
  feePerSharedKwh: number;
  wearPerKwh: number;
  standingChargePerDay: number;
  /** No home's meter can count faster than this. */
  maxHomeKw?: number;
  /** The most that the site uses outside the homes and the battery. Learned if absent. */
  commonLoadKw?: number;
  members: MemberTerms[];
}

/** A home's cumulative readings at the end of a slot. */
export interface MeterReading {
  /** Names one unbroken count. A home that lost its count starts a new one, and nothing is booked for the jump. */
  meterId: string;
  atMs: number;
  importWh: number;
  exportWh: number;
}

/** The battery's energy in a time when it was not heard, from Home Assistant's statistics. */
export interface BatteryEstimate extends Slot {
  chargedWh: number;
  dischargedWh: number;
}

/** What the coordinator itself measured in a finished slot. */
export interface SlotFacts extends Prices {
  slot: Slot;
  /** Absent under `self-consumption` and without a battery. */
  storedValuePerKwh?: number;
  batteryChargedWh: number;
  batteryDischargedWh: number;
  /** The site's grid meter, where there is one and it could be read. */
  site?: { importWh: number; exportWh: number };
  /** The battery or the site's meter was not heard for part of the slot, so the gap says nothing about the homes. */
  isIncomplete?: boolean;
  /** How late the battery's sensor may show a change. Absent where that is too short to matter. */
  batteryLagMs?: number;
  /** For this slot or earlier ones. */
  batteryEstimates?: BatteryEstimate[];
  /** The battery's energy before this time is in this slot or earlier ones, and must not be estimated again. */
  batteryCountedUntilMs?: number;
}

/** One home's booking for a slot, or for several when its report came late. Money is in millionths. */
export interface ReceiptLine extends Slot {
  importWh: number;
  exportWh: number;
  localPrice: number;
  paidMicros: number;
  aloneMicros: number;
  isEstimated: boolean;
}

export interface HomeTotals {
  savedTodayMicros: number;
  savedThisMonthMicros: number;
  /** This month's bill so far, with the home's share of the earnings. Positive is owed. */
  balanceMicros: number;
  /** These two only ever rise. */
  fromBatteryWh: number;
  toBatteryWh: number;
}

/** What a home is told once its energy is safely booked. */
export interface Receipt {
  lines: ReceiptLine[];
  totals: HomeTotals;
}

/** The ledger holds whole Wh, and a measurement that is no number counts as none. */
export function inWholeWh(facts: SlotFacts): SlotFacts {
  const { site, storedValuePerKwh, importPrice, exportPrice } = facts;
  if (!Number.isFinite(importPrice + exportPrice)) throw new RangeError('A slot cannot be booked without its prices.');
  const whole = (energyWh: number): number => (Number.isFinite(energyWh) ? Math.max(0, Math.round(energyWh)) : 0);
  const isSiteRead = site && Number.isFinite(site.importWh + site.exportWh);
  return {
    ...facts,
    storedValuePerKwh: Number.isFinite(storedValuePerKwh) ? storedValuePerKwh : undefined,
    batteryChargedWh: whole(facts.batteryChargedWh),
    batteryDischargedWh: whole(facts.batteryDischargedWh),
    site: isSiteRead ? { importWh: whole(site.importWh), exportWh: whole(site.exportWh) } : undefined,
  };
}
