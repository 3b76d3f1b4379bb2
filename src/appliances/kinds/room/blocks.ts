// SG Ready blocks are short and must be followed by as long a run, so they are kept for the dearest hours.
import { sum } from '../../../common/numbers';
import type { Slot } from '../../../common/time';
import type { PricedSteps } from '../heat/steps';
import type { Room } from './memory';

/** For each step, whether it may be blocked. */
export function blockableSteps({ spec, memory }: Room, { steps, prices, meanPrice }: PricedSteps): boolean[] {
  const { blockedSinceMs, rest } = memory.roomRun;
  const lengthMs = spec.longestBlockMs;
  const blocks: Slot[] =
    blockedSinceMs === undefined ? [] : [{ startMs: blockedSinceMs, endMs: blockedSinceMs + lengthMs }];
  const candidates = steps.map(({ startMs }, first) => {
    const endMs = startMs + lengthMs;
    const gains = steps
      .slice(first)
      .filter((step) => step.startMs < endMs)
      .map(
        (step, index) => ((prices[first + index] as number) - meanPrice) * (Math.min(endMs, step.endMs) - step.startMs),
      );
    return { startMs, endMs, gain: Math.round(sum(gains)) };
  });
  for (const block of candidates.sort((a, b) => b.gain - a.gain)) {
    const isClear = blocks.every(({ startMs }) => Math.abs(startMs - block.startMs) >= 2 * lengthMs);
    if (block.gain > 0 && isClear && block.startMs >= (rest?.untilMs ?? 0)) blocks.push(block);
  }
  return steps.map((step) => blocks.some(({ startMs, endMs }) => step.startMs >= startMs && step.startMs < endMs));
}
