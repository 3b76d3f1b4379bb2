// Decides how much of whose export is doubtful. The rules and the bound that follows are in docs/money.md.
import { clamp, sum } from '../../../common/numbers';
import type { DoubtCause } from '../adjustment';
import { type Period, surplusWhFor } from './periods';

/** Coarse counters and clocks that differ move energy between slots. Only an excess that adds up to this is doubted. */
export const DOUBT_THRESHOLD_WH = 2000;
/** A limit may be exceeded by this share, since fuses and meters are not exact. */
export const LIMIT_MARGIN = 0.1;
/** Homes whose export explains the gap nearly as well as the best share the doubt. */
const NEARLY_AS_LIKELY = 0.9;

export interface Doubt {
  exportWh: number;
  cause: DoubtCause;
}

interface Suspect {
  homeId: string;
  /** The most that can be doubted in each period, for want of a receiver. */
  unreceivedWh: Map<Period, number>;
  overLimit: Set<Period>;
  likelihood: number;
}

/** A cumulative sum test: the periods with an excess, in each run whose excess passes the threshold. */
function lastingExcess(
  periods: readonly Period[],
  homeId: string,
  excessWhIn: (period: Period) => number,
): Set<Period> {
  const found = new Set<Period>();
  let run: Period[] = [];
  let runWh = 0;
  for (const period of periods) {
    const excessWh = Math.min(excessWhIn(period), period.exportWh.get(homeId) ?? 0);
    runWh = clamp(runWh + excessWh, 0, 2 * DOUBT_THRESHOLD_WH);
    if (runWh === 0) run = [];
    if (excessWh <= 0) continue;
    run.push(period);
    // The start of its run may have been forgotten since it was withheld.
    if (period.withheldWh.has(homeId)) found.add(period);
    if (runWh > DOUBT_THRESHOLD_WH) for (const each of run.splice(0)) found.add(each);
  }
  return found;
}

/** How much of the squared surplus goes away if a fixed share of this home's export is false. */
function likelihoodOf(periods: readonly Period[], homeId: string): number {
  let [product, square] = [0, 0];
  for (const period of periods) {
    if (period.unknownWh.size > (period.unknownWh.has(homeId) ? 1 : 0)) continue;
    const exportWh = period.exportWh.get(homeId) ?? 0;
    product += (exportWh * Math.max(0, period.surplusWh)) / period.hours;
    square += exportWh ** 2 / period.hours;
  }
  const share = square > 0 ? Math.min(1, product / square) : 0;
  return 2 * share * product - share ** 2 * square;
}

function suspectOf(periods: readonly Period[], homeId: string, limitKw: number | undefined): Suspect {
  const exportWhIn = (period: Period): number => period.exportWh.get(homeId) ?? 0;
  const isDoubtedAlready = periods.some((period) => period.lateWh.size === 0 && period.withheldWh.has(homeId));
  const surplusWhIn = (period: Period): number => surplusWhFor(period, homeId, isDoubtedAlready);
  const unreceived = lastingExcess(periods, homeId, (period) => surplusWhIn(period) - period.marginWh);
  const limitW = 1000 * (limitKw ?? 0) * (1 + LIMIT_MARGIN);
  return {
    homeId,
    unreceivedWh: new Map([...unreceived].map((period) => [period, Math.min(exportWhIn(period), surplusWhIn(period))])),
    overLimit:
      limitKw === undefined
        ? new Set()
        : lastingExcess(periods, homeId, (period) => exportWhIn(period) - limitW * period.hours),
    likelihood: unreceived.size > 0 ? likelihoodOf(periods, homeId) : 0,
  };
}

/** `suspects` has the likeliest first. */
function doubtsIn(period: Period, suspects: readonly Suspect[], unexplainedW: number): Map<string, Doubt> {
  const doubts = new Map<string, Doubt>();
  for (const { homeId, overLimit } of suspects)
    if (overLimit.has(period)) doubts.set(homeId, { exportWh: period.exportWh.get(homeId) ?? 0, cause: 'over-limit' });
  let left = suspects.filter(({ homeId, unreceivedWh }) => unreceivedWh.has(period) && !doubts.has(homeId));
  while (left[0]) {
    const lowest = NEARLY_AS_LIKELY * left[0].likelihood;
    const group = left.filter(({ likelihood }) => likelihood >= lowest);
    left = left.slice(group.length);
    const takenWh = sum(Array.from(doubts.values(), ({ exportWh }) => exportWh));
    // A home with a wrong meter hides its use as well, which must not cast doubt on the next home.
    const restWh = period.surplusWh - (takenWh > 0 ? takenWh + unexplainedW * period.hours : 0);
    if (takenWh > 0 && restWh <= period.marginWh) break;
    const mostWh = group.map(({ unreceivedWh }) => unreceivedWh.get(period) ?? 0);
    const share = Math.min(1, restWh / sum(mostWh));
    if (share <= 0) break;
    for (const [index, { homeId }] of group.entries())
      doubts.set(homeId, { exportWh: share * (mostWh[index] as number), cause: 'unreceived' });
  }
  return doubts;
}

/** `unexplainedW` is the highest load beyond the common load that no export could explain. */
export function findDoubts(
  periods: readonly Period[],
  exportLimitsKw: ReadonlyMap<string, number>,
  unexplainedW: number,
): (period: Period) => Map<string, Doubt> {
  const homeIds = new Set<string>();
  for (const period of periods) {
    for (const homeId of period.exportWh.keys())
      if (period.surplusWh > period.marginWh || exportLimitsKw.has(homeId)) homeIds.add(homeId);
  }
  const suspects = [...homeIds]
    .map((homeId) => suspectOf(periods, homeId, exportLimitsKw.get(homeId)))
    .sort((a, b) => b.likelihood - a.likelihood);
  return (period) => doubtsIn(period, suspects, unexplainedW);
}
