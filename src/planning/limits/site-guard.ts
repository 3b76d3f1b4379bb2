// Keeps the homes' steered loads under the site's limit, with a cap for each.
import { roundTo, sum } from '../../common/numbers';
import { MINUTE_MS } from '../../common/time';
import { divideRoom } from './divide-room';
import { claimOf, createHomeCap, type HomeCap, isDisobeying, isResting, unreportedKw, watchUse } from './home-cap';
import { MATERIAL_KW, type PowerNeed, usefulWithinKw, wantedKw } from './power-need';
import {
  batteryHelpKw,
  createSiteRoom,
  expectDischarge,
  measureRoomKw,
  type SiteReading,
  type SiteRoom,
  staysOver,
} from './site-room';

/** Long enough for the usual minimum times of a heater or a pump. */
const TURN_MS = 30 * MINUTE_MS;

export interface SiteGuard {
  /** By home, in the order of their turns. */
  caps: Map<string, HomeCap>;
  room: SiteRoom;
  turnAtMs: number;
  /** What the homes leave for charging. Negative when they count on a discharge, and absent while they want nothing. */
  batteryRoomKw?: number;
}

interface Allotment {
  homeId: string;
  cap: HomeCap;
  targetKw: number;
}

export function createSiteGuard(): SiteGuard {
  return { caps: new Map(), room: createSiteRoom(), turnAtMs: 0 };
}

export function takeNeed({ caps }: SiteGuard, homeId: string, need: PowerNeed, nowMs: number): void {
  const cap = caps.get(homeId) ?? createHomeCap(need, nowMs);
  // A home that begins to want power joins the end of the queue.
  if (wantedKw(cap.need) === 0 && wantedKw(need) > 0) caps.delete(homeId);
  caps.set(homeId, Object.assign(cap, { need, heardAtMs: nowMs }));
}

function takeTurns(guard: SiteGuard, nowMs: number): void {
  if (Math.abs(nowMs - guard.turnAtMs) < TURN_MS) return;
  guard.turnAtMs = nowMs;
  for (const cap of guard.caps.values()) cap.servedKw = cap.servedKw / 2 + cap.kw;
  guard.caps = new Map([...guard.caps].sort(([, a], [, b]) => a.servedKw - b.servedKw));
}

/** Cuts go out at once. A rise waits until the meter shows the room, whoever has to give it up. */
function moveCaps(allotments: readonly Allotment[], meterRoomKw: number, nowMs: number): string[] {
  const changed: string[] = [];
  const move = ({ homeId, cap }: Allotment, kw: number): void => {
    const roundedKw = Math.floor(100 * kw + 1e-3) / 100;
    if (roundedKw !== cap.kw) changed.push(homeId);
    if (roundedKw > cap.kw) cap.raisedAtMs = nowMs;
    cap.kw = roundedKw;
  };
  let freeKw = meterRoomKw;
  for (const one of allotments) {
    const { cap, targetKw } = one;
    if (cap.kw - targetKw >= MATERIAL_KW || (cap.kw > targetKw && (meterRoomKw < 0 || targetKw === 0)))
      move(one, targetKw);
    if (!isResting(cap, nowMs)) freeKw -= Math.max(0, cap.kw - cap.need.steeredKw);
  }
  for (const one of allotments) {
    const { cap, targetKw } = one;
    if (targetKw <= cap.kw) continue;
    const { rangesKw, steeredKw } = cap.need;
    const heldKw = Math.max(cap.kw, steeredKw);
    const kw = targetKw <= heldKw + Math.max(0, freeKw) ? targetKw : usefulWithinKw(rangesKw, heldKw + freeKw);
    const isEnoughForMore = kw >= wantedKw(cap.need) || rangesKw.some(([leastKw]) => cap.kw < leastKw && leastKw <= kw);
    if (kw <= cap.kw || (kw - cap.kw < MATERIAL_KW && !isEnoughForMore)) continue;
    freeKw -= Math.max(0, kw - heldKw);
    move(one, kw);
  }
  return changed;
}

/** Divides the room anew, and returns the homes whose cap has changed. */
export function guardSite(
  guard: SiteGuard,
  reading: Required<SiteReading>,
  equalShareKw: number,
  nowMs: number,
): string[] {
  const { limitKw, netKw, batteryKw, lagMs } = reading;
  takeTurns(guard, nowMs);
  const isOver = staysOver(guard.room, nowMs);
  const active: Allotment[] = [];
  const drawn = { steeredKw: 0, excessKw: 0, unreportedKw: 0 };
  let stuckKw = 0;
  for (const [homeId, cap] of guard.caps) {
    watchUse(cap, lagMs, nowMs);
    drawn.steeredKw += cap.need.steeredKw;
    drawn.unreportedKw += unreportedKw(cap, lagMs, nowMs);
    if (isDisobeying(cap, lagMs, isOver, nowMs)) {
      // Its cap stays as it is, and the others make room for what it draws.
      stuckKw += cap.kw;
      drawn.excessKw += cap.need.steeredKw - cap.kw;
    } else if (cap.kw > 0 || wantedKw(cap.need) > 0) active.push({ homeId, cap, targetKw: 0 });
  }
  const roomKw = measureRoomKw(guard.room, reading, drawn, nowMs) - stuckKw;
  const helpKw = batteryHelpKw(guard.room, reading, nowMs);
  const targetsKw = divideRoom(
    active.map(({ cap }) => claimOf(cap, equalShareKw, nowMs)),
    { kw: roomKw + Math.min(0, helpKw), urgentKw: roomKw + helpKw, equalShareKw },
  );
  for (const [index, one] of active.entries()) one.targetKw = targetsKw[index] as number;
  const expectedKw = ({ cap, targetKw }: Allotment): number =>
    isResting(cap, nowMs) ? Math.min(targetKw, cap.need.steeredKw) : targetKw;
  const allottedKw = sum(active.map(expectedKw));
  guard.batteryRoomKw = allottedKw > 0 ? roundTo(roomKw - allottedKw, 3) : undefined;
  expectDischarge(guard.room, reading, (guard.batteryRoomKw ?? 0) < 0, nowMs);
  return moveCaps(active, limitKw - netKw - batteryKw, nowMs);
}
