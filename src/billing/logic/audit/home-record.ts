// What the book remembers about one home's reports. A record is replaced, never edited.
import { HOUR_MS } from '../../../common/time';
import type { DoubtCause } from '../adjustment';
import { type Entry, noSiteAmounts, SITE_AMOUNTS, type SiteAmounts } from '../entry';
import type { MeterReading } from '../facts';

const RECENT_HOURS = 24;
const USUAL_HOURS = 14 * 24;
export const KEPT_RESTARTS = 5;

/** Export that waits for the owner's decision. Releasing it books these amounts. */
export interface Withheld {
  exportWh: number;
  soldMicros: number;
  aloneMicros: number;
  site: SiteAmounts;
  /** The cause and the end of the latest doubted slot. */
  cause: DoubtCause;
  untilMs: number;
}

export interface HomeRecord {
  /** Moving means of its import, and the time that they rest on. */
  usage?: { recentW: number; usualW: number; hours: number };
  /** When its count last moved. */
  movedAtMs?: number;
  /** When it last began a new count, oldest first. */
  restartsMs?: number[];
  /** When it last reported more import than its connection carries. */
  overLimitAtMs?: number;
  withheld?: Withheld;
  /** The owner has decided on what was withheld in the slots before this time. */
  decidedUntilMs?: number;
  /** Its energy before this time is settled by a reading of its physical meter. */
  correctedUntilMs?: number;
}

/** What a booking noticed in one home's readings. */
export type ReadingEvents = Pick<HomeRecord, 'restartsMs' | 'overLimitAtMs'>;

export function withReading(record: HomeRecord, from: MeterReading | undefined, to: MeterReading): HomeRecord {
  const hours = from ? (to.atMs - from.atMs) / HOUR_MS : 0;
  if (from?.meterId !== to.meterId || to.importWh < from.importWh || hours <= 0)
    return { ...record, movedAtMs: to.atMs };
  const importW = (to.importWh - from.importWh) / hours;
  const before = record.usage ?? { recentW: 0, usualW: 0, hours: 0 };
  const allHours = Math.min(USUAL_HOURS, before.hours + hours);
  const follow = (meanW: number, overHours: number): number =>
    Math.round(1000 * (meanW + (importW - meanW) * Math.min(1, hours / Math.min(allHours, overHours)))) / 1000;
  const hasMoved = to.importWh !== from.importWh || to.exportWh !== from.exportWh;
  return {
    ...record,
    usage: {
      recentW: follow(before.recentW, RECENT_HOURS),
      usualW: follow(before.usualW, USUAL_HOURS),
      hours: allHours,
    },
    movedAtMs: hasMoved ? to.atMs : (record.movedAtMs ?? from.atMs),
  };
}

export function withEvents(record: HomeRecord, events: ReadingEvents): HomeRecord {
  return {
    ...record,
    restartsMs: [...(record.restartsMs ?? []), ...(events.restartsMs ?? [])].slice(-KEPT_RESTARTS),
    overLimitAtMs: events.overLimitAtMs ?? record.overLimitAtMs,
  };
}

export function withAdjustment(record: HomeRecord, { adjustment, homes, site, endMs }: Entry): HomeRecord {
  if (!adjustment) return record;
  if (adjustment.kind === 'meter-reading')
    return { ...record, correctedUntilMs: Math.max(record.correctedUntilMs ?? 0, adjustment.period.endMs) };
  if (adjustment.kind !== 'withheld') return { ...record, withheld: undefined, decidedUntilMs: endMs };
  const before = record.withheld;
  const { exportWh = 0, soldMicros = 0, aloneMicros = 0 } = homes.get(adjustment.homeId) ?? {};
  const isLatest = !before || (exportWh < 0 && endMs >= before.untilMs);
  const withheld: Withheld = {
    exportWh: (before?.exportWh ?? 0) - exportWh,
    soldMicros: (before?.soldMicros ?? 0) - soldMicros,
    aloneMicros: (before?.aloneMicros ?? 0) - aloneMicros,
    site: noSiteAmounts(),
    cause: isLatest ? adjustment.cause : before.cause,
    untilMs: isLatest ? endMs : before.untilMs,
  };
  for (const key of SITE_AMOUNTS) withheld.site[key] = (before?.site[key] ?? 0) - site[key];
  return { ...record, withheld: withheld.exportWh > 0 ? withheld : undefined };
}
