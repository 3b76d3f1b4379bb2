// What an appliance must still know after a restart.
import { z } from 'zod';

const time = z.number();
const measuredCycle = z.object({ binsKwh: z.array(z.number()), peakKw: z.number(), longestPauseMs: z.number() });
const deadlineRule = z.object({ withinMs: time.optional(), minuteOfDay: time.optional(), atMs: time.optional() });

const plug = z.object({
  /** As last seen. */
  isOn: z.boolean().optional(),
  changedAtMs: time,
  /** It is off because of us, so it is ours to switch on. */
  isHeld: z.boolean(),
  /** It has been out of sight since then. */
  isUnseen: z.boolean(),
  /** Our command that it has not confirmed yet. */
  pending: z.object({ isOn: z.boolean(), firstSentMs: time, lastSentMs: time }).optional(),
});

/** One run that has been asked for. */
const request = z.object({
  openedAtMs: time,
  deadlineMs: time,
  /** The rule that the deadline came from, to notice when it changes. */
  ruleKey: z.string(),
  hasWaited: z.boolean(),
  /** Per kWh, had it run at once. */
  atOncePrice: z.number().optional(),
});

const CYCLE_CAUSES = ['cycle', 'by-hand', 'already-running', 'left-to-finish', 'not-held'] as const;

const programme = z.object({
  /** Time spent above the start threshold, which drains while it is below. */
  activeMs: time,
  /** How long it must still be quiet before a start is surely not the middle of a cycle. */
  unsureMs: time,
  /** A cycle was broken off, so the next start until then is the rest of it. */
  letRunUntilMs: time,
  isLoadHandled: z.boolean(),
  waiting: request
    .extend({ heldAtMs: time.optional(), startMark: z.string().optional(), isRushed: z.boolean() })
    .optional(),
  running: measuredCycle
    .extend({
      request: request.optional(),
      cause: z.enum(CYCLE_CAUSES),
      startedAtMs: time,
      lastActiveMs: time.optional(),
      quietMs: time,
      /** Seen from its start with no gap, and so fit to learn from. */
      isWhole: z.boolean(),
    })
    .optional(),
  ended: z.object({ atMs: time, hasRun: z.boolean() }).optional(),
  cycles: z.array(measuredCycle),
});

const RUSH_CAUSES = ['run-now', 'late', 'longest-hold', 'full-heat-up'] as const;

const job = request.extend({
  ranMs: time,
  drawnKwh: z.number(),
  starts: z.number(),
  isSatisfied: z.boolean(),
  /** It counts as satisfied only until then. */
  secondTryMs: time.optional(),
  isFullHeatUp: z.boolean(),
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
  setpoint: z.object({ kw: z.number(), sentAtMs: time, isConfirmed: z.boolean() }).optional(),
  /** How long it has been on without drawing. */
  idleMs: time,
  isBelowFloor: z.boolean(),
  floorSeenAtMs: time,
  poweredAtMs: time,
  heatedFullyAtMs: time,
  /** What it really draws at full power. */
  fullKw: z.number().optional(),
});

export const memorySchema = z.object({
  seenAtMs: time,
  /** Its power sensor at that time. */
  powerKw: z.number().optional(),
  plug,
  programme,
  flexible,
  isPaused: z.boolean(),
  skipUntilMs: time,
  /** What came by message. */
  told: z.object({
    deadline: deadlineRule.optional(),
    isPresent: z.boolean().optional(),
    needKwh: z.number().optional(),
  }),
  /** What its entities last said, which holds while they cannot be read. */
  lastRead: z.object({ deadline: deadlineRule.optional(), isPresent: z.boolean().optional() }),
  tally: z.object({
    deferredKwh: z.number(),
    saved: z.number(),
    today: z.object({ endMs: time, saved: z.number() }),
    month: z.object({ endMs: time, saved: z.number() }),
    runs: z.array(z.object({ startMs: time, endMs: time })),
  }),
});

export type Memory = z.infer<typeof memorySchema>;
export type Plug = Memory['plug'];
export type RunRequest = z.infer<typeof request>;
export type Job = NonNullable<Memory['flexible']['job']>;
export type Waiting = NonNullable<Memory['programme']['waiting']>;
export type Cycle = NonNullable<Memory['programme']['running']>;

export function createMemory(nowMs: number): Memory {
  return {
    seenAtMs: nowMs,
    plug: { changedAtMs: 0, isHeld: false, isUnseen: true },
    // Any quiet reading settles a doubt this small.
    programme: { activeMs: 0, unsureMs: 1, letRunUntilMs: 0, isLoadHandled: false, cycles: [] },
    flexible: { idleMs: 0, isBelowFloor: false, floorSeenAtMs: nowMs, poweredAtMs: nowMs, heatedFullyAtMs: nowMs },
    isPaused: false,
    skipUntilMs: 0,
    told: {},
    lastRead: {},
    tally: { deferredKwh: 0, saved: 0, today: { endMs: 0, saved: 0 }, month: { endMs: 0, saved: 0 }, runs: [] },
  };
}
