import type { MemberTerms, MeterReading, SlotFacts } from '../../billing/logic/facts';
import type { Slot } from '../../common/time';
import type { NetProfile } from '../../planning/forecast/announced';
import type { SiteGuard } from '../../planning/limits/site-guard';
import type { SiteReading } from '../../planning/limits/site-room';
import type { TrackRecord } from '../../planning/limits/track-record';
import type { Market, Round } from '../../planning/market/coordinator';
import type { MeteredRange } from '../../planning/market/profile-bounds';
import type { EnergyRequest, MarketSettings } from '../../planning/market/terms';
import type { PriceSlot } from '../../tariff/logic/price-slot';
import type { GrantMessage, OfferMessage, ReportMessage, RequestMessage } from '../protocol/messages';

export interface CoordinatorConfig {
  instance: string;
  sinceMs: number;
  /** How long an answer may take. */
  replyMs: number;
  /** More than this from one home is physically impossible. */
  maxHomeKw: number;
  /** How far ahead homes are told the expected local prices. */
  outlookHours: number;
}

export type Refusal = 'not-a-member' | 'duplicate-id' | 'stale' | 'repeated' | 'impossible' | 'oversized' | 'malformed';

export interface MemberState extends Pick<MemberTerms, 'joinedMs' | 'leftMs'> {
  lastHeardMs?: number;
  /** The sender under this id, and the one before it. */
  instance?: string;
  earlierInstance?: string;
  /** Until then only `instance` is heard, because a second sender uses the same id. */
  duplicateUntilMs?: number;
  lastNeed?: { instance: string; sequence: number };
  record?: TrackRecord;
  lastRequest?: { atMs: number; request: EnergyRequest };
  lastReading?: MeterReading;
  range?: MeteredRange;
  /** Its latest, within that range. */
  profile?: NetProfile | undefined;
}

export interface OpenRound {
  round: Round;
  settings: MarketSettings;
  offer: OfferMessage;
  repeatAtMs: number;
  requests: Map<string, EnergyRequest>;
  /** Homes whose request may still be replaced. */
  guessed: Set<string>;
  /** Homes that were heard recently and have not asked yet. */
  awaited: Set<string>;
  /** Set while a request has no grant. */
  grantAtMs?: number;
  grants: Map<string, GrantMessage>;
  /** What all homes together are expected to take. */
  expectedNetKwh: number;
  /** Metered, from reports. A home whose clock runs ahead sends its own before the slot ends here. */
  netKwhByHome: Map<string, number>;
  /** Of that, what homes with a profile placed in the slot themselves. */
  shiftKwhByHome: Map<string, number>;
}

export interface EndedRound extends Pick<OpenRound, 'settings' | 'requests' | 'netKwhByHome' | 'shiftKwhByHome'> {
  facts: SlotFacts;
  isClipped?: boolean | undefined;
  /** Homes that took part and have not reported yet. */
  awaited: Set<string>;
  /** The next offer waits until then at most. Absent once the slot has been learned from. */
  learnAtMs?: number;
  bookAtMs: number;
}

export interface CoordinatorState {
  config: CoordinatorConfig;
  market: Market;
  members: Map<string, MemberState>;
  open?: OpenRound;
  ended?: EndedRound;
  /** `sequence` counts the caps that have been sent, and `divideAtMs` is set while a need has no answer. */
  limit: { guard: SiteGuard; sequence: number; divideAtMs?: number };
  /** Another coordinator has been heard. */
  rival?: { untilMs: number; startedEarlier: boolean };
  refused: Partial<Record<Refusal, number>>;
}

export type SlotMeasurement = Pick<
  SlotFacts,
  | 'batteryChargedWh'
  | 'batteryDischargedWh'
  | 'site'
  | 'isIncomplete'
  | 'batteryLagMs'
  | 'batteryEstimates'
  | 'batteryCountedUntilMs'
>;

export interface SlotOpening {
  slot: Slot;
  settings: MarketSettings;
  /** The published prices, which cover this slot. */
  prices: PriceSlot[];
  storedKwh?: number;
  currency: string;
}

export type CoordinatorEvent =
  | { type: 'members'; members: readonly Pick<MemberTerms, 'id' | 'joinedMs' | 'leftMs'>[] }
  /** Also sent when an input of the terms changes within the slot. */
  | ({ type: 'slot-opened' } & SlotOpening)
  /** Under an import limit, on every tick. */
  | { type: 'site-read'; reading: SiteReading }
  | { type: 'slot-ended'; measured: SlotMeasurement; isClipped?: boolean }
  | { type: 'request'; homeId: string; message: RequestMessage }
  | { type: 'report'; homeId: string; message: ReportMessage }
  | { type: 'offer'; message: OfferMessage }
  /** A message that could not be read, or a reading that the accounts did not take. */
  | { type: 'refused'; refusal: Refusal }
  | { type: 'time' };

export type CoordinatorEffect =
  | { type: 'offer'; message: OfferMessage }
  | { type: 'grant'; homeId: string; message: GrantMessage }
  /** For the accounts. */
  | { type: 'reading'; homeId: string; reading: MeterReading }
  | { type: 'book'; facts: SlotFacts; siteNetKwh?: number };

export function countRefusal(state: CoordinatorState, refusal: Refusal): [] {
  state.refused[refusal] = (state.refused[refusal] ?? 0) + 1;
  return [];
}
