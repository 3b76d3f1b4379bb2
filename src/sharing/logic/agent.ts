import { createSiteGuard } from '../../planning/limits/site-guard';
import { createMarket, type Market } from '../../planning/market/coordinator';
import type { OfferMessage } from '../protocol/messages';
import { offerRepeatMs, skewToleranceMs } from '../protocol/timing';
import { closeWhenDue, endSlot, takeReport } from './closing';
import { listMembers } from './members';
import { makeGrants, makeOffer, takeRequest } from './round';
import { divideSiteLimit } from './site-limit';
import {
  type CoordinatorConfig,
  type CoordinatorEffect,
  type CoordinatorEvent,
  type CoordinatorState,
  countRefusal,
} from './state';

export function createCoordinator(config: CoordinatorConfig, market: Market = createMarket()): CoordinatorState {
  return { config, market, members: new Map(), limit: { guard: createSiteGuard(), sequence: 0 }, refused: {} };
}

export function hasRival({ rival }: CoordinatorState, nowMs: number): boolean {
  return rival !== undefined && nowMs < rival.untilMs;
}

/** Of two coordinators the later one offers, commands and books nothing. */
export function isStandingDown(state: CoordinatorState, nowMs: number): boolean {
  return hasRival(state, nowMs) && state.rival?.startedEarlier === true;
}

/** The planner must learn from the slot that has just ended before it plans the next. */
export function isReadyToOffer(state: CoordinatorState, nowMs: number): boolean {
  return state.ended?.learnAtMs === undefined && !isStandingDown(state, nowMs);
}

/** When a `time` event is next needed. */
export function nextDueMs({ open, ended, limit }: CoordinatorState): number {
  const never = Number.POSITIVE_INFINITY;
  return Math.min(
    open?.grantAtMs ?? never,
    open?.repeatAtMs ?? never,
    limit.divideAtMs ?? never,
    ended?.learnAtMs ?? never,
    ended?.bookAtMs ?? never,
  );
}

function takeOffer(state: CoordinatorState, { instance, sinceMs, terms: { slot } }: OfferMessage, nowMs: number): [] {
  const { config } = state;
  if (instance === config.instance) return [];
  if (slot.endMs + skewToleranceMs(config.replyMs) < nowMs) return countRefusal(state, 'stale');
  const startedEarlier = sinceMs < config.sinceMs || (sinceMs === config.sinceMs && instance < config.instance);
  const quietMs = 3 * Math.min(offerRepeatMs(config.replyMs), slot.endMs - slot.startMs);
  if (startedEarlier || !isStandingDown(state, nowMs)) state.rival = { untilMs: nowMs + quietMs, startedEarlier };
  if (startedEarlier) state.open = undefined;
  return [];
}

function handle(state: CoordinatorState, event: CoordinatorEvent, nowMs: number): CoordinatorEffect[] {
  switch (event.type) {
    case 'members':
      listMembers(state, event.members);
      return [];
    case 'slot-opened':
      return makeOffer(state, event, nowMs);
    case 'site-read':
      return divideSiteLimit(state, event.reading, nowMs);
    case 'slot-ended':
      return endSlot(state, event, nowMs);
    case 'request':
      return isStandingDown(state, nowMs) ? [] : takeRequest(state, event.homeId, event.message, nowMs);
    case 'report':
      return isStandingDown(state, nowMs) ? [] : takeReport(state, event.homeId, event.message, nowMs);
    case 'offer':
      return takeOffer(state, event.message, nowMs);
    case 'refused':
      return countRefusal(state, event.refusal);
    case 'time':
      return [];
  }
}

/** Updates the state in place: copying a thousand members on each of their messages would make a round quadratic. */
export function stepCoordinator(state: CoordinatorState, event: CoordinatorEvent, nowMs: number): CoordinatorEffect[] {
  let effects = handle(state, event, nowMs);
  if (event.type === 'refused') return effects;
  if (state.ended) effects = effects.concat(closeWhenDue(state, nowMs));
  const { open } = state;
  if (open?.grantAtMs !== undefined && nowMs >= open.grantAtMs)
    effects = effects.concat(makeGrants(state, open, nowMs));
  if (open && event.type === 'time' && nowMs >= open.repeatAtMs) {
    open.repeatAtMs = nowMs + offerRepeatMs(state.config.replyMs);
    effects.push({ type: 'offer', message: open.offer });
  }
  return effects;
}
