import { readState } from '../entities';
import type { CurrentAction } from '../logic/spec';
import { type Control, setpointMessage, setpointWayBack } from './control';

const UNSHOWN = { isReadBack: false, message: setpointMessage, wayBack: setpointWayBack };

/** A script that gets the current or power as its variable `value`. */
export function scriptControl(entityId: string): Control<number> {
  return {
    ...UNSHOWN,
    entityId,
    read: (homeAssistant) => ({ problem: readState(homeAssistant, { entityId, role: 'role/setpoint' }).problem }),
    call: (value) => ({ action: 'script.turn_on', entityId, data: { variables: { value } } }),
  };
}

/** An integration's action for the device that `entityId` belongs to. */
export function currentActionControl(entityId: string, { action, field, data }: CurrentAction): Control<number> {
  let deviceId: string | undefined;
  return {
    ...UNSHOWN,
    entityId,
    read: () => ({}),
    async prepare(homeAssistant) {
      deviceId ??= Object(
        await homeAssistant.command({ type: 'config/entity_registry/get', entity_id: entityId }),
      ).device_id;
    },
    // These actions take whole amps.
    call: (value) => ({ action, data: { device_id: deviceId, [field]: Math.floor(value), ...data } }),
  };
}
