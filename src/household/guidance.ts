import { hoursOf, type Slot } from '../common/time';
import type { NetProfile } from '../planning/forecast/announced';
import { grantRequests, type Market, openRound } from '../planning/market/coordinator';
import { type OwnLoad, outlookFor, type SiteRoom, siteRoomFor } from '../planning/market/own-outlook';
import type { Grant, MarketSettings, Outlook, Terms } from '../planning/market/terms';
import { priceLevelOf } from '../planning/market/waiting';
import { OUTLOOK_HOURS } from '../sharing/horizon';
import { type PriceSlot, pricesDuring } from '../tariff/logic/price-slot';
import type { HomeRound } from './logic/agent';

/** As a part of the price level: about how fast stored energy grows dearer as more of it is planned on. */
const PULL_SHARE = 0.002;

/** What a home steers by in one slot. */
export interface Guidance {
  terms: Terms;
  grant?: Grant;
  outlook: Outlook;
  /** Set when the outlook allows for the home's own profile. */
  pullPerKwh2?: number | undefined;
  siteRoom?: SiteRoom | undefined;
  localPrice: number;
  isCoordinated: boolean;
  takesProfiles?: boolean | undefined;
}

function guidanceFrom(
  terms: Terms,
  grant: Grant | undefined,
  homeId: string,
  isCoordinated: boolean,
  own?: OwnLoad,
): Guidance {
  const localPrice = grant?.expectedPrice ?? terms.outlook.prices[0]?.[0] ?? terms.importPrice;
  return { terms, grant, outlook: outlookFor(terms, grant, homeId, own), localPrice, isCoordinated };
}

export function coordinatedGuidance(
  { offer, grant, request }: HomeRound,
  homeId: string,
  planned?: NetProfile,
): Guidance {
  const { terms } = offer;
  const announced = terms.outlook.steps && planned;
  const requestedKw = (request.request.shiftKwh ?? 0) / hoursOf(terms.slot);
  const siteRoom = siteRoomFor(terms, announced);
  const isCoupled = announced && terms.strategy !== 'lyapunov' && (terms.battery || siteRoom);
  const pullPerKwh2 = isCoupled ? PULL_SHARE * priceLevelOf(terms) : undefined;
  return {
    ...guidanceFrom(terms, grant, homeId, true, { announced, requestedKw }),
    siteRoom,
    pullPerKwh2,
    takesProfiles: offer.takesProfiles,
  };
}

interface OwnSlot {
  homeId: string;
  slot: Slot;
  prices: PriceSlot[];
  /** Now, without the appliances that we switch. */
  otherKw: number | undefined;
  /** How the solar forecast changes what the past suggests. */
  sun?: NetProfile | undefined;
}

/** Alone, a home is a neighbourhood of one without a battery. Undefined while the slot has no price. */
export function ownGuidance(
  market: Market,
  settings: MarketSettings,
  { homeId, slot, prices, otherKw, sun }: OwnSlot,
): Guidance | undefined {
  if (!pricesDuring(prices, slot)) return undefined;
  const round = openRound(market, settings, {
    slot,
    prices,
    memberCount: 1,
    outlookHours: OUTLOOK_HOURS,
    profiles: sun && [sun],
  });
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
