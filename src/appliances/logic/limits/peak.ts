// The guard of a capacity tariff's running window. Unlike the other limits it is only money, so what is urgent passes it.
import { clamp, roundTo, sum } from '../../../common/numbers';
import { MINUTE_MS } from '../../../common/time';
import { drawnKw } from '../appliance';
import type { PeakConditions } from '../conditions';
import { timeWithin } from '../deadline';
import type { Appliance } from '../kind';
import { marginMs } from '../request';
import type { Moment } from '../types';
import { type ApplianceClaim, claimOf } from './claims';
import { pendingLoad } from './limits';

/** A load that is stopped must rest, so it runs on while this part of its power still fits the window. */
const RIDING_SHARE = 1 / 3;
const ANSWER_MS = MINUTE_MS / 2;
const METER_LAG_MS = MINUTE_MS;
/** A car may take less than it is offered. */
const HASTE = 1.25;
/** A cost is told anew when it has changed by this part. */
const RETOLD_SHARE = 0.25;

/** A charger that is due needs only the power that still meets its deadline. */
function neededKw(appliance: Appliance, claim: ApplianceClaim, moment: Moment): number {
  if (appliance.wish.why.code !== 'deadline' || claim.minKw >= claim.wantedKw) return claim.wantedKw;
  const { request, runMs, kw, windows } = pendingLoad(appliance, moment.nowMs);
  const span = { startMs: moment.nowMs, endMs: (request?.deadlineMs ?? 0) - marginMs(moment) };
  const leftMs = windows ? timeWithin(windows, span) : span.endMs - span.startMs;
  return leftMs > HASTE * runMs ? Math.max(claim.minKw, (HASTE * kw * runMs) / leftMs) : claim.wantedKw;
}

/** What it takes whatever the peak. */
function firmKw(appliance: Appliance, claim: ApplianceClaim, grantedKw: number, moment: Moment): number {
  if (!claim.isSteered) return claim.drawnKw;
  if (claim.isUrgent) return Math.min(grantedKw, neededKw(appliance, claim, moment));
  return claim.reservedKw > 0 && claim.stops !== 'freely' ? Math.min(grantedKw, claim.minKw) : 0;
}

/** Lowers the grants of what runs for its price. `leftKw` is what remains for charging a battery. */
export function keepPeak(
  peak: PeakConditions,
  ranked: readonly Appliance[],
  { grantsKw, baseKw }: { grantsKw: readonly number[]; baseKw: number },
  moment: Moment,
): { grantsKw: number[]; leftKw: number } {
  const loads = ranked.map((appliance, rank) => {
    const claim = claimOf(appliance, [], moment);
    const grantedKw = grantsKw[rank] ?? 0;
    return { claim, grantedKw, kw: firmKw(appliance, claim, grantedKw, moment) };
  });
  // Room that an earlier part of the window left unused keeps loads running, but starts and raises none.
  const spareKw = Math.max(0, peak.allowedKw - peak.limitKw);
  let freeKw = peak.allowedKw - spareKw - baseKw - sum(loads.map(({ kw }) => kw));
  const ridingShare = clamp((ANSWER_MS + 2 * moment.tickMs) / peak.leftMs, RIDING_SHARE, 1);
  const steered = loads.filter(({ claim, grantedKw }) => claim.isSteered && grantedKw > 0);
  const isRunning = ({ claim }: (typeof loads)[number]): number => Number(claim.reservedKw > 0);
  for (const load of steered.toSorted((a, b) => isRunning(b) - isRunning(a))) {
    const leastKw = Math.min(load.grantedKw, load.claim.minKw);
    const fits = isRunning(load) ? freeKw + spareKw >= ridingShare * leastKw : freeKw >= leastKw;
    if (load.kw > 0 || !fits) continue;
    load.kw = leastKw;
    freeKw -= leastKw;
  }
  for (const load of steered) {
    const moreKw = load.kw > 0 ? clamp(freeKw, 0, load.grantedKw - load.kw) : 0;
    load.kw = moreKw === load.grantedKw - load.kw ? load.grantedKw : load.kw + moreKw;
    freeKw -= moreKw;
  }
  return {
    grantsKw: loads.map(({ claim, grantedKw, kw }) => (claim.isSteered ? kw : grantedKw)),
    leftKw: Math.max(0, freeKw),
  };
}

/** What the month's charge has risen by, or is about to, since this run began. */
export function peakCostOf(
  appliance: Appliance,
  peak: PeakConditions,
  grantedKw: number,
  nowMs: number,
): number | undefined {
  if (grantedKw === 0 || appliance.wish.power !== 'on') {
    appliance.peakCost = undefined;
    return undefined;
  }
  appliance.peakCost ??= { chargeBefore: peak.chargeAnyway(), told: 0, sinceMs: nowMs };
  const { peakCost } = appliance;
  const comingKw = nowMs - peakCost.sinceMs < METER_LAG_MS ? Math.max(0, grantedKw - drawnKw(appliance)) : 0;
  const cost = Math.max(0, peak.chargeAhead(comingKw, appliance.wish.urgency === 'price') - peakCost.chargeBefore);
  if (Math.abs(cost - peakCost.told) > RETOLD_SHARE * Math.max(peakCost.told, peakCost.chargeBefore / 10))
    peakCost.told = roundTo(cost, 2);
  return peakCost.told || undefined;
}
