import { hoursOf, type Slot } from '../common/time';
import { grantRequests, type Market, openRound } from '../planning/market/coordinator';
import { outlookFor } from '../planning/market/household';
import type { Grant, MarketSettings, Outlook, Terms } from '../planning/market/terms';
import { OUTLOOK_HOURS } from '../sharing/horizon';
import { type PriceSlot, pricesDuring } from '../tariff/logic/price-slot';
import type { HomeRound } from './logic/agent';

/** What a home steers by in one slot. */
export interface Guidance {
  terms: Terms;
  grant?: Grant;
  outlook: Outlook;
  localPrice: number;
  isCoordinated: boolean;
}

function guidanceFrom(terms: Terms, grant: Grant | undefined, homeId: string, isCoordinated: boolean): Guidance {
  const localPrice = grant?.expectedPrice ?? terms.outlook.prices[0]?.[0] ?? terms.importPrice;
  return { terms, grant, outlook: outlookFor(terms, grant, homeId), localPrice, isCoordinated };
}

export function coordinatedGuidance({ offer, grant }: HomeRound, homeId: string): Guidance {
  return guidanceFrom(offer.terms, grant, homeId, true);
}

interface OwnSlot {
  homeId: string;
  slot: Slot;
  prices: PriceSlot[];
  /** Now, without the appliances that we switch. */
  otherKw: number | undefined;
}

/** Alone, a home is a neighbourhood of one without a battery. Undefined while the slot has no price. */
export function ownGuidance(
  market: Market,
  settings: MarketSettings,
  { homeId, slot, prices, otherKw }: OwnSlot,
): Guidance | undefined {
  if (!pricesDuring(prices, slot)) return undefined;
  const round = openRound(market, settings, { slot, prices, memberCount: 1, outlookHours: OUTLOOK_HOURS });
  if (otherKw === undefined) return guidanceFrom(round.terms, undefined, homeId, false);
  const request = { netKwh: otherKw * hoursOf(slot), optionalKwh: 0, chargeKwh: 0, dischargeKwh: 0 };
  const grant = grantRequests(market, round, new Map([[homeId, request]])).get(homeId);
  return guidanceFrom(round.terms, grant, homeId, false);
}

/** The last slot's guidance, for the moments until the next offer comes. */
export function carriedOver(guidance: Guidance, slot: Slot, prices: PriceSlot[]): Guidance | undefined {
  const { outlook, terms } = guidance;
  const slotsGone = Math.round((slot.startMs - outlook.startMs) / outlook.slotMs);
  const rest = outlook.prices.slice(slotsGone);
  const now = pricesDuring(prices, slot);
  const localPrice = rest[0]?.[0];
  if (!now || localPrice === undefined) return undefined;
  return {
    ...guidance,
    terms: { ...terms, ...now, slot },
    outlook: { ...outlook, startMs: slot.startMs, prices: rest, spreads: outlook.spreads?.slice(slotsGone) },
    localPrice,
  };
}
