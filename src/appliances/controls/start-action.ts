import { readState } from '../entities';
import type { Control } from './control';
import { switchCall } from './switch';

/** A button, script or switch that starts a machine. Without an entity it is started by message. */
export function startActionControl(entityId: string): Control<boolean> {
  return {
    entityId,
    isReadBack: false,
    read(homeAssistant) {
      const state = homeAssistant?.state(entityId);
      // A button is "unknown" until its first press.
      const { problem } =
        state?.state === 'unknown' ? {} : readState(homeAssistant, { entityId, role: 'role/start-action' });
      return problem ? { problem } : { useMark: state && String(state.attributes.last_triggered ?? state.state) };
    },
    message: () => ({ topic: 'start', payload: true }),
    call: (isOn) => (entityId === '' ? undefined : switchCall(entityId, isOn)),
  };
}
