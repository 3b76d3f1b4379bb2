// Slots that a stop or a crash left open.

import type { SlotFacts } from '../billing/logic/facts';
import { DAY_MS, type Slot } from '../common/time';
import { type PriceSlot, pricesDuring } from '../tariff/logic/price-slot';
import type { SlotMeasurement } from './logic/state';

/** Older prices are no longer known, and the accounts then estimate. */
const MAX_CATCH_UP_MS = 2 * DAY_MS;

export const NOTHING_MEASURED: SlotMeasurement = { batteryChargedWh: 0, batteryDischargedWh: 0 };

/** Adds what an earlier run measured in the same slot. */
export function withEarlier(measured: SlotMeasurement, earlier: SlotMeasurement = NOTHING_MEASURED): SlotMeasurement {
  const estimates = [...(earlier.batteryEstimates ?? []), ...(measured.batteryEstimates ?? [])];
  return {
    site: measured.site,
    isIncomplete: measured.isIncomplete,
    batteryLagMs: measured.batteryLagMs,
    batteryEstimates: estimates.length > 0 ? estimates : undefined,
    batteryCountedUntilMs: measured.batteryCountedUntilMs ?? earlier.batteryCountedUntilMs,
    batteryChargedWh: measured.batteryChargedWh + earlier.batteryChargedWh,
    batteryDischargedWh: measured.batteryDischargedWh + earlier.batteryDischargedWh,
  };
}

/** The slots before `current` that still need booking: those left open, and those that passed without us. */
export function missedSlots(
  unbooked: readonly SlotFacts[],
  current: Slot,
  pricesOf: (span: Slot) => PriceSlot[],
): SlotFacts[] {
  const missed = unbooked.filter(({ slot }) => slot.endMs <= current.startMs);
  const lastEndMs = missed.at(-1)?.slot.endMs ?? current.startMs;
  const slotMs = current.endMs - current.startMs;
  const firstMs = Math.max(Math.ceil(lastEndMs / slotMs) * slotMs, current.startMs - MAX_CATCH_UP_MS);
  const known = pricesOf({ startMs: firstMs, endMs: current.startMs });
  for (let startMs = firstMs; startMs < current.startMs; startMs += slotMs) {
    const slot = { startMs, endMs: startMs + slotMs };
    const prices = pricesDuring(known, slot);
    if (prices) missed.push({ slot, ...prices, ...NOTHING_MEASURED });
  }
  return missed;
}
