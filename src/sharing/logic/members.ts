import type { MemberTerms } from '../../billing/logic/facts';
import { HOUR_MS, hoursOf } from '../../common/time';
import { addToRecord } from '../../planning/limits/track-record';
import type { CoordinatorState, EndedRound, MemberState } from './state';

/** Longer than any slot, so a home that sends once a slot stays present. */
const PRESENT_MS = 1.25 * HOUR_MS;

export function listMembers(
  state: CoordinatorState,
  members: readonly Pick<MemberTerms, 'id' | 'joinedMs' | 'leftMs'>[],
): void {
  state.members = new Map(
    members.map(({ id, joinedMs, leftMs }) => [id, { ...state.members.get(id), joinedMs, leftMs }]),
  );
}

export function belongsAt(
  { joinedMs = Number.NEGATIVE_INFINITY, leftMs = Number.POSITIVE_INFINITY }: MemberState,
  timeMs: number,
): boolean {
  return joinedMs <= timeMs && timeMs < leftMs;
}

export function isRecent(timeMs: number | undefined, nowMs: number): boolean {
  return timeMs !== undefined && nowMs - timeMs < PRESENT_MS;
}

/** Notes for each home what it metered in a slot, against what it had asked for. A sole home can mislead nobody. */
export function keepRecords({ members }: CoordinatorState, { facts, requests, netKwhByHome }: EndedRound): void {
  if (members.size === 1) return;
  const hours = hoursOf(facts.slot);
  for (const [homeId, meteredKwh] of netKwhByHome) {
    const member = members.get(homeId);
    const askedKwh = requests.get(homeId)?.netKwh ?? meteredKwh;
    if (member) member.record = addToRecord(member.record, { askedKwh, meteredKwh, hours });
  }
}

export function hasDuplicate(member: MemberState, nowMs: number): boolean {
  return nowMs < (member.duplicateUntilMs ?? 0);
}

/**
 * Records which instance sends under an id, and returns whether to accept its message. A restart changes the instance once.
 * If the earlier one sends again there are two, and only the earlier one is accepted while it keeps sending.
 */
export function acceptSender(member: MemberState, instance: string, slotMs: number, nowMs: number): boolean {
  const hasReturned = instance === member.earlierInstance;
  if (instance !== member.instance) {
    const isContested = hasDuplicate(member, nowMs) && nowMs - (member.lastHeardMs ?? 0) < 1.5 * slotMs;
    if (isContested || (hasReturned && !hasDuplicate(member, nowMs))) member.duplicateUntilMs = nowMs + 2 * slotMs;
    if (isContested) return false;
    member.earlierInstance = member.instance;
    member.instance = instance;
  }
  member.lastHeardMs = nowMs;
  return true;
}
