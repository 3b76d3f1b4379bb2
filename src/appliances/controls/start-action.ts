import { lastUseOf, readAction } from './action-pair';
import type { Control } from './control';
import { switchCall } from './switch';

/** A button, script or switch that starts a machine. Without an entity it is started by message. */
export function startActionControl(entityId: string): Control<boolean> {
  return {
    entityId,
    isReadBack: false,
    read(homeAssistant) {
      const { value: state, problem } = readAction(homeAssistant, entityId, 'role/start-action');
      return { useMark: state && lastUseOf(state), problem };
    },
    message: () => ({ topic: 'start', payload: true }),
    call: (isOn) => (entityId === '' ? undefined : switchCall(entityId, isOn)),
  };
}
