import { IANAZone, Info } from 'luxon';
import { DAY_MS, MINUTE_MS } from '../../common/time';
import type { Table } from '../table/table';

/** Exchanges write "CET" over times that follow summer time, so these stand for a place. */
const ZONES_BY_WORD: [RegExp, string][] = [
  [/\b(CES?T|MES?Z)\b/i, 'Europe/Brussels'],
  [/\bEES?T\b/i, 'Europe/Helsinki'],
  [/\b(WES?T|BST)\b/, 'Europe/London'],
  [/\bAEST\b(?!.*AEDT)/, 'UTC+10'],
  [/\b(UTC|GMT|Zulu)\b/i, 'UTC'],
];
const ZONE_LABEL =
  /time ?zone|zeitzone|tijdzone|fuseau|zona horaria|fuso|tidss?[oz]one?|\b(times?|timestamps?) (are )?(in|utc|gmt)\b|\bin (utc|gmt)\b/i;

function zoneIn(name: string): string | undefined {
  const place = /[A-Z][a-z]+\/[A-Z][A-Za-z_]+/.exec(name)?.[0];
  if (place && IANAZone.isValidZone(place)) return place;
  const text = name.replace(/_|(?<=[a-z])(?=UTC|Utc)/g, ' ');
  const [, sign, hours, minutes = '00'] = /\b(?:UTC|GMT) ?([+-])(\d\d?)(?::?(\d\d))?/i.exec(text) ?? [];
  return sign ? `UTC${sign}${Number(hours)}:${minutes}` : ZONES_BY_WORD.find(([word]) => word.test(text))?.[1];
}

/** The zone in the names of the time's columns, or in a note above the header. */
export function statedZone({ preamble }: Table, columnNames: string[]): string | undefined {
  const notes = preamble.map(({ cells }) => cells.join(' ')).filter((text) => ZONE_LABEL.test(text));
  return [...columnNames, ...notes].map(zoneIn).find((zone) => zone !== undefined);
}

export interface ZoneClock {
  /** What the zone's clocks show at an instant, counted as if it were UTC. */
  clockAt(timeMs: number): number;
  /** None in the hour that clocks skip, and two in the hour that they repeat. */
  instantsOf(clockMs: number): number[];
}

/** Asking a zone for its offset is slow, so that is done once a day, and again only around a clock change. */
export function zoneClock(zoneName: string): ZoneClock {
  const zone = Info.normalizeZone(zoneName);
  const offsetsByDay = new Map<number, number>();
  const offsetMsOn = (day: number): number => {
    if (!offsetsByDay.has(day)) offsetsByDay.set(day, zone.offset(day * DAY_MS) * MINUTE_MS);
    return offsetsByDay.get(day) as number;
  };
  const offsetsAround = (ms: number): [number, number] => {
    const day = Math.floor(ms / DAY_MS);
    return [offsetMsOn(day - 1), offsetMsOn(day + 2)];
  };
  const exactClockAt = (timeMs: number): number => timeMs + zone.offset(timeMs) * MINUTE_MS;
  return {
    clockAt(timeMs) {
      const [beforeMs, afterMs] = offsetsAround(timeMs);
      return beforeMs === afterMs ? timeMs + beforeMs : exactClockAt(timeMs);
    },
    instantsOf(clockMs) {
      const [beforeMs, afterMs] = offsetsAround(clockMs);
      if (beforeMs === afterMs) return [clockMs - beforeMs];
      return [clockMs - beforeMs, clockMs - afterMs].filter((ms) => exactClockAt(ms) === clockMs);
    },
  };
}
