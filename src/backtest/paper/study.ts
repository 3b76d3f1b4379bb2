// Section VI: the comparison of methods on every seed, and the sweeps on the first.
import type { OnProgress } from '../backtest';
import { type CostBound, costBoundOf, type DelayBound, delayBoundOf, type LevelBound, levelBoundOf } from './bounds';
import { type Figures, figuresByType, figuresOf, type Summary, summaryOver } from './figures';
import { METHOD_NAMES, METHODS, type Method, type MethodName } from './methods';
import { PUBLISHED, type Published } from './published';
import {
  ASSUMED_TARIFFS,
  type Community,
  communityOf,
  HOME_TYPES,
  type HomeType,
  PAPER_TUNING,
  SEASONS,
  type Season,
  type Tuning,
} from './setting';
import { type Run, simulate } from './simulate';

/** Figures 2 to 4, each with the other settings that the paper names for it. */
const SWEEPS = {
  capacityKwh: { values: [40, 55, 70, 100], others: { impatiencePerSlotKwh: 'mean', initialImpatienceKwh: 0 } },
  impatiencePerSlotKwh: { values: [0.05, 0.1, 0.25, 0.5], others: { initialImpatienceKwh: 0 } },
  initialImpatienceKwh: { values: [0, 25, 45, 75], others: {} },
} satisfies Record<keyof Tuning, { values: number[]; others: Partial<Tuning> }>;

/** (30) is claimed for every size, so it is also tried on a battery that one day's surplus can fill. */
const UNGUARDED_CAPACITIES_KWH = [20, PAPER_TUNING.capacityKwh];

const LOBSC_METHODS = ['distributed', 'centralised'] as const;

export interface StudySize {
  seeds: number;
  days: number;
}

export interface SweepPoint extends Figures {
  value: number;
}

export interface SeasonResult {
  season: Season;
  assumedTariff: (typeof ASSUMED_TARIFFS)[Season];
  /** V (28). */
  costWeight: number;
  methods: Record<MethodName, Summary>;
  types: Record<(typeof LOBSC_METHODS)[number], Record<HomeType, Summary>>;
  sweeps: Record<keyof Tuning, SweepPoint[]>;
  bounds: { delay: DelayBound; level: LevelBound[]; cost: CostBound[] };
}

export interface Study extends StudySize {
  tuning: Tuning;
  paper: Published;
  seasons: SeasonResult[];
}

type Play = (community: Community, method: Method, changes?: Partial<Tuning>) => Run;
type Runs = Record<MethodName, Run>;

function recordOf<Key extends string, Value>(keys: readonly Key[], resultOf: (key: Key) => Value): Record<Key, Value> {
  return Object.fromEntries(keys.map((key) => [key, resultOf(key)])) as Record<Key, Value>;
}

function sweepsOf(baseline: Run, play: Play): SeasonResult['sweeps'] {
  return recordOf(Object.keys(SWEEPS) as (keyof Tuning)[], (setting) =>
    SWEEPS[setting].values.map((value) => {
      const run = play(baseline.community, METHODS.distributed, { ...SWEEPS[setting].others, [setting]: value });
      return { value, ...figuresOf(run, baseline) };
    }),
  );
}

function studySeason(season: Season, { seeds, days }: StudySize, play: Play): SeasonResult {
  const bySeed = Array.from({ length: seeds }, (_, index): Runs => {
    const community = communityOf(season, index + 1, days);
    return recordOf(METHOD_NAMES, (name) => play(community, METHODS[name]));
  });
  const { noBattery: baseline } = bySeed[0] as Runs;
  const lobscRuns = bySeed.flatMap((runs) => LOBSC_METHODS.map((name) => runs[name]));
  const unguarded = UNGUARDED_CAPACITIES_KWH.map((capacityKwh) =>
    play(baseline.community, { ...METHODS.distributed, trustsBound: true }, { capacityKwh }),
  );
  return {
    season,
    assumedTariff: ASSUMED_TARIFFS[season],
    costWeight: baseline.rule.costWeight,
    methods: recordOf(METHOD_NAMES, (name) => summaryOver(bySeed.map((runs) => figuresOf(runs[name], runs.noBattery)))),
    types: recordOf(LOBSC_METHODS, (name) => {
      const byType = bySeed.map((runs) => figuresByType(runs[name], runs.noBattery));
      return recordOf(HOME_TYPES, (type) => summaryOver(byType.map((figures) => figures[type])));
    }),
    sweeps: sweepsOf(baseline, play),
    bounds: {
      delay: delayBoundOf(lobscRuns),
      level: unguarded.map(levelBoundOf),
      cost: lobscRuns.map(costBoundOf),
    },
  };
}

export function runStudy(size: StudySize, onProgress: OnProgress): Study {
  const sweptCount = Object.values(SWEEPS).flatMap(({ values }) => values).length;
  const runCount = SEASONS.length * (size.seeds * METHOD_NAMES.length + UNGUARDED_CAPACITIES_KWH.length + sweptCount);
  let doneCount = 0;
  const play: Play = (community, method, changes) => {
    const run = simulate(community, method, { ...PAPER_TUNING, ...changes });
    onProgress(++doneCount / runCount);
    return run;
  };
  const seasons = SEASONS.map((season) => studySeason(season, size, play));
  return { ...size, tuning: PAPER_TUNING, paper: PUBLISHED, seasons };
}
