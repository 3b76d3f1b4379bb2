import type { SlotFacts } from '../billing/logic/facts';
import { type Slot, slotAt } from '../common/time';
import type { StateFile } from '../platform/store/store';
import { pricesDuring } from '../tariff/logic/price-slot';
import type { ClippingWatch } from './clipping-watch';
import { horizonOf, pricesSignature } from './horizon';
import { isReadyToOffer } from './logic/agent';
import { factsOf } from './logic/closing';
import type { CoordinatorEvent, CoordinatorState, SlotMeasurement } from './logic/state';
import type { MeteringGaps } from './metering-gaps';
import type { CoordinatorSite } from './site';
import type { StoredCoordinator } from './stored';
import { missedSlots, NOTHING_MEASURED, withEarlier } from './unbooked';

/** A flapping sensor or price must not keep the whole neighbourhood answering offers. */
const MAX_REVISIONS = 6;
/** While the ledger cannot be written. */
const MAX_UNBOOKED = 600;
/** A reserve that moves by this part of the capacity needs a new plan. */
const RESERVE_STEP = 0.05;

export interface SlotKeeper {
  slot(): Slot;
  /** Ends the slot when its time is up, and makes or revises the offer when one is due. */
  advance(nowMs: number): void;
  /** The ledger reaches this far. */
  markBooked(untilMs: number): void;
  /** Saves the running slot as far as it has been measured. */
  stop(): Promise<unknown>;
}

interface SlotKeeperOptions {
  agent: CoordinatorState;
  site: CoordinatorSite;
  gaps: MeteringGaps;
  clipping: ClippingWatch;
  stored: StoredCoordinator;
  file: StateFile<StoredCoordinator>;
  step(event: CoordinatorEvent): void;
  book(facts: SlotFacts): void;
}

export function createSlotKeeper(
  { agent, site, gaps, clipping, stored, file, step, book }: SlotKeeperOptions,
  first: Slot,
): SlotKeeper {
  const slotMs = first.endMs - first.startMs;
  let slot = first;
  let offeredInputs = '';
  let hasOffered = false;
  /** Slots before this one have been handed to the accounts, or are with the agent. */
  let handedOverMs = 0;
  /** A clock that was set back runs through slots before this time again, and they cannot be booked twice. */
  let endedUntilMs = 0;
  /** Battery energy from slots that cannot be booked, as after a clock jump. It goes into the next slot that can. */
  let carried: SlotMeasurement | undefined;

  const savedFacts = (): SlotFacts | undefined => stored.unbooked.find((facts) => facts.slot.startMs === slot.startMs);

  function saveFacts(facts: SlotFacts): void {
    stored.unbooked = [...stored.unbooked.filter((other) => other.slot.startMs !== facts.slot.startMs), facts];
  }

  function measure(): SlotMeasurement {
    const taken = { ...site.measure(), ...gaps.take() };
    const fresh = carried ? { ...withEarlier(taken, carried), site: undefined } : taken;
    carried = slot.endMs <= endedUntilMs ? fresh : undefined;
    if (carried) return NOTHING_MEASURED;
    const earlier = savedFacts();
    const measured = withEarlier(fresh, earlier);
    if (earlier) Object.assign(earlier, measured);
    return measured;
  }

  function offer(): void {
    const tariff = site.tariff();
    const prices = tariff?.prices(horizonOf(slot)) ?? [];
    if (!tariff || !pricesDuring(prices, slot)) return;
    const settings = site.marketSettings();
    const storedKwh = site.battery()?.storedKwh();
    const reserve =
      settings.battery && Math.round(settings.battery.reserveKwh / settings.battery.capacityKwh / RESERVE_STEP);
    const inputs = `${pricesSignature(prices)} ${storedKwh === undefined} ${reserve} ${settings.battery?.capacityKwh} ${settings.timeZone}`;
    if (agent.open && (inputs === offeredInputs || agent.open.offer.revision >= MAX_REVISIONS)) return;
    offeredInputs = inputs;
    if (handedOverMs < slot.startMs && !agent.ended) {
      const left = stored.unbooked.filter((facts) => facts.slot.startMs >= handedOverMs);
      for (const facts of missedSlots(left, slot, tariff.prices)) book(facts);
    }
    handedOverMs = slot.startMs;
    const { currency } = site.moneyRules();
    step({ type: 'slot-opened', slot, settings, prices, storedKwh, currency });
    if (agent.open) saveFacts(factsOf(agent.open.round.terms, withEarlier(NOTHING_MEASURED, savedFacts())));
    Object.assign(stored, { currency, timeZone: settings.timeZone });
    // Later saves are at the end of each slot, where a crash would cost what the slot has measured.
    if (!hasOffered) void file.save(stored);
    hasOffered = true;
  }

  return {
    slot: () => slot,
    advance(nowMs) {
      if (nowMs >= slot.endMs || nowMs < slot.startMs - slotMs) {
        const next = slotAt(nowMs, slotMs);
        const hasClockJumped = next.startMs !== slot.endMs;
        const measured = measure();
        if (hasClockJumped && !agent.open && !savedFacts()) carried ??= measured;
        if (agent.open) [handedOverMs, endedUntilMs] = [slot.endMs, Math.max(endedUntilMs, slot.endMs)];
        // After a clock jump, what the site's meter counted does not belong to this one slot.
        step({
          type: 'slot-ended',
          measured: hasClockJumped ? { ...measured, site: undefined } : measured,
          isClipped: clipping.take(),
        });
        slot = next;
        void file.save(stored);
      }
      step({ type: 'time' });
      if (isReadyToOffer(agent, nowMs)) offer();
    },
    markBooked(untilMs) {
      endedUntilMs = Math.max(endedUntilMs, untilMs);
      stored.unbooked = stored.unbooked.filter((facts) => facts.slot.endMs > untilMs).slice(-MAX_UNBOOKED);
    },
    stop() {
      measure();
      // The site's meter is only booked for a whole slot.
      Object.assign(savedFacts() ?? {}, { site: undefined });
      return file.save(stored);
    },
  };
}
