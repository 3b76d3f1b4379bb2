// How a home's meter answers when an appliance that we measure starts.
import { MINUTE_MS, SECOND_MS } from '../../common/time';

/** A sensor that takes longer than this cannot keep a fuse from being overloaded for minutes. */
export const GUARD_PERIOD_MS = 2 * MINUTE_MS;
const SMALLEST_START_KW = 1;
/** A slow meter may answer in time by luck. */
const ANSWERS_TO_CLEAR = 3;
const FEWEST_GAPS = 4;
/** Loads that follow prices or timers change every quarter of an hour. Only a start tells those from a slow meter. */
const LONGEST_CLEAR_PERIOD_MS = 14 * MINUTE_MS;

export interface ResponseSample {
  atMs: number;
  /** Without the battery. */
  netKw: number;
  pvKw: number;
  appliancesKw: number;
  /** Since the meter's reading last changed. */
  quietMs: number;
}

export interface MeterResponse {
  /** The samples of the last two minutes, oldest first. */
  recent: ResponseSample[];
  start?: { before: ResponseSample; after: ResponseSample; lowestKw: number };
  /** Above zero while the meter counts as slow. */
  answersOwed: number;
}

/** Returns by how much the meter moved for each kW of a start, once it has had time to. */
export function watchResponse(response: MeterResponse, sample: ResponseSample): number | undefined {
  const { recent, start } = response;
  const last = recent.at(-1);
  response.recent = [...recent.filter(({ atMs }) => Math.abs(sample.atMs - atMs) <= GUARD_PERIOD_MS), sample];
  // Between samples this far apart, an appliance may have started and stopped again.
  if (last && Math.abs(sample.atMs - last.atMs) > GUARD_PERIOD_MS / 2 + SECOND_MS) {
    response.start = undefined;
    return undefined;
  }
  if (last && sample.appliancesKw - last.appliancesKw >= SMALLEST_START_KW) {
    response.start = { before: last, after: sample, lowestKw: Math.min(...recent.map(({ netKw }) => netKw)) };
    return undefined;
  }
  if (!start || sample.atMs - start.after.atMs < GUARD_PERIOD_MS) return undefined;
  response.start = undefined;
  const startedKw = sample.appliancesKw - start.before.appliancesKw;
  if (startedKw < SMALLEST_START_KW) return undefined;
  // The meter may have shown the start before the appliance's own sensor did.
  const movedKw = Math.max(sample.netKw - start.lowestKw, start.before.netKw - sample.netKw);
  const isSilent = sample.quietMs >= GUARD_PERIOD_MS && movedKw < startedKw / 4;
  // A slow plug may show a start that the meter showed long ago.
  const isMissing = sample.netKw + sample.pvKw < sample.appliancesKw - 0.2;
  response.answersOwed = isSilent && isMissing ? ANSWERS_TO_CLEAR : Math.max(0, response.answersOwed - 1);
  return (sample.netKw - start.before.netKw) / startedKw;
}

/** Polled at a fixed, long period. Long gaps that are uneven may just be a load that seldom changes. */
export function isPolledSlowly(gapsMs: readonly number[], slowMs: number): boolean {
  const shortestMs = Math.min(...gapsMs);
  if (gapsMs.length < FEWEST_GAPS || shortestMs <= slowMs || shortestMs > LONGEST_CLEAR_PERIOD_MS) return false;
  return gapsMs.filter((gapMs) => gapMs <= 1.1 * shortestMs).length >= 0.75 * gapsMs.length;
}
