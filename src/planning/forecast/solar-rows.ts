// Reads solar forecasts as Home Assistant gives them: for each provider, a map from a period's start to its Wh.
import { HOUR_MS, overlapMs } from '../../common/time';
import { BIN_MS } from './series';
import type { SolarForecast } from './solar';

const KEPT_MS = 72 * HOUR_MS;
/** Providers leave the night out. A longer gap before the first row means that today is missing. */
const LONGEST_NIGHT_MS = 20 * HOUR_MS;
/** The slot that has just ended is compared with its forecast. */
const LONGEST_SLOT_MS = HOUR_MS;
const MAX_ROWS = 5000;
/** With an offset, since a time without one would be read in this machine's zone. */
const ISO_TIME = /^\d{4}-\d\d-\d\d[T ]\d\d:\d\d(:\d\d(\.\d+)?)?(Z|[+-]\d\d:?\d\d)$/;

type Row = [startMs: number, wh: number];

/** Undefined for anything but a map from times to amounts. */
export function solarRowsOf(whByTime: unknown): Row[] | undefined {
  if (typeof whByTime !== 'object' || whByTime === null) return undefined;
  const entries = Object.entries(whByTime);
  if (entries.length > MAX_ROWS) return undefined;
  const rows = entries.map(([time, wh]): Row => [ISO_TIME.test(time) ? Date.parse(time) : Number.NaN, wh]);
  const isSound = rows.every(([startMs, wh]) => Number.isFinite(startMs) && Number.isFinite(wh) && wh >= 0);
  return isSound ? rows.sort((a, b) => a[0] - b[0]) : undefined;
}

/** Rows have no end. Most lie one period apart, but those at sunrise and sunset are shorter. */
function periodMsOf(rows: readonly Row[]): number {
  const gapsMs = rows.slice(1).map(([startMs], index) => startMs - (rows[index] as Row)[0]);
  const shortMs = gapsMs.filter((gapMs) => gapMs > 0 && gapMs <= HOUR_MS).sort((a, b) => a - b);
  return shortMs[Math.floor(shortMs.length / 2)] ?? HOUR_MS;
}

/** The providers' sum from now on, as far as all of them reach. Undefined when any has nothing to say about now. */
export function sumSolarRows(providers: readonly (readonly Row[])[], nowMs: number): SolarForecast | undefined {
  const startMs = nowMs - (nowMs % BIN_MS) - LONGEST_SLOT_MS;
  const lastMs = Math.min(startMs + KEPT_MS, ...providers.map((rows) => (rows.at(-1)?.[0] ?? 0) + periodMsOf(rows)));
  const isLate = providers.some((rows) => (rows[0]?.[0] ?? 0) > nowMs + LONGEST_NIGHT_MS);
  if (providers.length === 0 || lastMs <= nowMs || isLate) return undefined;
  const kw = new Array<number>(Math.ceil((lastMs - startMs) / BIN_MS)).fill(0);
  for (const rows of providers) {
    const periodMs = periodMsOf(rows);
    for (const [index, [fromMs, wh]] of rows.entries()) {
      const period = { startMs: fromMs, endMs: Math.min(fromMs + periodMs, rows[index + 1]?.[0] ?? lastMs + periodMs) };
      const endBin = Math.min(kw.length, (period.endMs - startMs) / BIN_MS);
      for (let bin = Math.max(0, Math.floor((fromMs - startMs) / BIN_MS)); bin < endBin; bin++) {
        const binMs = startMs + bin * BIN_MS;
        const share = overlapMs(period, { startMs: binMs, endMs: binMs + BIN_MS }) / (period.endMs - fromMs || 1);
        kw[bin] = (kw[bin] as number) + (share * wh * HOUR_MS) / BIN_MS / 1000;
      }
    }
  }
  return { startMs, kw };
}
