// What the limits are expected to leave for a home's appliances, and what they leave on a bad day.
import { HOUR_MS } from '../../../common/time';
import { atTimeOfDay } from '../../../planning/forecast/daily-load';
import type { BaseLoad } from '../../../planning/limits/base-load';
import type { HomeConditions } from '../conditions';
import { limitsOf } from '../limits/limits';
import type { PerLimit } from '../limits/power-limit';
import { stepOf } from './price-view';

/** A home's load lies unevenly on its phases. */
const PHASE_SHARE_OF_LOAD = 0.5;
/** On a bad day the home is at its busiest for this long before a deadline. */
const BUSY_SPELL_MS = HOUR_MS;
/** The same while little is known of its days. */
const UNKNOWN_BUSY_SPELL_MS = 2 * HOUR_MS;
const KNOWN_AFTER_DAYS = 3;
const NO_LIMIT = Number.POSITIVE_INFINITY;

export interface Room {
  /** The home's own limits, which an appliance fits into whole or not at all. */
  homeKw: PerLimit;
  /** Its part of the site's limit. Neighbours take turns, so it holds as a mean. */
  siteKw: number;
}

export interface Rooms {
  expectedAt(timeMs: number): Room;
  badAt(timeMs: number, deadlineMs: number): Room;
}

/** Undefined without any limit. */
export function roomsOf(bases: readonly BaseLoad[], conditions: HomeConditions, nowMs: number): Rooms | undefined {
  const { dailyLoad, siteRoom } = conditions;
  const limitsKw = limitsOf(conditions);
  if (!siteRoom && limitsKw.every((kw) => kw === NO_LIMIT)) return undefined;
  const nowKw = bases[0]?.kw ?? 0;
  const spellMs = (dailyLoad?.days ?? 0) >= KNOWN_AFTER_DAYS ? BUSY_SPELL_MS : UNKNOWN_BUSY_SPELL_MS;

  function siteKwAt(key: 'expectedKw' | 'sureKw', timeMs: number): number {
    if (!siteRoom) return NO_LIMIT;
    const slot = Math.max(0, Math.floor((timeMs - siteRoom.startMs) / siteRoom.slotMs));
    return siteRoom[key][slot] ?? siteRoom.sureKw.at(-1) ?? NO_LIMIT;
  }

  return {
    expectedAt(timeMs) {
      const usualKw = atTimeOfDay(dailyLoad?.usualKw, timeMs) ?? 0;
      // A load that is higher than usual may be a kettle, and the guard makes room for that.
      const loadKw = stepOf(timeMs) === stepOf(nowMs) ? Math.min(nowKw, usualKw) : usualKw;
      return {
        homeKw: limitsKw.map((kw, limit) => kw - (limit === 0 ? loadKw : PHASE_SHARE_OF_LOAD * Math.max(0, loadKw))),
        siteKw: siteKwAt('expectedKw', timeMs),
      };
    },
    badAt(timeMs, deadlineMs) {
      // A bad day has no sun.
      const highKw = Math.max(0, atTimeOfDay(dailyLoad?.highKw, timeMs) ?? nowKw);
      const homeKw = limitsKw.map((kw, limit) => {
        const peakKw = bases[limit]?.peakKw ?? 0;
        const loadKw = limit === 0 ? highKw : Math.min(highKw, peakKw);
        return kw - (timeMs >= deadlineMs - spellMs ? Math.max(loadKw, peakKw) : loadKw);
      });
      return { homeKw, siteKw: siteKwAt('sureKw', timeMs) };
    },
  };
}
