import { z } from 'zod';
import type { Slot } from '../../../common/time';
import type { Appliance, KindMemory } from '../../logic/kind';
import { type ApplianceMemory, requestSchema } from '../../logic/memory';
import type { FlexibleSpec } from './spec';

const time = z.number();

const RUSH_CAUSES = ['run-now', 'late', 'longest-hold', 'full-heat-up'] as const;

const job = requestSchema.extend({
  ranMs: time,
  drawnKwh: z.number(),
  starts: z.number(),
  isSatisfied: z.boolean(),
  /** It counts as satisfied only until then. */
  secondTryMs: time.optional(),
  isFullHeatUp: z.boolean(),
  /** The part of `ranMs` and `drawnKwh` that no reading has borne out yet. */
  assumed: z.object({ ranMs: time, kwh: z.number() }).optional(),
  /** What it has drawn while it was offered full power. */
  atFull: z.object({ kwh: z.number(), hours: z.number() }).optional(),
});

const flexible = z.object({
  job: job.optional(),
  /** From before the clock was set back, in case it leaps forward again. */
  shelvedJob: job.optional(),
  /** Running time that is owed at once. */
  rush: z.object({ cause: z.enum(RUSH_CAUSES), leftMs: time }).optional(),
  /** A person's own choice. Without an end it lasts until they undo it. */
  override: z
    .object({ isOn: z.boolean(), sinceMs: time, untilMs: time.optional(), kw: z.number().optional() })
    .optional(),
  /** How long it has been on without drawing. */
  idleMs: time,
  /** When its sensor last showed it working. */
  drewAtMs: time.optional(),
  /** Setpoints of ours that it has not shown yet, oldest first. */
  unshown: z.array(z.object({ kw: z.number(), atMs: time })).optional(),
  /** When the power limit last turned it down. */
  cutAtMs: time.optional(),
  isBelowFloor: z.boolean(),
  floorSeenAtMs: time,
  poweredAtMs: time,
  heatedFullyAtMs: time,
  /** What it really draws at full power. */
  fullKw: z.number().optional(),
});

export type Job = z.infer<typeof job>;

export interface Flexible extends Appliance {
  spec: FlexibleSpec;
  memory: ApplianceMemory & { flexible: z.infer<typeof flexible> };
  /** What this run takes in all, where a sensor tells that in place of the settings. */
  needKwh?: number;
  /** It still owes part of a run whose deadline has passed. */
  isMakingUp?: boolean;
  /** No reading shows yet what it draws. */
  isDrawAssumed?: boolean;
  /** The run for which a control that shows no state has been told what we want. */
  toldJob?: Job;
  /** Its allowed hours, worked out for this span. */
  allowed?: Slot & { windows: Slot[] };
  /** Since when the surplus has been enough, or too little. */
  surplus?: { isEnough: boolean; sinceMs: number };
}

export const flexibleMemory: KindMemory<Flexible> = {
  sections: { flexible },
  create: (nowMs) => ({
    flexible: { idleMs: 0, isBelowFloor: false, floorSeenAtMs: nowMs, poweredAtMs: nowMs, heatedFullyAtMs: nowMs },
  }),
  signature: ({ flexible: { job, rush, override } }) => [job?.deadlineMs, rush?.cause, override?.sinceMs],
  followClockBack({ flexible }, { nowMs, leapMs, past }) {
    // Nobody knows yet which of the two times is right. One run too many is the safe mistake.
    if (flexible.job && flexible.job.openedAtMs > nowMs) {
      flexible.shelvedJob ??= flexible.job;
      flexible.job = undefined;
    }
    const { override } = flexible;
    if (override && override.sinceMs > nowMs) {
      override.sinceMs -= leapMs;
      if (override.untilMs !== undefined) override.untilMs -= leapMs;
    }
    Object.assign(flexible, { drewAtMs: undefined, unshown: undefined, cutAtMs: undefined });
    for (const key of ['floorSeenAtMs', 'poweredAtMs', 'heatedFullyAtMs'] as const) flexible[key] = past(flexible[key]);
  },
};

/** A computer without a clock battery starts in the past, and leaps to the true time once it is online. */
export function settleShelvedJob({ flexible }: Flexible['memory'], nowMs: number, hasLeapt: boolean): void {
  const { shelvedJob } = flexible;
  if (!shelvedJob || nowMs < shelvedJob.openedAtMs) return;
  flexible.shelvedJob = undefined;
  if (!hasLeapt) return;
  flexible.job = shelvedJob;
  if (flexible.rush?.cause === 'late') flexible.rush = undefined;
}
