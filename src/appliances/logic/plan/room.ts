// What the limits are expected to leave for a home's appliances, and what they leave on a bad day.
import { HOUR_MS } from '../../../common/time';
import { atTimeOfDay, DAYS_COMPARED, daysEarlierKw } from '../../../planning/forecast/daily-load';
import type { BaseLoad } from '../../../planning/limits/base-load';
import type { HomeConditions } from '../conditions';
import { limitsOf } from '../limits/limits';
import type { PerLimit } from '../limits/power-limit';
import { STEP_MS, stepOf } from './price-view';

/** A home's load lies unevenly on its phases. */
const PHASE_SHARE_OF_LOAD = 0.5;
/** On a bad day the home is at its busiest for this long before a deadline. */
const BUSY_SPELL_MS = HOUR_MS;
/** The same while little is known of its days. */
const UNKNOWN_BUSY_SPELL_MS = 2 * HOUR_MS;
const KNOWN_AFTER_DAYS = 3;
/** A coming day may be this much further from the usual than any so far. */
const EXCESS_MARGIN = 1.25;
const NO_LIMIT = Number.POSITIVE_INFINITY;

export interface Room {
  /** The home's own limits, which an appliance fits into whole or not at all. */
  homeKw: PerLimit;
  /** Its part of the site's limit. Neighbours take turns, so it holds as a mean. */
  siteKw: number;
}

export interface Rooms {
  expectedAt(timeMs: number): Room;
  /** On an ordinary day without sun. */
  usualAt(timeMs: number): Room;
  /** For each recent day, how much more the home took then than on that ordinary day. */
  excessesKwAt(timeMs: number, deadlineMs: number): number[];
  /** With the highest load that has been seen around that time. */
  badAt(timeMs: number, deadlineMs: number): Room;
}

/** Undefined without any limit. */
export function roomsOf(bases: readonly BaseLoad[], conditions: HomeConditions, nowMs: number): Rooms | undefined {
  const { dailyLoad, siteRoom, peak } = conditions;
  const limitsKw = limitsOf(conditions);
  if (!siteRoom && !peak && limitsKw.every((kw) => kw === NO_LIMIT)) return undefined;
  const nowKw = bases[0]?.kw ?? 0;
  const isKnown = (dailyLoad?.days ?? 0) >= KNOWN_AFTER_DAYS;
  const spellMs = isKnown ? BUSY_SPELL_MS : UNKNOWN_BUSY_SPELL_MS;

  function siteKwAt(key: 'expectedKw' | 'sureKw', timeMs: number): number {
    if (!siteRoom) return NO_LIMIT;
    const slot = Math.max(0, Math.floor((timeMs - siteRoom.startMs) / siteRoom.slotMs));
    return siteRoom[key][slot] ?? siteRoom.sureKw.at(-1) ?? NO_LIMIT;
  }

  // Work that ends just as the peak's hours begin would leave a remainder for them.
  const peakKwAt = (timeMs: number): number =>
    peak ? Math.min(peak.limitKwAt(timeMs), peak.limitKwAt(timeMs + STEP_MS)) : NO_LIMIT;
  const highKwAt = (timeMs: number): number => Math.max(0, atTimeOfDay(dailyLoad?.highKw, timeMs) ?? nowKw);
  const sunlessKwAt = (timeMs: number): number => Math.max(0, atTimeOfDay(dailyLoad?.usualKw, timeMs) ?? nowKw);

  function roomBeside(loadKw: number, timeMs: number, isBusy: boolean): Room {
    const homeKw = limitsKw.map((kw, limit) => {
      const peakKw = bases[limit]?.peakKw ?? 0;
      const ownKw = limit === 0 ? loadKw : Math.min(loadKw, peakKw);
      return kw - (isBusy ? Math.max(ownKw, peakKw) : ownKw);
    });
    return { homeKw, siteKw: siteKwAt('sureKw', timeMs) };
  }

  return {
    expectedAt(timeMs) {
      const usualKw = atTimeOfDay(dailyLoad?.usualKw, timeMs) ?? 0;
      // A load that is higher than usual may be a kettle, and the guard makes room for that.
      const loadKw = stepOf(timeMs) === stepOf(nowMs) ? Math.min(nowKw, usualKw) : usualKw;
      // Only here: a deadline wins over a peak, so on a bad day that takes no room.
      const peakKw = peakKwAt(timeMs);
      return {
        homeKw: limitsKw.map((kw, limit) =>
          limit === 0 ? Math.min(kw, peakKw) - loadKw : kw - PHASE_SHARE_OF_LOAD * Math.max(0, loadKw),
        ),
        siteKw: siteKwAt('expectedKw', timeMs),
      };
    },
    usualAt: (timeMs) => roomBeside(sunlessKwAt(timeMs), timeMs, false),
    excessesKwAt(timeMs, deadlineMs) {
      const [usualKw, highKw] = [sunlessKwAt(timeMs), highKwAt(timeMs)];
      const busyKw = timeMs >= deadlineMs - spellMs ? Math.max(highKw, ...bases.map(({ peakKw }) => peakKw)) : 0;
      const excessesKw: number[] = [];
      for (let days = 1; days <= DAYS_COMPARED; days++) {
        // While little is known, a time that has not been seen may be as busy as any.
        const thenKw =
          (dailyLoad && daysEarlierKw(dailyLoad, timeMs, days)) ?? (days === 1 && !isKnown ? highKw : usualKw);
        excessesKw.push(Math.max(0, busyKw - usualKw, EXCESS_MARGIN * (thenKw - usualKw)));
      }
      return excessesKw;
    },
    badAt: (timeMs, deadlineMs) => roomBeside(highKwAt(timeMs), timeMs, timeMs >= deadlineMs - spellMs),
  };
}
