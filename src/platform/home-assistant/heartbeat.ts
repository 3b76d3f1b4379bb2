import { because, type Problem, type Reason, warning } from '../../common/explanation';
import { objectIdOf } from './entity-ids';
import { ensureHelper, HelperError, titleOf, whyUnusable } from './helpers';
import type { WebSocketApi } from './link';

export interface HeartbeatSettings {
  entityId: string;
  /** How long after the last beat the timer runs out. */
  seconds: number;
}

export interface Heartbeat {
  beat(): Promise<void>;
  problem(): Problem | undefined;
}

/** One foreign start may be a person trying the timer. */
const FOREIGN_STARTS_WHEN_SHARED = 2;

export function createHeartbeat(link: WebSocketApi, { entityId, seconds }: HeartbeatSettings): Heartbeat {
  let failure: Reason | undefined;
  let foreignStarts = 0;
  let ownContextId: string | undefined;

  async function renew(): Promise<void> {
    await ensureHelper(link, entityId, titleOf(objectIdOf(entityId)), { icon: 'mdi:heart-pulse' });
    const before = link.state(entityId);
    const isForeign = ownContextId !== undefined && before?.state === 'active' && before.context.id !== ownContextId;
    foreignStarts = isForeign ? foreignStarts + 1 : 0;
    ownContextId = undefined;
    await link.callAction({ action: 'timer.start', entityId, data: { duration: Math.round(seconds) } });
    // An action on an unavailable entity succeeds too.
    const after = link.state(entityId);
    if (after?.state !== 'active') throw new HelperError(because('watchdog/not-active', { state: after?.state }));
    ownContextId = after.context.id;
  }

  return {
    async beat() {
      failure = await renew().then(
        () => undefined,
        (error) => (link.isReady() ? whyUnusable(error) : undefined),
      );
    },
    problem() {
      if (failure && 'key' in failure) return warning('watchdog/no-heartbeat', { entityId, why: failure });
      return foreignStarts >= FOREIGN_STARTS_WHEN_SHARED
        ? warning('watchdog/shared-heartbeat', { entityId })
        : undefined;
    },
  };
}
