// What an appliance of any kind must still know after a restart. Each kind adds a section of its own.
import { z } from 'zod';

const time = z.number();
const deadlineRule = z.object({ withinMs: time.optional(), minuteOfDay: time.optional(), atMs: time.optional() });

const plug = z.object({
  /** As last seen. */
  isOn: z.boolean().optional(),
  changedAtMs: time,
  /** It is off because of us, so it is ours to switch on. */
  isHeld: z.boolean(),
  /** Its switch has not been readable since then. */
  isUnseen: z.boolean(),
  /** Our command that it has not confirmed yet. */
  pending: z
    .object({ isOn: z.boolean(), firstSentMs: time, lastSentMs: time, isOverdue: z.boolean().optional() })
    .optional(),
  /** `isOn` is what we told it, since it is slow to report: see slow-switch.ts. */
  assumed: z.object({ sinceMs: time, lastSentMs: time, isShownOn: z.boolean(), isEchoed: z.boolean() }).optional(),
  quickConfirmations: z.number().optional(),
  /** For a control with modes: the one that it shows, the owner's, and the last that we chose. */
  mode: z
    .object({
      seen: z.string().optional(),
      owners: z.string().optional(),
      sent: z.object({ mode: z.string(), atMs: time }).optional(),
    })
    .optional(),
});

const targetValue = z.union([z.number(), z.string()]);

/** A thermostat's target: see target.ts. */
const target = z.object({
  owners: targetValue,
  seen: targetValue,
  isUnseen: z.boolean().optional(),
  /** Our last command, what it showed before that, and those of our commands that it has not shown yet. */
  sent: z
    .object({ value: targetValue, before: targetValue, unshown: z.array(targetValue), firstMs: time, lastMs: time })
    .optional(),
});

/** One run that has been asked for. */
export const requestSchema = z.object({
  openedAtMs: time,
  deadlineMs: time,
  /** The rule that the deadline came from, to notice when it changes. */
  ruleKey: z.string(),
  timeZone: z.string().optional(),
  hasWaited: z.boolean(),
  /** Per kWh, had it run at once. */
  atOncePrice: z.number().optional(),
});

/** What was asked for, and what it took. */
const pastRequest = z.object({ openedAtMs: time, deadlineMs: time, kwh: z.number() });

export const memorySchema = z.object({
  seenAtMs: time,
  /** Its power sensor at that time. */
  powerKw: z.number().optional(),
  /** How long that sensor lately took to show a switching, and the gaps between its reports. */
  powerAnswersMs: z.array(time).optional(),
  powerGapsMs: z.array(time).optional(),
  plug,
  /** The current or power that we have set. */
  setpoint: z.object({ kw: z.number(), sentAtMs: time, isConfirmed: z.boolean() }).optional(),
  target: target.optional(),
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
    requests: z.array(pastRequest).optional(),
  }),
});

export type ApplianceMemory = z.infer<typeof memorySchema>;
export type Plug = ApplianceMemory['plug'];
export type PastRequest = z.infer<typeof pastRequest>;
export type RunRequest = z.infer<typeof requestSchema>;

export function createMemory(nowMs: number): ApplianceMemory {
  return {
    seenAtMs: nowMs,
    plug: { changedAtMs: 0, isHeld: false, isUnseen: true },
    isPaused: false,
    skipUntilMs: 0,
    told: {},
    lastRead: {},
    tally: { deferredKwh: 0, saved: 0, today: { endMs: 0, saved: 0 }, month: { endMs: 0, saved: 0 }, runs: [] },
  };
}

/** Its hold was released after its node had gone. */
export function noteReleased({ plug }: ApplianceMemory, nowMs: number): void {
  Object.assign(plug, {
    isOn: true,
    isHeld: false,
    pending: undefined,
    assumed: undefined,
    mode: undefined,
    changedAtMs: nowMs,
  });
}

export function forgetTarget(memory: ApplianceMemory): void {
  memory.target = undefined;
}

export function forgetSetpoint(memory: ApplianceMemory): void {
  memory.setpoint = undefined;
}
