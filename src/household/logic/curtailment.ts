// What to do about an inverter's export limit that we have lowered.
import { isSameValue } from '../../battery/logic/entity-values';
import { MINUTE_MS, SECOND_MS } from '../../common/time';

const RETRY_MS = 90 * SECOND_MS;
const LONGEST_RETRY_MS = 60 * MINUTE_MS;
const MOST_TRIES = 3;
/** A cloud integration may take this long to show a write. */
const READ_BACK_MS = 12 * MINUTE_MS;
/** An inverter may raise our value to a minimum of its own, up to this part of the owner's. */
const ROUNDING_SHARE = 0.1;

export interface LoweredLimit {
  entityId: string;
  ownerValue: number;
  value: number;
}

/** How far lowering, or else restoring, has come. */
export interface Progress {
  isRestoring: boolean;
  /** Our value has read back. Until then, the owner's may be an old reading. */
  wasShown: boolean;
  tries: number;
  sentAtMs: number;
}

/**
 * `rounded`: what is shown is our value. `changed`: a person has chosen another, which stands. `undone`: someone has
 * put the owner's back. `refused`: ours never read back.
 */
export type CurtailmentStep = 'wait' | 'write' | 'shown' | 'rounded' | 'restored' | 'changed' | 'undone' | 'refused';

export function nextStep(
  { entityId, ownerValue, value }: LoweredLimit,
  { isRestoring, wasShown, tries, sentAtMs }: Progress,
  shown: number,
  nowMs: number,
): CurtailmentStep {
  const sinceMs = Math.abs(nowMs - sentAtMs);
  const isDue = tries === 0 || sinceMs >= Math.min(LONGEST_RETRY_MS, RETRY_MS * 2 ** (tries - 1));
  if (isSameValue(shown, value, entityId)) return !wasShown ? 'shown' : isRestoring && isDue ? 'write' : 'wait';
  if (!isSameValue(shown, ownerValue, entityId)) {
    const isAnswer = sinceMs < READ_BACK_MS && !isRestoring && shown > value && shown <= ROUNDING_SHARE * ownerValue;
    return isAnswer ? 'rounded' : 'changed';
  }
  if (isRestoring) return tries === 0 ? 'write' : wasShown || sinceMs >= READ_BACK_MS ? 'restored' : 'wait';
  if (wasShown) return 'undone';
  if (tries < MOST_TRIES) return isDue ? 'write' : 'wait';
  return sinceMs >= READ_BACK_MS ? 'refused' : 'wait';
}

export const isRestoreFailing = ({ isRestoring, tries }: Progress): boolean => isRestoring && tries > MOST_TRIES;
