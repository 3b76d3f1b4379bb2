// An appliance as a physical thing: it takes the power that it is offered, and knows nothing of who offers it.
import { nextTimeOfDay } from '../../appliances/logic/deadline';
import { HOUR_MS, hoursOf, MINUTE_MS, type Slot } from '../../common/time';
import { MODELS, minuteOf, type ScenarioAppliance, type Stage } from './appliances';

const NEGLIGIBLE_KWH = 1e-6;
/** A job that lacks less than this share of its energy counts as done. */
const LATE_SHARE = 0.01;

export interface Job extends Slot {
  leftKwh: number;
  /** How long it has drawn power. */
  ranMs: number;
}

export interface Load {
  appliance: ScenarioAppliance;
  /** From when it appears until it is due. */
  job: Job | undefined;
  /** Constant until the next `supply`. */
  kw: number;
  /** Counted as each job falls due. */
  totals: { jobs: number; lateJobs: number; unmetKwh: number };
  /** What it would draw with no limit. */
  wantedKw(): number;
  supply(mostKw: number): void;
  /** The span must not reach past `nextChangeMs`. */
  advance(span: Slot): void;
  nextChangeMs(nowMs: number): number;
}

/** The daily windows that lie wholly within the period. */
export function jobWindows({ from, readyBy }: ScenarioAppliance, period: Slot, timeZone: string): Slot[] {
  const windows: Slot[] = [];
  for (let afterMs = period.startMs - 1; ; ) {
    const startMs = nextTimeOfDay(minuteOf(from), afterMs, timeZone);
    const endMs = nextTimeOfDay(minuteOf(readyBy), startMs, timeZone);
    if (endMs > period.endMs) return windows;
    windows.push({ startMs, endMs });
    afterMs = endMs - 1;
  }
}

function stageAt(stages: readonly Stage[], ranMs: number): { kw: number; leftMs: number } | undefined {
  let endMs = 0;
  for (const [minutes, kw] of stages) {
    endMs += minutes * MINUTE_MS;
    if (ranMs < endMs) return { kw, leftMs: endMs - ranMs };
  }
  return undefined;
}

export function createLoad(appliance: ScenarioAppliance, period: Slot, timeZone: string): Load {
  const { stages, runsOn } = MODELS[appliance.preset];
  const coming = jobWindows(appliance, period, timeZone).reverse();

  function close({ leftKwh }: Job): void {
    load.totals.jobs++;
    load.totals.unmetKwh += leftKwh;
    if (leftKwh > (stages ? 0 : LATE_SHARE * appliance.energyKwh)) load.totals.lateJobs++;
    load.job = undefined;
  }

  const load: Load = {
    appliance,
    job: undefined,
    kw: 0,
    totals: { jobs: 0, lateJobs: 0, unmetKwh: 0 },
    wantedKw() {
      const { job } = load;
      if (!job) return 0;
      if (stages) return stageAt(stages, job.ranMs)?.kw ?? 0;
      return runsOn || job.leftKwh > 0 ? appliance.powerKw : 0;
    },
    supply(mostKw) {
      load.kw = Math.min(mostKw, load.wantedKw());
    },
    advance(span) {
      const { job, kw } = load;
      if (job && kw > 0) {
        const leftKwh = job.leftKwh - kw * hoursOf(span);
        job.leftKwh = leftKwh > NEGLIGIBLE_KWH ? leftKwh : 0;
        job.ranMs += span.endMs - span.startMs;
      }
      if (job && span.endMs >= job.endMs) close(job);
      if (span.endMs >= (coming.at(-1)?.startMs ?? Number.POSITIVE_INFINITY))
        load.job = { ...(coming.pop() as Slot), leftKwh: appliance.energyKwh, ranMs: 0 };
    },
    nextChangeMs(nowMs) {
      const { job, kw } = load;
      if (!job) return coming.at(-1)?.startMs ?? Number.POSITIVE_INFINITY;
      if (kw === 0 || job.leftKwh === 0) return job.endMs;
      const leftMs = (stages && stageAt(stages, job.ranMs)?.leftMs) ?? Math.ceil((HOUR_MS * job.leftKwh) / kw);
      return Math.min(job.endMs, nowMs + leftMs);
    },
  };
  return load;
}
