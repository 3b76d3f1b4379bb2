import { sum } from '../../common/numbers';

/** Whole parts in proportion to the weights, which sum to the whole total exactly. All zero without any weight. */
export function divideExactly(total: number, weights: readonly number[]): number[] {
  const allWeight = sum(weights);
  let weightSoFar = 0;
  let givenSoFar = 0;
  return weights.map((weight) => {
    if (weight === 0) return 0;
    weightSoFar += weight;
    const part = Math.round(total * (weightSoFar / allWeight)) - givenSoFar;
    givenSoFar += part;
    return part + 0;
  });
}

/** Halves go away from zero, so a credit rounds like the same debt. */
export function roundToUnits(micros: number, unitMicros: number): number {
  return Math.sign(micros) * Math.round(Math.abs(micros) / unitMicros) + 0;
}

/**
 * Rounds each amount up or down to whole units, so that they sum to `totalUnits`: their exact sum, rounded either way.
 * The largest remainders go up, and the earlier of two equal ones.
 */
export function roundByLargestRemainder(micros: readonly number[], unitMicros: number, totalUnits: number): number[] {
  const floors = micros.map((amount) => Math.floor(amount / unitMicros));
  const raised = new Set(
    micros
      .map((amount, index) => ({ index, remainder: amount - (floors[index] as number) * unitMicros }))
      .sort((a, b) => b.remainder - a.remainder)
      .slice(0, totalUnits - sum(floors))
      .map(({ index }) => index),
  );
  return floors.map((floor, index) => floor + (raised.has(index) ? 1 : 0));
}
