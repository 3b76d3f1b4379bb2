import { sum } from '../../common/numbers';
import { hoursOf } from '../../common/time';
import type { Step } from './horizon';
import { stepBack } from './moves';
import { type CostToGo, prepareStage, type Site, type Stage, slopingCurve } from './stage';

/** A finer grid was measured to save no more. */
const CELLS = 24;

/** A step with its equally likely net loads, and the battery's choice in it. */
export interface PlannedStep {
  step: Step;
  netsKwh: number[];
  stage: Stage;
}

/** Energy left at the horizon is worth between the load it will cover and the export it displaces. */
export function finalCurve({ battery }: Site, steps: readonly Step[]): CostToGo {
  const hours = sum(steps.map(hoursOf));
  const meanImport = sum(steps.map((step) => step.importPrice * hoursOf(step))) / hours;
  const meanExport = sum(steps.map((step) => step.exportPrice * hoursOf(step))) / hours;
  const worthOf = (price: number): number => Math.max(0, price - battery.wearPerKwh) * battery.dischargeEfficiency;
  return slopingCurve(battery, CELLS, worthOf(meanImport), worthOf(Math.min(meanImport, meanExport)));
}

/** Stochastic dynamic programming over stored energy, backwards from the curve after the last step. */
export function planBackwards(site: Site, steps: readonly Step[], netsKwh: number[][], last: CostToGo): PlannedStep[] {
  const planned: PlannedStep[] = [];
  let later = last;
  for (let index = steps.length - 1; index >= 0; index--) {
    const step = steps[index] as Step;
    const then = site.importLimitKwAt ? { ...site, importLimitKw: site.importLimitKwAt(step.startMs) } : site;
    const stage = prepareStage(then, step, hoursOf(step), later);
    planned.push({ step, stage, netsKwh: netsKwh[index] as number[] });
    if (index > 0) later = stepBack(stage, netsKwh[index] as number[]);
  }
  return planned.reverse();
}
