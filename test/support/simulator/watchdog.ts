// What the blueprint and the adapter do in real time, on the simulated clock. Their own tests use the real ones.

import { MINUTE_MS } from '../../../src/common/time';
import { releaseCall } from '../../../src/platform/home-assistant/entity-ids';
import type { House } from '../../../src/simulation/stand-in/types';

const HEARTBEAT_MS = 3 * MINUTE_MS;
const UNCLAIMED_MS = 10 * MINUTE_MS;

export function addSimulatedWatchdog(house: House, isRunning: () => boolean) {
  const { clock } = house;
  let cancelRunOut: (() => void) | undefined;

  function runOut(): void {
    void house.runWatchdog();
  }

  /** Call it whenever the heartbeat may have stopped or resumed. */
  function look(): void {
    if (!isRunning() || !house.isOnline()) cancelRunOut ??= clock.after(HEARTBEAT_MS, runOut);
    else {
      cancelRunOut?.();
      cancelRunOut = undefined;
    }
  }

  function connect() {
    const connection = house.connect();
    const claimed = new Set<string>();
    clock.after(0, look);
    clock.after(UNCLAIMED_MS, async () => {
      for (const entityId of connection.isReady() ? house.held() : []) {
        if (claimed.has(entityId)) continue;
        await house.runAction(releaseCall(entityId));
        await connection.markHeld(entityId, false);
      }
    });
    return {
      ...connection,
      markHeld(entityId, isHeld) {
        claimed.add(entityId);
        return connection.markHeld(entityId, isHeld);
      },
    };
  }

  house.onOnlineChange(look);
  return { look, connect };
}
