import type { ApplianceGroup } from '../appliances/group';
import type { MeterReading } from '../billing/logic/facts';
import { roundTo } from '../common/numbers';
import { HOUR_MS, hoursOf, type Slot } from '../common/time';
import { learnFromSlot } from '../planning/market/coordinator';
import type { Demand } from '../planning/market/household';
import { guarded } from '../platform/services/callbacks';
import type { RunningHousehold } from './home';
import type { Announcement } from './logic/agent';
import { keepReading } from './logic/own-lines';

const SAVE_MEMORY_EVERY_MS = 3 * HOUR_MS;

/** The home's exchange now, without the appliances that we switch. */
export function otherKwOf({ meter, slot }: RunningHousehold, appliances: ApplianceGroup): number | undefined {
  const netKw = meter.netKw();
  return netKw === undefined ? undefined : netKw - appliances.demand(slot).drawingKw;
}

/** What the home needs in a slot, if it goes on as it is. */
export function demandIn(home: RunningHousehold, appliances: ApplianceGroup, slot: Slot): Demand {
  const { firmKwh, optionalKwh } = appliances.demand(slot);
  // Only the difference between load and PV matters to the subproblem, and a grid meter knows no more.
  const otherKwh = (otherKwOf(home, appliances) ?? 0) * hoursOf(slot);
  const shiftKwh = home.expectations.planned() && firmKwh;
  return {
    firmKwh: Math.max(0, otherKwh) + firmKwh,
    pvKwh: Math.max(0, -otherKwh),
    flexibleKwh: 0,
    optionalKwh,
    shiftKwh,
  };
}

export interface SlotKeeper {
  /** Starts a new count with the reading that the later ones are measured from. */
  sendBaseline(): void;
  /** Meters the running slot, reports it and learns from it. */
  moveTo(next: Slot): void;
}

export function createSlotKeeper(
  home: RunningHousehold,
  appliances: ApplianceGroup,
  report: (reading: MeterReading, announcement?: Announcement) => void,
): SlotKeeper {
  const { context, stored, storedFile, meter, memory, steering } = home;
  let drawnKwh = appliances.drawnKwh();
  let steeredKwh = appliances.steeredKwh();
  let wasWatched = false;
  let memorySavedAtMs = home.slot.startMs;

  function send(atMs: number, announcement?: Announcement): void {
    // An earlier time is sent too: the last reading may be from a clock that was far ahead.
    if (atMs === stored.lastReading?.atMs) return;
    const { meterId, importKwh, exportKwh } = stored.count;
    const reading = { meterId, atMs, importWh: Math.round(1000 * importKwh), exportWh: Math.round(1000 * exportKwh) };
    stored.lastReading = reading;
    keepReading(home.readings, reading);
    const bookedUntilMs = memory.lines.at(-1)?.endMs ?? atMs;
    stored.unbooked = home.readings.filter((kept) => kept.atMs >= bookedUntilMs);
    // Saved first, so that a crash never takes the count back behind what has been booked.
    void storedFile.save(stored).then(guarded(context, () => report(reading, announcement)));
  }

  function learn(slot: Slot, metered: { netKwh: number; pvKwh?: number } | undefined): void {
    const isClipped = home.curtailment?.takeWasLowered();
    const guidance = steering.guidance();
    if (guidance?.terms.slot.startMs !== slot.startMs) return;
    const { importPrice, exportPrice } = guidance.terms;
    home.journal.addPoint({ ...slot, importPrice, exportPrice, localPrice: guidance.localPrice, ...metered });
    if (!metered) return;
    // Otherwise yesterday's runs would seem to use up tomorrow's surplus.
    const siteNetKwh = metered.netKwh - (appliances.drawnKwh() - drawnKwh);
    const prices = { importPrice, exportPrice };
    learnFromSlot(memory.market, steering.marketSettings(), {
      slot,
      prices,
      siteNetKwh,
      batteryKwh: 0,
      isClipped,
      netKwhByHome: new Map(),
    });
  }

  function announce(ended: Slot | undefined, next: Slot, isReported: boolean): Announcement | undefined {
    const isHeard = isReported && !home.settings.isPlanPrivate && steering.guidance()?.takesProfiles;
    const profile = home.expectations.renew(ended, next, isHeard ? appliances.announce : undefined);
    const shiftKwh = roundTo(Math.max(0, appliances.steeredKwh() - steeredKwh), 3);
    // A home with nothing to tell saves the coordinator its work.
    return profile && (profile.shiftKw.length > 0 || shiftKwh > 0) ? { profile, shiftKwh } : undefined;
  }

  return {
    sendBaseline() {
      if (!stored.lastReading && meter.isInUse()) send(home.slot.startMs);
    },
    moveTo(next) {
      const { slot } = home;
      const isAdjacent = next.startMs === slot.endMs;
      const isReadable = meter.isReadable();
      home.slot = next;
      // An unreadable meter sends nothing: the next report then spans the gap, and is booked as estimated.
      const metered = isReadable ? meter.take() : undefined;
      learn(slot, wasWatched && isAdjacent && !metered?.isEstimated ? metered : undefined);
      const announcement = announce(isAdjacent ? slot : undefined, next, metered !== undefined);
      // Energy from statistics waits for the next report too, if this one would pass for exact.
      const isHeld = metered?.isEstimated && isAdjacent && stored.lastReading?.atMs === slot.startMs;
      if (metered && !isHeld) send(next.startMs, announcement);
      wasWatched = isReadable && isAdjacent;
      drawnKwh = appliances.drawnKwh();
      steeredKwh = appliances.steeredKwh();
      if (Math.abs(next.startMs - memorySavedAtMs) >= SAVE_MEMORY_EVERY_MS || home.memoryFile.problem()) {
        memorySavedAtMs = next.startMs;
        void home.memoryFile.save(memory);
      }
    },
  };
}
