import type { Slot } from '../common/time';
import type { MarketSettings } from '../planning/market/terms';
import type { TariffHandle } from '../platform/services/directory';
import type { ServiceContext } from '../platform/services/service';
import { horizonOf, pricesSignature } from '../sharing/horizon';
import { patienceMs } from '../sharing/protocol/timing';
import type { PriceSlot } from '../tariff/logic/price-slot';
import { recallPrices } from '../tariff/logic/remembered-prices';
import type { Expectations } from './expectations';
import { carriedOver, coordinatedGuidance, type Guidance, ownGuidance } from './guidance';
import type { HomeRound } from './logic/agent';
import type { HouseholdSettings } from './settings';
import type { HouseholdMemory } from './stored';

const CARRIED_OVER = 'carried over';

/** Keeps a home's guidance current: the coordinator's when there is one, and otherwise its own. */
export interface Steering {
  guidance(): Guidance | undefined;
  /** True while the last slot's guidance stands in for an offer that is on its way. */
  isAwaitingOffer(): boolean;
  /** `otherKw` gives the home's exchange without the appliances that we switch. */
  update(slot: Slot, round: HomeRound | undefined, otherKw: () => number | undefined): void;
  prices(slot: Slot): PriceSlot[];
  marketSettings(): MarketSettings;
  isTimeZoneGuessed(): boolean;
  currency(): string;
}

export function createSteering(
  context: ServiceContext,
  settings: HouseholdSettings,
  homeId: string,
  memory: HouseholdMemory,
  expectations: Expectations,
  curtails: () => boolean | undefined,
): Steering {
  const { host, homeAssistant } = context;
  const tariff = (): TariffHandle | undefined => host.directory.tariffs.find(settings.tariff);
  let guidance: Guidance | undefined;
  /** What the guidance was made from. */
  let basis: unknown;

  function prices(slot: Slot): PriceSlot[] {
    const own = tariff()?.prices(horizonOf(slot)) ?? [];
    return own.length > 0 ? own : recallPrices(memory.prices, slot.startMs);
  }

  /** The last one that was told serves after a restart, until Home Assistant answers. */
  function toldTimeZone(): string | undefined {
    memory.timeZone = tariff()?.locale().timeZone ?? homeAssistant?.locale()?.timeZone ?? memory.timeZone;
    return memory.timeZone;
  }

  function marketSettings(): MarketSettings {
    return { strategy: 'planned', sharing: 'pooled', timeZone: toldTimeZone() ?? host.timeZone, curtails: curtails() };
  }

  function renew(newBasis: unknown, make: () => Guidance | undefined): void {
    if (newBasis === basis) return;
    guidance = make();
    basis = newBasis;
  }

  return {
    guidance: () => guidance,
    isAwaitingOffer: () => basis === CARRIED_OVER,
    update(slot, round, otherKw) {
      const nowMs = host.clock.nowMs();
      const grant = round?.offer.terms.slot.startMs === slot.startMs ? round.grant : undefined;
      const held = guidance?.isCoordinated ? guidance : undefined;
      // While a revised offer is being answered, the slot's first grant holds.
      if (!grant && held?.terms.slot.startMs === slot.startMs && basis !== CARRIED_OVER) return;
      if (round && grant) {
        renew(grant, () => coordinatedGuidance(round, homeId, expectations.planned()));
      } else if (
        held &&
        held.terms.slot.endMs >= slot.startMs &&
        nowMs < slot.startMs + patienceMs(host.pace.replyMs, slot)
      ) {
        renew(CARRIED_OVER, () => carriedOver(held, slot, recallPrices(memory.prices, slot.startMs)));
      } else {
        const known = prices(slot);
        const isUnmetered = guidance && !guidance.grant;
        if (isUnmetered && otherKw() !== undefined) basis = undefined;
        renew(`${slot.startMs} ${pricesSignature(known)}`, () =>
          ownGuidance(memory.market, marketSettings(), {
            homeId,
            slot,
            prices: known,
            otherKw: otherKw(),
            sun: expectations.sun(),
          }),
        );
      }
    },
    prices,
    marketSettings,
    isTimeZoneGuessed: () => homeAssistant !== undefined && toldTimeZone() === undefined,
    currency: () => memory.currency || tariff()?.locale().currency || homeAssistant?.locale()?.currency || '',
  };
}
