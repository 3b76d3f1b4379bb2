import { MINUTE_MS, SECOND_MS } from '../../common/time';

/** All in real time, also when the services run on a fast clock. */
export const DEFAULT_TIMING = {
  /** From opening the socket to being logged in. */
  loginMs: 15 * SECOND_MS,
  pingEveryMs: 10 * SECOND_MS,
  /** For a ping or an action. */
  replyMs: 10 * SECOND_MS,
  /** For statistics and price look-ups, which may take a small computer a while. */
  slowReplyMs: MINUTE_MS,
  firstRetryMs: SECOND_MS / 2,
  longestRetryMs: 5 * SECOND_MS,
  /** Four logins in all: one fewer than the ban threshold that Home Assistant's documentation suggests. */
  refusedRetriesMs: [15 * SECOND_MS, 45 * SECOND_MS, 10 * MINUTE_MS],
  /** How long a hold from before a restart waits for its appliance to claim it. */
  unclaimedHoldMs: 10 * MINUTE_MS,
};

export type Timing = typeof DEFAULT_TIMING;
