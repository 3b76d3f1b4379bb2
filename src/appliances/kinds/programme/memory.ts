import { z } from 'zod';
import type { Appliance, KindMemory } from '../../logic/kind';
import { type ApplianceMemory, requestSchema } from '../../logic/memory';
import type { Profile } from './profile';
import type { ProgrammeSpec } from './spec';

const time = z.number();
const measuredCycle = z.object({ binsKwh: z.array(z.number()), peakKw: z.number(), longestPauseMs: z.number() });

const CYCLE_CAUSES = ['cycle', 'by-hand', 'already-running', 'left-to-finish', 'not-held'] as const;

const programme = z.object({
  /** Time spent above the start threshold, which drains while it is below. */
  activeMs: time,
  /** How long it must still be quiet before a start is surely not the middle of a cycle. */
  unsureMs: time,
  /** A cycle was broken off, so the next start until then is the rest of it. */
  letRunUntilMs: time,
  isLoadHandled: z.boolean(),
  /** It was heating already when its last start was seen. */
  heatsAtOnce: z.boolean().optional(),
  waiting: requestSchema
    .extend({ heldAtMs: time.optional(), startMark: z.string().optional(), isRushed: z.boolean() })
    .optional(),
  running: measuredCycle
    .extend({
      request: requestSchema.optional(),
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

type ProgrammeState = z.infer<typeof programme>;
export type Waiting = NonNullable<ProgrammeState['waiting']>;
export type Cycle = NonNullable<ProgrammeState['running']>;

export interface Programme extends Appliance {
  spec: ProgrammeSpec;
  memory: ApplianceMemory & { programme: ProgrammeState };
  /** Worked out from its measured cycles. */
  profile?: Profile;
}

export const programmeMemory: KindMemory<Programme> = {
  sections: { programme },
  // The first quiet reading clears an `unsureMs` of 1.
  create: () => ({ programme: { activeMs: 0, unsureMs: 1, letRunUntilMs: 0, isLoadHandled: false, cycles: [] } }),
  signature: ({ programme: { waiting, running, isLoadHandled } }) => [
    waiting?.deadlineMs,
    waiting?.isRushed,
    running?.startedAtMs,
    running?.lastActiveMs === undefined,
    isLoadHandled,
  ],
  followClockBack({ programme: { waiting, ended } }, { nowMs, past }) {
    if (waiting && waiting.openedAtMs > nowMs)
      Object.assign(waiting, { openedAtMs: past(waiting.openedAtMs), ruleKey: '' });
    if (waiting?.heldAtMs !== undefined) waiting.heldAtMs = past(waiting.heldAtMs);
    if (ended) ended.atMs = past(ended.atMs);
  },
};
