// The last step of a slot: gather the reports, learn from them, and hand the slot to the accounts.

import type { MeterReading, SlotFacts } from '../../billing/logic/facts';
import { sum } from '../../common/numbers';
import { HOUR_MS, hoursOf, type Slot } from '../../common/time';
import { learnFromSlot } from '../../planning/market/coordinator';
import { boundedProfile, boundedShiftKwh, withMetered } from '../../planning/market/profile-bounds';
import type { Terms } from '../../planning/market/terms';
import type { ReportMessage } from '../protocol/messages';
import { patienceMs, skewToleranceMs } from '../protocol/timing';
import { acceptSender, keepRecords } from './members';
import {
  type CoordinatorEffect,
  type CoordinatorEvent,
  type CoordinatorState,
  countRefusal,
  type EndedRound,
  type MemberState,
  type OpenRound,
  type SlotMeasurement,
} from './state';

export function factsOf(
  { slot, importPrice, exportPrice, strategy, battery }: Terms,
  measured: SlotMeasurement,
): SlotFacts {
  const storedValuePerKwh = strategy === 'self-consumption' ? undefined : battery?.storedValuePerKwh;
  return { slot, importPrice, exportPrice, storedValuePerKwh, ...measured };
}

export function endSlot(
  state: CoordinatorState,
  { measured, isClipped }: Extract<CoordinatorEvent, { type: 'slot-ended' }>,
  nowMs: number,
): CoordinatorEffect[] {
  const overdue = state.ended ? book(state, state.ended) : [];
  if (!state.open) return overdue;
  const { round, settings, requests, netKwhByHome, shiftKwhByHome } = state.open;
  const { slot } = round.terms;
  const { replyMs } = state.config;
  const hasReported = (id: string): boolean => (state.members.get(id)?.lastReading?.atMs ?? 0) >= slot.endMs;
  const bookAtMs = nowMs + patienceMs(replyMs, slot);
  state.open = undefined;
  state.ended = {
    settings,
    requests,
    netKwhByHome,
    shiftKwhByHome,
    facts: factsOf(round.terms, measured),
    isClipped,
    awaited: new Set([...requests.keys()].filter((id) => !hasReported(id))),
    learnAtMs: Math.min(bookAtMs, nowMs + replyMs),
    bookAtMs,
  };
  return overdue;
}

function netKwhOver(slot: Slot, from: MeterReading | undefined, to: MeterReading, maxKw: number): number | undefined {
  if (from?.meterId !== to.meterId || from.atMs !== slot.startMs || to.atMs !== slot.endMs) return undefined;
  const importWh = to.importWh - from.importWh;
  const exportWh = to.exportWh - from.exportWh;
  const isPossible = Math.min(importWh, exportWh) >= 0 && Math.max(importWh, exportWh) <= 1000 * maxKw * hoursOf(slot);
  return isPossible ? (importWh - exportWh) / 1000 : undefined;
}

/** A home that has the site to itself can mislead nobody, so it is taken at its word. */
function takeProfile(
  { members }: CoordinatorState,
  homeId: string,
  member: MemberState,
  { profile, shiftKwh, reading }: ReportMessage,
  round: EndedRound | OpenRound | undefined,
): void {
  const isAlone = members.size === 1;
  member.profile = profile && !isAlone ? boundedProfile(profile, member.range) : profile;
  const slot = round && ('facts' in round ? round.facts.slot : round.round.terms.slot);
  if (shiftKwh === undefined || slot?.endMs !== reading.atMs) return;
  round?.shiftKwhByHome.set(homeId, isAlone ? shiftKwh : boundedShiftKwh(shiftKwh, member.range, hoursOf(slot)));
}

export function takeReport(
  state: CoordinatorState,
  homeId: string,
  message: ReportMessage,
  nowMs: number,
): CoordinatorEffect[] {
  const { open, ended, config } = state;
  const { instance, reading } = message;
  const member = state.members.get(homeId);
  if (!member || reading.atMs > (member.leftMs ?? Number.POSITIVE_INFINITY)) return countRefusal(state, 'not-a-member');
  if (reading.atMs > nowMs + skewToleranceMs(config.replyMs)) return countRefusal(state, 'impossible');
  const isForEnded = ended?.facts.slot.endMs === reading.atMs;
  const slot = isForEnded ? ended.facts.slot : open?.round.terms.slot;
  if (reading.atMs >= (member.lastReading?.atMs ?? 0)) {
    if (!acceptSender(member, instance, slot ? slot.endMs - slot.startMs : HOUR_MS, nowMs))
      return countRefusal(state, 'duplicate-id');
    const netKwh = slot && netKwhOver(slot, member.lastReading, reading, config.maxHomeKw);
    if (netKwh !== undefined) (isForEnded ? ended : open)?.netKwhByHome.set(homeId, netKwh);
    if (slot && netKwh !== undefined) member.range = withMetered(member.range, netKwh / hoursOf(slot), hoursOf(slot));
    takeProfile(state, homeId, member, message, isForEnded ? ended : open);
    if (isForEnded) ended.awaited.delete(homeId);
    member.lastReading = reading;
  }
  // The accounts know what has been booked, so they judge what is stale or repeated.
  return [{ type: 'reading', homeId, reading }];
}

/** Without the battery. A home that has not reported is taken at its request. */
function siteNetKwhOf({ facts, requests, netKwhByHome }: EndedRound): number | undefined {
  const { site, batteryChargedWh, batteryDischargedWh } = facts;
  if (site) return (site.importWh - site.exportWh - batteryChargedWh + batteryDischargedWh) / 1000;
  if (netKwhByHome.size === 0) return undefined;
  let netKwh = sum(netKwhByHome.values());
  for (const [id, request] of requests) if (!netKwhByHome.has(id)) netKwh += request.netKwh;
  return netKwh;
}

function learn(state: CoordinatorState, ended: EndedRound): void {
  const { settings, facts, netKwhByHome, shiftKwhByHome } = ended;
  const siteNetKwh = siteNetKwhOf(ended);
  const batteryKwh = (facts.batteryChargedWh - facts.batteryDischargedWh) / 1000;
  ended.learnAtMs = undefined;
  keepRecords(state, ended);
  if (siteNetKwh !== undefined)
    learnFromSlot(state.market, settings, {
      slot: facts.slot,
      prices: facts,
      siteNetKwh,
      batteryKwh,
      isClipped: ended.isClipped,
      netKwhByHome,
      shiftKwhByHome,
    });
}

function book(state: CoordinatorState, ended: EndedRound): CoordinatorEffect[] {
  if (ended.learnAtMs !== undefined) learn(state, ended);
  state.ended = undefined;
  return [{ type: 'book', facts: ended.facts, siteNetKwh: siteNetKwhOf(ended) }];
}

export function closeWhenDue(state: CoordinatorState, nowMs: number): CoordinatorEffect[] {
  const { ended } = state;
  if (!ended) return [];
  if (ended.awaited.size === 0 || nowMs >= ended.bookAtMs) return book(state, ended);
  if (ended.learnAtMs !== undefined && nowMs >= ended.learnAtMs) learn(state, ended);
  return [];
}
