// How long a device may take to show what it does. Nothing is concluded from a reading that may be older than our command.
import { MINUTE_MS } from '../../common/time';
import { SLOWEST_PERIOD_MS } from '../../metering/logic/report-timing';

/** Any report may carry a value that is this old, and a slow source's one that is a whole period old. */
export const LAG_MS = 5 * MINUTE_MS;
/** By then the slowest source has reported, also if its poll was late. */
export const SLOWEST_ANSWER_MS = 2.25 * SLOWEST_PERIOD_MS;

/** When a source reported: see `Freshness`. */
export interface Reports {
  ageMs(): number | undefined;
  periodMs(): number | undefined;
  hasReportedSince(timeMs: number): boolean;
}
