import { setTimeout as sleep } from 'node:timers/promises';
import { failure, type Problem } from '../../common/explanation';
import type { Endpoint } from './endpoint';
import { isAnswering, logIn, TOKEN_REFUSED } from './log-in';
import { cannotConnect } from './problems';
import { openSession, type Session } from './session';
import type { Timing } from './timing';

export interface SessionUser {
  /** Resolves when the session is of no more use. */
  use(session: Session): Promise<void>;
  report(problem: Problem): void;
}

/** Opens one session after another until `signal` aborts, and then rejects. */
export async function keepConnected(
  endpoint: Endpoint,
  timing: Timing,
  signal: AbortSignal,
  user: SessionUser,
): Promise<never> {
  const pause = (delayMs: number): Promise<void> => sleep(delayMs, undefined, { signal });
  let failures = 0;
  let refusals = 0;

  /** Home Assistant counts failed logins until it restarts, however far apart they are. */
  async function untilAnotherLoginIsSafe(): Promise<void> {
    const delayMs = timing.refusedRetriesMs[refusals++];
    if (delayMs !== undefined) return pause(delayMs);
    // Only a change shows a restart: behind some proxies it never seems to answer.
    for (const awaited of [true, false]) {
      while ((await isAnswering(endpoint, timing.loginMs)) !== awaited) await pause(timing.longestRetryMs);
    }
  }

  for (;;) {
    const outcome = await logIn(endpoint, timing.loginMs, signal);
    if (typeof outcome === 'string') {
      signal.throwIfAborted();
      const isRefused = outcome === TOKEN_REFUSED;
      const { address } = endpoint;
      user.report(
        isRefused ? failure('ha/home-assistant-token/refused', { address }) : cannotConnect(address, outcome),
      );
      if (isRefused && endpoint.mayBan) await untilAnotherLoginIsSafe();
    } else {
      const session = openSession(outcome, endpoint.token, timing);
      const openedMs = performance.now();
      signal.addEventListener('abort', session.end);
      if (!signal.aborted) await user.use(session);
      signal.removeEventListener('abort', session.end);
      session.end();
      refusals = 0;
      if (performance.now() - openedMs > timing.longestRetryMs) failures = 0;
    }
    await pause(Math.min(timing.firstRetryMs * 2 ** failures++, timing.longestRetryMs));
  }
}
