// Releases the holds of appliances that no longer run: deleted or rewired while Node-RED was down, or misconfigured.
import type { HomeAssistant } from '../platform/home-assistant/home-assistant';
import type { ServiceContext } from '../platform/services/service';
import { setpointControlOf, switchControlOf } from './controls';
import type { Control } from './controls/control';
import { targetControl } from './controls/target';
import { forgetSetpoint, forgetTarget, noteReleased } from './logic/memory';
import { isModeOurs } from './logic/modes';
import { isTargetOurs, targetsOfOurs } from './logic/target';
import { APPLIANCE_FORMAT, WIRINGS_FORMAT, type Wiring } from './stored';
import { noteControl } from './watchdog-notes';

export interface OrphanedHolds {
  add(wiring: Wiring): void;
  /** Releases one appliance that was added once and now runs in no household. One at a time, to stagger them. */
  releaseOne(isHeldByOther: (entityId: string) => boolean): Promise<void>;
}

async function giveBack<Value>(
  connection: HomeAssistant,
  control: Control<Value>,
  value: Value,
  mode?: string,
): Promise<void> {
  await control.prepare?.(connection);
  const call = control.call(value, connection, mode);
  if (call) await connection.callAction(call);
  await noteControl(connection, control, undefined);
}

export function openOrphanedHolds({ nodeId, host, homeAssistant }: ServiceContext): OrphanedHolds {
  const file = host.store.open(WIRINGS_FORMAT, nodeId);
  let wirings = file.load() ?? [];
  let isReleasing = false;
  const owedFallbacks = new Set<string>();
  const isRunning = ({ key }: Wiring): boolean =>
    host.directory.households.all().some(({ appliances }) => appliances.has(key));

  /** False while the thermostat is out of reach. */
  async function restoreTarget(connection: HomeAssistant, { key, targetEntity }: Wiring): Promise<boolean> {
    if (!targetEntity) return true;
    const own = host.store.open(APPLIANCE_FORMAT, key);
    const memory = own.load();
    if (!memory?.target || !isTargetOurs(memory)) return true;
    if (connection.state(targetEntity)?.state === 'unavailable') return false;
    const control = targetControl(targetEntity);
    const { value } = control.read(connection);
    if (value === undefined || targetsOfOurs(memory).includes(value))
      await giveBack(connection, control, memory.target.owners);
    forgetTarget(memory);
    await own.save(memory);
    return true;
  }

  /** False while its switch is out of reach, or its current is refused. */
  async function release(connection: HomeAssistant, { key, entityId, switching, fallback }: Wiring): Promise<boolean> {
    const own = host.store.open(APPLIANCE_FORMAT, key);
    const memory = own.load();
    const isSwitchOurs = memory && (memory.plug.isHeld || isModeOurs(memory.plug));
    if (!memory || (!isSwitchOurs && !memory.setpoint && !owedFallbacks.has(key))) return true;
    if (connection.state(entityId)?.state === 'unavailable') return false;
    const setpoint =
      fallback && setpointControlOf({ ...fallback, unit: 'A', minimum: fallback.value, maximum: fallback.value });
    // Some chargers refuse a current while they are off, which must not keep them off.
    const [{ status }] = await Promise.allSettled([setpoint && giveBack(connection, setpoint, fallback.value)]);
    if (isSwitchOurs && entityId !== '') {
      const control = switchControlOf(entityId, switching ?? { stopEntity: '', offOption: '', onOption: '' });
      await giveBack(connection, control, true, memory.plug.mode?.owners);
      noteReleased(memory, host.clock.nowMs());
      await own.save(memory);
    }
    if (status === 'rejected') {
      owedFallbacks.add(key);
      return false;
    }
    owedFallbacks.delete(key);
    forgetSetpoint(memory);
    await own.save(memory);
    return true;
  }

  async function releaseWhole(connection: HomeAssistant, wiring: Wiring): Promise<boolean> {
    return (await release(connection, wiring)) && restoreTarget(connection, wiring);
  }

  return {
    add(wiring) {
      if (wirings.some((known) => JSON.stringify(known) === JSON.stringify(wiring))) return;
      wirings = [...wirings.filter(({ key }) => key !== wiring.key), wiring];
      void file.save(wirings);
    },
    async releaseOne(isHeldByOther) {
      if (isReleasing || !homeAssistant?.isReady()) return;
      const orphan = wirings.find((wiring) => !isRunning(wiring));
      if (!orphan) return;
      isReleasing = true;
      const isDone = isHeldByOther(orphan.entityId) || (await releaseWhole(homeAssistant, orphan).catch(() => false));
      // One that cannot be released now goes to the back, and is tried again.
      wirings = [...wirings.filter((wiring) => wiring !== orphan), ...(isDone ? [] : [orphan])];
      if (isDone) await file.save(wirings);
      isReleasing = false;
    },
  };
}
