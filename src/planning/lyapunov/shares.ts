import { sum } from '../../common/numbers';

/** Each gets what it asked for, or the same part of it when there is too little. */
export function shareByRequest(availableKwh: number, requestsKwh: readonly number[]): number[] {
  const askedKwh = sum(requestsKwh);
  const part = askedKwh > availableKwh ? availableKwh / askedKwh : 1;
  return requestsKwh.map((kwh) => kwh * part);
}

/** A home that has taken out more than it put in may only charge. */
export function mayDraw(contributionKwh: number): boolean {
  return contributionKwh >= 0;
}

/**
 * The discharge rate in proportion to contributions (34), and never more than a home asked for. What is left goes
 * by request to those who may draw, which also settles the case in which nobody has contributed.
 */
export function shareByContribution(
  availableKwh: number,
  requestsKwh: readonly number[],
  contributionsKwh: readonly number[],
): number[] {
  const claims = requestsKwh.map((kwh, home) => {
    const contributionKwh = contributionsKwh[home] ?? 0;
    const askedKwh = mayDraw(contributionKwh) ? kwh : 0;
    return { askedKwh, weight: askedKwh > 0 ? contributionKwh : 0, grantedKwh: 0 };
  });
  const contributors = claims.filter(({ weight }) => weight > 0);
  let leftKwh = availableKwh;
  let leftWeight = sum(contributors.map(({ weight }) => weight));
  for (const claim of contributors.sort((a, b) => a.askedKwh / a.weight - b.askedKwh / b.weight)) {
    claim.grantedKwh = Math.min(claim.askedKwh, (leftKwh * claim.weight) / Math.max(claim.weight, leftWeight));
    leftKwh = Math.max(0, leftKwh - claim.grantedKwh);
    leftWeight -= claim.weight;
  }
  const restKwh = shareByRequest(
    leftKwh,
    claims.map(({ askedKwh, grantedKwh }) => askedKwh - grantedKwh),
  );
  return claims.map(({ grantedKwh }, home) => grantedKwh + (restKwh[home] as number));
}
