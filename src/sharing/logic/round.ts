// The first three steps of a slot: offer, request and grant.

import { sum } from '../../common/numbers';
import { hoursOf } from '../../common/time';
import { credibleRequest } from '../../planning/limits/track-record';
import { grantRequests, openRound } from '../../planning/market/coordinator';
import type { EnergyRequest } from '../../planning/market/terms';
import { packTariff, type RequestMessage } from '../protocol/messages';
import { LATE_BATCH, offerRepeatMs } from '../protocol/timing';
import { PROTOCOL_VERSION } from '../protocol/topics';
import { acceptSender, belongsAt, hasDuplicate, isRecent } from './members';
import { hearNeed, isPossibleNeed, resendGrant, sendNewCap, withCap } from './site-limit';
import { type CoordinatorEffect, type CoordinatorState, countRefusal, type OpenRound, type SlotOpening } from './state';

export function makeOffer(state: CoordinatorState, opening: SlotOpening, nowMs: number): CoordinatorEffect[] {
  const { slot, settings, prices, storedKwh, currency } = opening;
  const { instance, sinceMs, replyMs, outlookHours } = state.config;
  const members = [...state.members].filter(([, member]) => belongsAt(member, slot.startMs));
  const present = members.filter(([, { lastHeardMs = 0 }]) => lastHeardMs >= 2 * slot.startMs - slot.endMs);
  const round = openRound(state.market, settings, {
    slot,
    prices,
    storedKwh,
    memberCount: members.length,
    outlookHours,
    profiles: members.flatMap(([, { profile }]) => profile ?? []),
  });
  const revision = state.open ? state.open.offer.revision + 1 : 0;
  const { timeZone, importLimitKw } = settings;
  state.open = {
    round,
    settings,
    offer: {
      v: PROTOCOL_VERSION,
      instance,
      sinceMs,
      revision,
      timeZone,
      currency,
      terms: round.terms,
      tariff: packTariff(prices),
      takesProfiles: true,
      ...(importLimitKw && { equalShareKw: importLimitKw / Math.max(1, members.length) }),
    },
    repeatAtMs: nowMs + offerRepeatMs(replyMs),
    requests: new Map(),
    guessed: new Set(),
    awaited: new Set((present.length > 0 ? present : members).map(([id]) => id)),
    grantAtMs: nowMs + replyMs,
    grants: new Map(),
    expectedNetKwh: sum(
      members.map(([, { lastRequest }]) => (isRecent(lastRequest?.atMs, nowMs) && lastRequest?.request.netKwh) || 0),
    ),
    netKwhByHome: state.open?.netKwhByHome ?? new Map(),
    shiftKwhByHome: state.open?.shiftKwhByHome ?? new Map(),
  };
  return [{ type: 'offer', message: state.open.offer }];
}

function isPossible({ netKwh, optionalKwh }: EnergyRequest, maxKwh: number): boolean {
  return Math.abs(netKwh) <= maxKwh && optionalKwh <= maxKwh;
}

export function takeRequest(
  state: CoordinatorState,
  homeId: string,
  message: RequestMessage,
  nowMs: number,
): CoordinatorEffect[] {
  const { open, config } = state;
  const member = state.members.get(homeId);
  if (!member || !belongsAt(member, message.slotStartMs)) return countRefusal(state, 'not-a-member');
  if (open?.round.terms.slot.startMs !== message.slotStartMs || open.offer.revision !== message.revision)
    return countRefusal(state, 'stale');
  const { slot } = open.round.terms;
  if (
    !isPossible(message.request, config.maxHomeKw * hoursOf(slot)) ||
    !isPossibleNeed(message.power, config.maxHomeKw)
  )
    return countRefusal(state, 'impossible');
  if (!acceptSender(member, message.instance, slot.endMs - slot.startMs, nowMs))
    return countRefusal(state, 'duplicate-id');
  const isRevised = hearNeed(state, [homeId, member], message, nowMs);
  const replacesGuess = !message.isGuess && open.guessed.delete(homeId);
  if (open.requests.has(homeId) && !replacesGuess) {
    if (isRevised) return sendNewCap(state, open, homeId);
    if (!message.power) countRefusal(state, 'repeated');
    // Its grant may have been lost, or the home may have restarted.
    return resendGrant(state, open, homeId);
  }
  member.lastRequest = { atMs: nowMs, request: credibleRequest(message.request, member.record) };
  open.requests.set(homeId, message.request);
  if (message.isGuess) open.guessed.add(homeId);
  if (open.awaited.delete(homeId) && open.awaited.size === 0) open.grantAtMs = nowMs;
  open.grantAtMs ??= nowMs + LATE_BATCH * config.replyMs;
  return [];
}

/** Each request as far as it is believed. A home that has fallen silent is taken to go on as it last said. */
function believedRequests(
  { members }: CoordinatorState,
  { requests }: OpenRound,
  nowMs: number,
): Map<string, EnergyRequest> {
  const all = new Map<string, EnergyRequest>();
  for (const [id, request] of requests) all.set(id, members.get(id)?.lastRequest?.request ?? request);
  for (const [id, member] of members) {
    const { lastRequest } = member;
    if (all.has(id) || !lastRequest || !isRecent(lastRequest.atMs, nowMs) || !belongsAt(member, nowMs)) continue;
    all.set(id, { netKwh: lastRequest.request.netKwh, optionalKwh: 0, chargeKwh: 0, dischargeKwh: 0 });
  }
  return all;
}

export function makeGrants(state: CoordinatorState, open: OpenRound, nowMs: number): CoordinatorEffect[] {
  const requests = believedRequests(state, open, nowMs);
  const { instance, revision, terms } = open.offer;
  const effects: CoordinatorEffect[] = [];
  open.grantAtMs = undefined;
  open.awaited.clear();
  open.expectedNetKwh = sum(Array.from(requests.values(), ({ netKwh }) => netKwh));
  for (const [homeId, grant] of grantRequests(state.market, open.round, requests)) {
    const member = state.members.get(homeId);
    const earlier = open.grants.get(homeId);
    if (!member || !open.requests.has(homeId) || (earlier && JSON.stringify(earlier.grant) === JSON.stringify(grant)))
      continue;
    const isDuplicate = hasDuplicate(member, nowMs) || undefined;
    const message = withCap(state, homeId, {
      v: PROTOCOL_VERSION,
      instance,
      slotStartMs: terms.slot.startMs,
      revision,
      grant,
      isDuplicate,
    });
    open.grants.set(homeId, message);
    effects.push({ type: 'grant', homeId, message });
  }
  return effects;
}
