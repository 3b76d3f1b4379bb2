// Releases the holds of appliances that no longer run: deleted or rewired while Node-RED was down, or misconfigured.
import type { HomeAssistant } from '../platform/home-assistant/home-assistant';
import type { ServiceContext } from '../platform/services/service';
import { setpointCall, switchCall } from './controls/calls';
import { APPLIANCE_FORMAT, ROLL_FORMAT, type Wiring } from './stored';

export interface Roll {
  add(wiring: Wiring): void;
  /** Releases one appliance that is on the roll and runs in no household. One at a time, to stagger them. */
  releaseStray(isHeldByOther: (entityId: string) => boolean): Promise<void>;
}

export function openRoll({ nodeId, host, homeAssistant }: ServiceContext): Roll {
  const file = host.store.open(ROLL_FORMAT, nodeId);
  let roll = file.load() ?? [];
  let isReleasing = false;
  const owedFallbacks = new Set<string>();
  const isRunning = ({ key }: Wiring): boolean =>
    host.directory.households.all().some(({ appliances }) => appliances.has(key));

  /** False while its switch is out of reach, or its current is refused. */
  async function release(connection: HomeAssistant, { key, entityId, fallback }: Wiring): Promise<boolean> {
    const own = host.store.open(APPLIANCE_FORMAT, key);
    const memory = own.load();
    if (!memory || (!memory.plug.isHeld && !memory.flexible.setpoint && !owedFallbacks.has(key))) return true;
    if (connection.state(entityId)?.state === 'unavailable') return false;
    const call = fallback && setpointCall(fallback.entityId, fallback.value, connection.state(fallback.entityId));
    // Some chargers refuse a current while they are off, which must not keep them off.
    const [{ status }] = await Promise.allSettled([call && connection.callAction(call)]);
    if (memory.plug.isHeld && entityId !== '') {
      await connection.callAction(switchCall(entityId, true));
      await connection.markHeld(entityId, false);
      Object.assign(memory.plug, { isOn: true, isHeld: false, pending: undefined, changedAtMs: host.clock.nowMs() });
      await own.save(memory);
    }
    if (status === 'rejected') {
      owedFallbacks.add(key);
      return false;
    }
    owedFallbacks.delete(key);
    memory.flexible.setpoint = undefined;
    await own.save(memory);
    return true;
  }

  return {
    add(wiring) {
      if (roll.some((known) => JSON.stringify(known) === JSON.stringify(wiring))) return;
      roll = [...roll.filter(({ key }) => key !== wiring.key), wiring];
      void file.save(roll);
    },
    async releaseStray(isHeldByOther) {
      if (isReleasing || !homeAssistant?.isReady()) return;
      const stray = roll.find((wiring) => !isRunning(wiring));
      if (!stray) return;
      isReleasing = true;
      const isDone = isHeldByOther(stray.entityId) || (await release(homeAssistant, stray).catch(() => false));
      // One that cannot be released now goes to the back, and is tried again.
      roll = [...roll.filter((wiring) => wiring !== stray), ...(isDone ? [] : [stray])];
      if (isDone) await file.save(roll);
      isReleasing = false;
    },
  };
}
