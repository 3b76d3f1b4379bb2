// Gathers a booking's energy by the account in which it flowed.
import { overlapMs, type Slot } from '../../../common/time';
import { divideExactly } from '../apportion';
import type { BatteryEstimate } from '../facts';
import type { HomeFlow } from '../settlement';
import { gapWhOf, type SlotAccount } from '../slot-account';
import { accountsIn, flowsOf, type MeteredSpan } from './spread';

/** A few are enough to tell that a slot is not exact. */
const MOST_MARKED_HOMES = 20;

/** What a booking adds to one account, and when the first of it flowed. */
export interface Claims {
  flows: Map<string, HomeFlow>;
  netWh: number;
  fromMs: number;
  battery?: Omit<BatteryEstimate, keyof Slot>;
  lateHomes: string[];
  unmeteredHomes: string[];
}

export type ClaimsByAccount = Map<SlotAccount, Claims>;

function claimsOn(claims: ClaimsByAccount, account: SlotAccount, fromMs: number): Claims {
  const known = claims.get(account) ?? { flows: new Map(), netWh: 0, fromMs, lateHomes: [], unmeteredHomes: [] };
  known.fromMs = Math.min(known.fromMs, fromMs);
  claims.set(account, known);
  return known;
}

/** Home Assistant's clock may differ from ours, so energy from outside the accounts goes into the latest. */
export function claimBattery(claims: ClaimsByAccount, estimate: BatteryEstimate, all: SlotAccount[]): void {
  const touched = accountsIn(all, estimate).filter((account) => overlapMs(account, estimate) > 0);
  const accounts = touched.length > 0 ? touched : all.slice(-1);
  const weights = accounts.map((account) => overlapMs(account, estimate) || 1);
  const [charged, discharged] = [estimate.chargedWh, estimate.dischargedWh].map((wh) => divideExactly(wh, weights));
  for (const [index, account] of accounts.entries()) {
    const known = claimsOn(claims, account, Math.min(estimate.startMs, account.endMs - 1));
    const [chargedWh = 0, dischargedWh = 0] = [charged?.[index], discharged?.[index]];
    known.netWh += chargedWh - dischargedWh;
    known.battery = {
      chargedWh: chargedWh + (known.battery?.chargedWh ?? 0),
      dischargedWh: dischargedWh + (known.battery?.dischargedWh ?? 0),
    };
  }
}

export function claimUnmetered(claims: ClaimsByAccount, homeId: string, span: Slot, all: SlotAccount[]): void {
  for (const account of accountsIn(all, span))
    if (account.site && !account.isGuessed) claimsOn(claims, account, span.startMs).unmeteredHomes.push(homeId);
}

/** Returns each span's flows, one for each of its accounts. */
export function claimFlows(claims: ClaimsByAccount, spans: MeteredSpan[]): Map<MeteredSpan, HomeFlow[]> {
  const flows = new Map<MeteredSpan, HomeFlow[]>();
  const gapWhIn = (account: SlotAccount): number =>
    account.site ? gapWhOf(account) - (claims.get(account)?.netWh ?? 0) : 0;
  const claim = (span: MeteredSpan): void =>
    flows.get(span)?.forEach(({ importWh, exportWh, isEstimated }, index) => {
      const known = claimsOn(claims, span.accounts[index] as SlotAccount, span.startMs);
      const earlier = known.flows.get(span.homeId);
      known.flows.set(span.homeId, {
        importWh: importWh + (earlier?.importWh ?? 0),
        exportWh: exportWh + (earlier?.exportWh ?? 0),
        isEstimated: isEstimated || earlier?.isEstimated === true,
      });
      known.netWh += importWh - exportWh;
      if (span.isLate || span.accounts.length > 1) known.lateHomes.push(span.homeId);
    });
  // The exact ones first, so that the others are spread over the gap that they leave.
  for (const isExact of [true, false]) {
    const group = spans.filter(({ accounts }) => isExact === (accounts.length === 1));
    for (const span of group) flows.set(span, flowsOf(span, gapWhIn));
    group.forEach(claim);
  }
  return flows;
}

/** Notes in the account, in place, whose energy in it is not exact. */
export function markHomes(account: SlotAccount, claims: Claims): void {
  for (const key of ['lateHomes', 'unmeteredHomes'] as const) {
    if (claims[key].length > 0)
      account[key] = [...new Set([...(account[key] ?? []), ...claims[key]])].slice(0, MOST_MARKED_HOMES);
  }
}
