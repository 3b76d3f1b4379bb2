import type { Slot } from '../../common/time';
import type { Prices } from '../../tariff/logic/price-slot';

export interface MemberTerms {
  id: string;
  name: string;
  /** Its weight in the battery's ownership. */
  share: number;
  joinedMs?: number;
  leftMs?: number;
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

/** What the coordinator itself measured in a finished slot. */
export interface SlotFacts extends Prices {
  slot: Slot;
  /** Absent under `self-consumption` and without a battery. */
  storedValuePerKwh?: number;
  batteryChargedWh: number;
  batteryDischargedWh: number;
  /** The site's grid meter, where there is one and it could be read. */
  site?: { importWh: number; exportWh: number };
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
