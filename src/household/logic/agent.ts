// A home's side of the round: it answers an offer with a request, and a grant by serving its demand.

import type { MeterReading } from '../../billing/logic/facts';
import { hasChangedMaterially, type PowerNeed, wantedKw } from '../../planning/limits/power-need';
import {
  createQueues,
  type Demand,
  type Flexibility,
  type HomeQueues,
  requestEnergy,
  serveDemand,
} from '../../planning/market/household';
import type { Grant } from '../../planning/market/terms';
import type { GrantMessage, OfferMessage, ReportMessage, RequestMessage } from '../../sharing/protocol/messages';
import { offerRepeatMs, requestRetryMs, skewToleranceMs } from '../../sharing/protocol/timing';
import { PROTOCOL_VERSION } from '../../sharing/protocol/topics';

const MAX_REQUESTS = 4;

export interface HouseholdConfig {
  instance: string;
  /** How long an answer may take. */
  replyMs: number;
  /** For divisible load. Real appliances keep their own queues. */
  flexibility?: Flexibility;
}

export interface HomeRound {
  offer: OfferMessage;
  demand: Demand;
  request: RequestMessage;
  requestCount: number;
  requestedAtMs: number;
  grant?: Grant;
  /** Of the latest cap. */
  grantSequence?: number;
  /** When a request with a need is next repeated. */
  repeatAtMs: number;
}

export type Announcement = Pick<ReportMessage, 'profile' | 'shiftKwh'>;

export interface HouseholdState {
  config: HouseholdConfig;
  queues: HomeQueues;
  round?: HomeRound;
  /** The start of the last slot whose demand has been served. */
  servedSlotMs?: number;
  lastReading?: MeterReading;
  /** What goes with that reading, to a coordinator that takes it. */
  announcement?: Announcement | undefined;
  /** The coordinator has heard two homes under our id. */
  isDuplicate: boolean;
  /** When an offer last came that was for another time, unless a good one has come since. */
  mistimedOfferAtMs?: number;
  /** Requests in a row that brought no grant. */
  unansweredCount: number;
  /** Counts the needs that have been sent. */
  sequence: number;
  /** Under a site limit, the most that steered loads may draw. It outlasts its round. */
  capKw?: number;
}

export type HouseholdEvent =
  | { type: 'offer'; message: OfferMessage; demand: Demand; need?: PowerNeed; isGuess?: boolean }
  | { type: 'need'; need: PowerNeed }
  /** The meter can be read again, after a request that was a guess. */
  | { type: 'metered'; demand: Demand }
  | { type: 'grant'; message: GrantMessage }
  | { type: 'reading'; reading: MeterReading; announcement?: Announcement | undefined }
  | { type: 'connected' }
  | { type: 'time' };

export type HouseholdEffect =
  | { type: 'request'; message: RequestMessage }
  | { type: 'report'; message: ReportMessage }
  /** Once a slot: all the energy that the home is to use in it. */
  | { type: 'serve'; servedKwh: number };

export function createHousehold(config: HouseholdConfig, lastReading?: MeterReading): HouseholdState {
  return { config, queues: createQueues(), lastReading, isDuplicate: false, unansweredCount: 0, sequence: 0 };
}

function report({ config, lastReading: reading, round, announcement }: HouseholdState): HouseholdEffect[] {
  if (!reading) return [];
  const announced = round?.offer.takesProfiles && announcement;
  return [{ type: 'report', message: { v: PROTOCOL_VERSION, instance: config.instance, reading, ...announced } }];
}

export function isTimely({ config }: HouseholdState, { terms: { slot } }: OfferMessage, nowMs: number): boolean {
  return slot.startMs - skewToleranceMs(config.replyMs) <= nowMs && nowMs < slot.endMs;
}

function isNews(held: OfferMessage | undefined, offer: OfferMessage): boolean {
  if (held?.terms.slot.startMs !== offer.terms.slot.startMs)
    return !held || offer.terms.slot.endMs > held.terms.slot.endMs || offer.instance !== held.instance;
  return offer.instance !== held.instance || offer.revision > held.revision;
}

function answerOffer(
  state: HouseholdState,
  { message: offer, demand, need, isGuess }: Extract<HouseholdEvent, { type: 'offer' }>,
  nowMs: number,
): HouseholdEffect[] {
  const { config, queues, round: earlier } = state;
  if (!isTimely(state, offer, nowMs)) {
    if (Math.abs(nowMs - offer.terms.slot.endMs) > skewToleranceMs(config.replyMs)) state.mistimedOfferAtMs = nowMs;
    return [];
  }
  if (!isNews(earlier?.offer, offer)) return [];
  const request: RequestMessage = {
    v: PROTOCOL_VERSION,
    instance: config.instance,
    slotStartMs: offer.terms.slot.startMs,
    revision: offer.revision,
    request: requestEnergy(queues, config.flexibility, demand, offer.terms),
    ...(isGuess && { isGuess }),
    ...(need && { power: need, sequence: ++state.sequence }),
  };
  state.mistimedOfferAtMs = undefined;
  state.round = {
    offer,
    demand,
    request,
    requestCount: 1,
    requestedAtMs: nowMs,
    repeatAtMs: nowMs + offerRepeatMs(config.replyMs),
  };
  // A coordinator that has just started may have missed our last report.
  const missed = earlier?.offer.instance === offer.instance ? [] : report(state);
  return [...missed, { type: 'request', message: request }];
}

function replaceGuess({ config, queues, round }: HouseholdState, demand: Demand): HouseholdEffect[] {
  if (!round?.request.isGuess) return [];
  const { isGuess: _, ...guess } = round.request;
  round.demand = demand;
  round.request = { ...guess, request: requestEnergy(queues, config.flexibility, demand, round.offer.terms) };
  return [{ type: 'request', message: round.request }];
}

/** A lost message is made good by repeating the request, which the coordinator answers with the cap. */
function reviseNeed(state: HouseholdState, need: PowerNeed, nowMs: number): HouseholdEffect[] {
  const { round, config, capKw = 0 } = state;
  if (!round?.request.power || nowMs >= round.offer.terms.slot.endMs) return [];
  if (hasChangedMaterially(round.request.power, need)) {
    round.request = { ...round.request, power: need, sequence: ++state.sequence };
    round.repeatAtMs = nowMs + requestRetryMs(config.replyMs);
  } else if (nowMs >= round.repeatAtMs && Math.max(capKw, need.steeredKw, wantedKw(need)) > 0)
    round.repeatAtMs = nowMs + offerRepeatMs(config.replyMs);
  else return [];
  return [{ type: 'request', message: round.request }];
}

function serve(state: HouseholdState, { offer: { terms }, demand, grant }: HomeRound): HouseholdEffect[] {
  if (state.servedSlotMs === terms.slot.startMs) return [];
  state.servedSlotMs = terms.slot.startMs;
  const { servedKwh } = serveDemand(state.queues, state.config.flexibility, demand, terms, grant);
  return [{ type: 'serve', servedKwh }];
}

function takeGrant(
  state: HouseholdState,
  { instance, slotStartMs, revision, grant, isDuplicate, capKw, sequence = 0 }: GrantMessage,
): HouseholdEffect[] {
  const { round } = state;
  if (
    round?.offer.instance !== instance ||
    round.request.slotStartMs !== slotStartMs ||
    round.offer.revision !== revision ||
    sequence < (round.grantSequence ?? 0)
  )
    return [];
  // A new cap alone is no reason to plan again.
  if (JSON.stringify(grant) !== JSON.stringify(round.grant)) round.grant = grant;
  round.grantSequence = sequence;
  state.capKw = capKw;
  state.isDuplicate = isDuplicate === true;
  state.unansweredCount = 0;
  return serve(state, round);
}

/** Without a grant the home asks again, and meanwhile decides by itself. */
function retry(state: HouseholdState, nowMs: number): HouseholdEffect[] {
  const { round, config } = state;
  if (!round || round.grant || round.requestCount >= MAX_REQUESTS || nowMs >= round.offer.terms.slot.endMs) return [];
  if (nowMs < round.requestedAtMs + requestRetryMs(config.replyMs)) return [];
  round.requestCount += 1;
  round.requestedAtMs = nowMs;
  state.unansweredCount += 1;
  return [{ type: 'request', message: round.request }, ...serve(state, round)];
}

/** Updates the state in place. */
export function stepHousehold(state: HouseholdState, event: HouseholdEvent, nowMs: number): HouseholdEffect[] {
  switch (event.type) {
    case 'offer':
      return answerOffer(state, event, nowMs);
    case 'need':
      return reviseNeed(state, event.need, nowMs);
    case 'metered':
      return replaceGuess(state, event.demand);
    case 'grant':
      return takeGrant(state, event.message);
    case 'reading':
      state.lastReading = event.reading;
      state.announcement = event.announcement;
      return report(state);
    case 'connected':
      if (state.round) state.round.requestCount = 0;
      return report(state);
    case 'time':
      return retry(state, nowMs);
  }
}
