import { DAY_MS } from '../../common/time';

/** So many equal steps in a row are a new row length. Fewer are gaps. */
const STEADY_STEPS = 8;

function commonest(values: Float64Array): number {
  const counts = new Map<number, number>();
  for (const value of values) counts.set(value, (counts.get(value) ?? 0) + 1);
  const [best] = [...counts].sort(([a, countOfA], [b, countOfB]) => countOfB - countOfA || a - b);
  return best?.[0] ?? 0;
}

/**
 * How long each of at least two sorted rows lasts. The length may change along the way, as when a market moves to
 * quarter-hours, so it comes from the rows nearby. No row reaches past the next one's start.
 */
export function rowLengthsMs(timesMs: Float64Array, longestMs = DAY_MS): Float64Array {
  const stepsMs = timesMs.subarray(1).map((timeMs, index) => timeMs - (timesMs[index] as number));
  const lengthsMs = new Float64Array(timesMs.length);
  let usualMs = commonest(stepsMs.subarray(0, 4 * STEADY_STEPS));
  for (let first = 0, end = 0; first < stepsMs.length; first = end) {
    const stepMs = stepsMs[first] as number;
    while (stepsMs[end] === stepMs) end++;
    const steadySteps = stepMs < usualMs ? 3 : STEADY_STEPS;
    if (end - first >= steadySteps && stepMs <= longestMs) usualMs = stepMs;
    lengthsMs.fill(Math.min(usualMs, stepMs), first, end);
  }
  lengthsMs[stepsMs.length] = usualMs;
  return lengthsMs;
}
