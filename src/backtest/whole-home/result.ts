import type { WordedProblem } from '../../common/explanation';
import type { SiteSeries } from '../result';
import type { ModelledPreset } from './appliances';

export interface WholeHomeSeries extends SiteSeries {
  /** The grid's bill, wear and sharing fees. A month's peak charge is in its last slot. */
  cost: Float64Array;
  /** The part of `servedKwh` that each kind of appliance took. */
  applianceKwh: Map<ModelledPreset, Float64Array>;
}

/** What the meters and the devices saw in one run, whoever steered it. */
export interface Run {
  cost: number;
  /** In the scenario's order. The bills sum to the cost. `alone` is with the same load, and no battery or neighbours. */
  homes: { id: string; alone: number; bill: number }[];
  series: WholeHomeSeries;
  jobs: number;
  lateJobs: number;
  /** What the jobs lacked when they fell due. It is in no bill. */
  unmetKwh: number;
  peakKw: number;
  /** The part of the cost that a capacity tariff charges. */
  peakCharge?: number | undefined;
  /** For how long a home's power limit or the site's import limit was passed. */
  overLimitMinutes: number;
  batteryCycles: number;
}

export interface LiveRun extends Run {
  inverterWritesPerDay: number;
  /** The first of each code that a node raised, and how often that code was raised. */
  problems: (WordedProblem & { count: number })[];
}
