/** The month's charge for a peak of at least `fromKw`. */
export interface PeakStep {
  fromKw: number;
  charge: number;
}

export const PEAK_STEPS_EXAMPLE = '0: 130, 2: 210, 5: 350';

/** Undefined unless the text lists pairs like the example's, with rising powers and charges that never fall. */
export function parsePeakSteps(text: string): PeakStep[] | undefined {
  const steps: PeakStep[] = [];
  for (const entry of text.trim() === '' ? [] : text.split(/[,;]/)) {
    const match = /^\s*(\d+(?:\.\d+)?)\s*:\s*(\d+(?:\.\d+)?)\s*$/.exec(entry);
    if (!match) return undefined;
    const step = { fromKw: Number(match[1]), charge: Number(match[2]) };
    const below = steps.at(-1);
    if (below && (step.fromKw <= below.fromKw || step.charge < below.charge)) return undefined;
    steps.push(step);
  }
  return steps;
}
