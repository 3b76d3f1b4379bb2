import type { Slot } from '../../common/time';

/** `unreceived`: the site's meter saw nobody use it. `over-limit`: more than the member's own limit lets through. */
export const DOUBT_CAUSES = ['unreceived', 'over-limit'] as const;
export type DoubtCause = (typeof DOUBT_CAUSES)[number];

/** What the coordinator's owner decided, and when. */
export interface Signed {
  note: string;
  atMs: number;
}

/**
 * Marks an entry that changes one home's energy after it was booked. Its amounts are differences in the usual
 * columns, so every sum over entries holds without knowing the kinds.
 */
export type Adjustment = { homeId: string } & (
  | /** Takes doubtful export out of a slot, or puts it back when the doubt is gone. */
  { kind: 'withheld'; cause: DoubtCause }
  /** These two decide on all that was withheld from the home until then. */
  | ({ kind: 'released' | 'rejected'; exportWh: number; micros: number } & Signed)
  | ({ kind: 'meter-reading'; period: Slot } & Signed)
);
