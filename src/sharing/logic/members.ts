import type { Member } from '../../billing/logic/facts';
import { HOUR_MS } from '../../common/time';
import type { CoordinatorState, MemberState } from './state';

/** Longer than any slot, so a home that speaks once a slot stays present. */
const PRESENT_MS = 1.25 * HOUR_MS;

export function listMembers(
  state: CoordinatorState,
  members: readonly Pick<Member, 'id' | 'joinedMs' | 'leftMs'>[],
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

export function hasDuplicate(member: MemberState, nowMs: number): boolean {
  return nowMs < (member.duplicateUntilMs ?? 0);
}

/**
 * Notes who speaks under an id, and says whether to listen. A restart changes the sender once.
 * When the earlier one speaks again there are two, and we stay with the earlier one while it is there.
 */
export function hearSender(member: MemberState, instance: string, slotMs: number, nowMs: number): boolean {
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
