// The cheapest way to keep a store of heat comfortable, by dynamic programming forwards in time. Paths that hold about
// as much heat compete, and the winner keeps its exact temperature, so no rounding builds up over the steps.
import { HOUR_MS } from '../../../common/time';
import type { PriceView } from '../../logic/plan/price-view';
import type { PricedSteps } from './steps';

/** Energy that is early or late against the announcement counts for about this long, since the need changes too. */
const PULL_FADES_HOURS = 6;
/** A change that is due within this time counts as allowed now. */
const SLACK_HOURS = 0.05;

export interface HeatState {
  celsius: number;
  /** A slower part of the store, such as a building's walls. */
  massC: number;
}

/** What one step does. `advance` fills it in, to spare an object for each of thousands of moves. */
export interface Move extends HeatState {
  kwh: number;
  cost: number;
  /** The electricity that the stored heat stands for. */
  storedKwh: number;
}

export interface HeatTask {
  priced: PricedSteps;
  start: HeatState & { choice: number; keptHours: number };
  /** For each choice, how long it must be kept. */
  leastHours: readonly number[];
  /** The range of `storedKwh` that matters, and the number of classes into which it is cut. */
  stored: { fromKwh: number; toKwh: number; classes: number };
  /** What a stored kWh counts for in a step, between paths of one class. */
  worthAt(step: number): number;
  /** And after the last step. */
  endWorth: number;
  /** False where the choice is not open. `lastChoice` is -1 while the present one must be kept. */
  advance(move: Move, step: number, choice: number, lastChoice: number): boolean;
}

export interface PathStep {
  choice: number;
  /** At the step's end. */
  celsius: number;
  kwh: number;
}

interface Path extends PathStep, HeatState {
  cost: number;
  storedKwh: number;
  /** The cost, less what its heat is worth. */
  score: number;
  keptHours: number;
  aheadKwh: number;
  before: Path | undefined;
}

export function cheapestPath({ pull }: PriceView, task: HeatTask): PathStep[] {
  const { priced, start, leastHours, stored, advance } = task;
  const choices = leastHours.length;
  const classesPerKwh = stored.classes / Math.max(1e-6, stored.toKwh - stored.fromKwh);
  const move: Move = { celsius: 0, massC: 0, kwh: 0, cost: 0, storedKwh: 0 };
  const { choice, celsius, massC, keptHours } = start;
  let paths: (Path | undefined)[] = [
    { choice, celsius, massC, kwh: 0, cost: 0, storedKwh: 0, score: 0, keptHours, aheadKwh: 0, before: undefined },
  ];
  for (const [step, { startMs, endMs }] of priced.steps.entries()) {
    const hours = (endMs - startMs) / HOUR_MS;
    const announcedKwh = (pull?.announcedKwAt(startMs) ?? 0) * hours;
    const pullCost = (pull?.costPerKwh2 ?? 0) * hours;
    const worth = task.worthAt(step);
    const next = new Array<Path | undefined>(stored.classes * choices).fill(undefined);
    for (const before of paths) {
      if (!before) continue;
      const isFree = before.keptHours + SLACK_HOURS >= (leastHours[before.choice] as number);
      for (let choice = 0; choice < choices; choice++) {
        if (choice !== before.choice && !isFree) continue;
        move.celsius = before.celsius;
        move.massC = before.massC;
        if (!advance(move, step, choice, isFree ? before.choice : -1)) continue;
        const { celsius, massC, kwh, storedKwh } = move;
        const aheadKwh = before.aheadKwh * (1 - hours / PULL_FADES_HOURS) + kwh - announcedKwh;
        const cost = before.cost + move.cost + pullCost * aheadKwh * aheadKwh;
        const score = cost - worth * storedKwh;
        const level = Math.max(
          0,
          Math.min(stored.classes - 1, Math.floor((storedKwh - stored.fromKwh) * classesPerKwh)),
        );
        const rival = next[level * choices + choice];
        if (rival && rival.score <= score) continue;
        const keptHours = hours + (choice === before.choice ? before.keptHours : 0);
        next[level * choices + choice] = {
          choice,
          celsius,
          massC,
          kwh,
          cost,
          storedKwh,
          score,
          keptHours,
          aheadKwh,
          before,
        };
      }
    }
    paths = next;
  }
  const total = (path: Path): number => path.cost - task.endWorth * path.storedKwh;
  let path = paths.reduce((best, one) => (one && (!best || total(one) < total(best)) ? one : best), undefined);
  const found: PathStep[] = [];
  for (; path?.before; path = path.before) found.push(path);
  return found.reverse();
}
