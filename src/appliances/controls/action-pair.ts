import type { EntityState, HomeAssistant } from '../../platform/home-assistant/home-assistant';
import { type EntityValue, readState } from '../entities';
import { type Control, switchMessage } from './control';
import { switchCall } from './switch';

export function readAction(
  homeAssistant: HomeAssistant | undefined,
  entityId: string,
  role: string,
): EntityValue<EntityState> {
  const state = homeAssistant?.state(entityId);
  // A button is "unknown" until its first press.
  return state?.state === 'unknown' ? { value: state } : readState(homeAssistant, { entityId, role });
}

/** A script's last run, or a button's last press. */
export function lastUseOf(state: EntityState): string {
  return String(state.attributes.last_triggered ?? state.state);
}

/** One button or script that starts it, and one that stops it. It counts as on unless the stop was used last. */
export function actionPairControl(entityId: string, stopEntity: string): Control<boolean> {
  return {
    entityId,
    isReadBack: true,
    read(homeAssistant) {
      const start = readAction(homeAssistant, entityId, 'role/start-action');
      const stop = readAction(homeAssistant, stopEntity, 'role/stop-action');
      if (!start.value || !stop.value) return { problem: start.problem ?? stop.problem };
      const usedMs = (state: EntityState): number => Date.parse(lastUseOf(state)) || 0;
      const isOn = usedMs(start.value) >= usedMs(stop.value);
      return { value: isOn, isByUser: Boolean((isOn ? start : stop).value?.context.user_id) };
    },
    message: switchMessage,
    call: (isOn) => switchCall(isOn ? entityId : stopEntity, true),
  };
}
