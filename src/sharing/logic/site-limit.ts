// The site's limit within a slot: homes revise their need, and get a new cap when theirs changes.
import { clamp, sum } from '../../common/numbers';
import { hoursOf } from '../../common/time';
import { type PowerNeed, wantedKw } from '../../planning/limits/power-need';
import { guardSite, takeNeed } from '../../planning/limits/site-guard';
import type { SiteReading } from '../../planning/limits/site-room';
import type { GrantMessage, RequestMessage } from '../protocol/messages';
import { LATE_BATCH, offerRepeatMs } from '../protocol/timing';
import { belongsAt, isRecent } from './members';
import type { CoordinatorEffect, CoordinatorState, MemberState, OpenRound } from './state';

/** A home that wants power repeats itself as often as the offer does, and is gone after missing this many. */
const MISSED_REPEATS = 4;

export function isPossibleNeed(need: PowerNeed | undefined, maxKw: number): boolean {
  return !need || Math.max(Math.abs(need.firmKw), need.steeredKw, need.urgentKw, wantedKw(need)) <= maxKw;
}

/** True when the need is news. One that was overtaken on its way is ignored. */
export function hearNeed(
  state: CoordinatorState,
  [homeId, member]: [string, MemberState],
  { instance, sequence = 0, power }: RequestMessage,
  nowMs: number,
): boolean {
  const { limit } = state;
  const heard = member.lastNeed?.instance === instance ? member.lastNeed.sequence : -1;
  if (!power || !state.open?.offer.equalShareKw || sequence < heard) return false;
  member.lastNeed = { instance, sequence };
  takeNeed(limit.guard, homeId, power, nowMs);
  if (sequence > heard && wantedKw(power) + power.steeredKw + (limit.guard.caps.get(homeId)?.kw ?? 0) > 0)
    limit.divideAtMs ??= nowMs + LATE_BATCH * state.config.replyMs;
  return sequence > heard;
}

/** The grant with the home's present cap. */
export function withCap({ limit }: CoordinatorState, homeId: string, message: GrantMessage): GrantMessage {
  const capKw = limit.guard.caps.get(homeId)?.kw;
  return capKw === undefined || capKw === message.capKw ? message : { ...message, capKw, sequence: ++limit.sequence };
}

/** Sends a home its grant again, if it has had one. */
export function resendGrant(state: CoordinatorState, open: OpenRound, homeId: string): CoordinatorEffect[] {
  const earlier = open.grants.get(homeId);
  if (!earlier) return [];
  const message = withCap(state, homeId, earlier);
  open.grants.set(homeId, message);
  return [{ type: 'grant', homeId, message }];
}

export function sendNewCap(state: CoordinatorState, open: OpenRound, homeId: string): CoordinatorEffect[] {
  return open.grants.get(homeId)?.capKw === state.limit.guard.caps.get(homeId)?.kw
    ? []
    : resendGrant(state, open, homeId);
}

function forgetSilentHomes({ limit, members, config }: CoordinatorState, nowMs: number): void {
  for (const [homeId, { kw, need, heardAtMs }] of limit.guard.caps) {
    const isActive = kw > 0 || need.steeredKw > 0 || wantedKw(need) > 0;
    const isSilent = isActive && nowMs - heardAtMs > MISSED_REPEATS * offerRepeatMs(config.replyMs);
    const member = members.get(homeId);
    if (isSilent || !isRecent(heardAtMs, nowMs) || !member || !belongsAt(member, nowMs))
      limit.guard.caps.delete(homeId);
  }
}

/** Without a meter the homes' word must do, but beyond an equal share only as far as their reports bear it out. */
function claimedNetKw({ limit, members }: CoordinatorState, open: OpenRound, shareKw: number): number {
  const claimedKw = Array.from(members, ([homeId, { record }]) => {
    const meteredKw = record?.meteredKw ?? 0;
    const need = limit.guard.caps.get(homeId)?.need;
    const askedKwh = open.requests.get(homeId)?.netKwh;
    const firmKw = need?.firmKw ?? (askedKwh === undefined ? meteredKw : askedKwh / hoursOf(open.round.terms.slot));
    return clamp(firmKw, Math.min(0, meteredKw), Math.max(shareKw, meteredKw)) + (need?.steeredKw ?? 0);
  });
  return sum(claimedKw);
}

export function divideSiteLimit(state: CoordinatorState, reading: SiteReading, nowMs: number): CoordinatorEffect[] {
  const { limit, open } = state;
  limit.divideAtMs = undefined;
  forgetSilentHomes(state, nowMs);
  const shareKw = open?.offer.equalShareKw;
  if (!open || shareKw === undefined) return [];
  const netKw = reading.netKw ?? claimedNetKw(state, open, shareKw);
  return guardSite(limit.guard, { ...reading, netKw }, shareKw, nowMs).flatMap((id) => resendGrant(state, open, id));
}
