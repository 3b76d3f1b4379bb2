// The names that we and the watchdog blueprint agree on.
import type { ActionCall, HomeAssistant } from './home-assistant';

export const DEFAULT_HEARTBEAT_ENTITY = 'timer.battery_commons_heartbeat';
/** An automation with this variable releases whatever is marked as held, without naming it. */
export const MARKS_VARIABLE = 'hold_mark_prefix';

const PRESSED_DOMAINS = ['button', 'input_button'];
const SWITCHED_DOMAINS = ['switch', 'input_boolean', 'light', 'fan', 'water_heater', 'climate', 'humidifier', 'script'];

export function domainOf(entityId: string): string {
  return entityId.slice(0, entityId.indexOf('.'));
}

export function objectIdOf(entityId: string): string {
  return entityId.slice(entityId.indexOf('.') + 1);
}

export function ownerOf(heartbeatEntity: string): string {
  return objectIdOf(heartbeatEntity).replace(/_heartbeat$/, '');
}

/** The helper that is on while we hold an entity. It is named after the heartbeat, so each Node-RED has its own. */
export function holdMarkOf(heartbeatEntity: string, entityId: string): string {
  return `input_boolean.${ownerOf(heartbeatEntity)}_holds_${entityId.replace('.', '_')}`;
}

export function heldEntityIds(states: Pick<HomeAssistant, 'state' | 'allStates'>, heartbeatEntity: string): string[] {
  return states
    .allStates()
    .map((state) => state.entity_id)
    .filter((entityId) => canBeReleased(entityId) && hasHoldMark(states, heartbeatEntity, entityId));
}

export function hasHoldMark(states: Pick<HomeAssistant, 'state'>, heartbeatEntity: string, entityId: string): boolean {
  return states.state(holdMarkOf(heartbeatEntity, entityId))?.state === 'on';
}

/** Whether the blueprint knows what to do with it from its mark alone. */
export function canBeReleased(entityId: string): boolean {
  return [...SWITCHED_DOMAINS, ...PRESSED_DOMAINS].includes(domainOf(entityId));
}

export function releaseCall(entityId: string): ActionCall {
  const domain = domainOf(entityId);
  return { action: `${domain}.${PRESSED_DOMAINS.includes(domain) ? 'press' : 'turn_on'}`, entityId };
}
