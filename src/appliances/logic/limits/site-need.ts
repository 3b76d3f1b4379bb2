import { roundTo, sum } from '../../../common/numbers';
import { type PowerNeed, type PowerRange, roundUpKw, usefulRanges } from '../../../planning/limits/power-need';
import type { ApplianceClaim } from './claims';

/** A load that draws more than its setting says asks for that in steps of this, since its power wobbles. */
const WOBBLE_KW = 0.1;

function rangeOf({ minKw, wantedKw, drawnKw }: ApplianceClaim, allowedKw: number): PowerRange {
  if (minKw < wantedKw || drawnKw <= allowedKw) return [Math.min(minKw, allowedKw), allowedKw];
  const kw = Math.ceil(drawnKw / WOBBLE_KW) * WOBBLE_KW;
  return [kw, kw];
}

/** `allowedKw` is what each claim would get within the home's own limits, and `baseKw` the load beside them all. */
export function needOf(claims: readonly ApplianceClaim[], allowedKw: readonly number[], baseKw: number): PowerNeed {
  const wanting = claims
    .flatMap((claim, rank) => {
      const kw = allowedKw[rank] ?? 0;
      return claim.isSteered && kw > 0 ? [{ claim, range: rangeOf(claim, kw) }] : [];
    })
    // Only an urgent load takes power from one that runs.
    .map((one) => ({ ...one, turn: one.claim.isUrgent ? 0 : one.claim.reservedKw > 0 ? 1 : 2 }))
    .sort((a, b) => a.turn - b.turn);
  return {
    firmKw: roundTo(baseKw + sum(claims.map(({ isSteered, drawnKw }) => (isSteered ? 0 : drawnKw))), 2),
    steeredKw: roundTo(sum(claims.map(({ isSteered, drawnKw }) => (isSteered ? drawnKw : 0))), 2),
    urgentKw: roundUpKw(sum(wanting.map(({ claim, range }) => (claim.isUrgent ? range[1] : 0)))),
    rangesKw: usefulRanges(wanting.map(({ range }) => range)),
  };
}
