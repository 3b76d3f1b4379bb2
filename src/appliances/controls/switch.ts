import { domainOf } from '../../platform/home-assistant/entity-ids';
import type { ActionCall } from '../../platform/home-assistant/home-assistant';
import { readFlag } from '../entities';
import { type Control, switchMessage } from './control';

export function switchCall(entityId: string, isOn: boolean): ActionCall {
  const domain = domainOf(entityId);
  if (domain.endsWith('button')) return { action: `${domain}.press`, entityId };
  return { action: `${domain}.turn_${isOn ? 'on' : 'off'}`, entityId };
}

/** A plug or relay. Without an entity it is switched by message. */
export function switchControl(entityId: string): Control<boolean> {
  return {
    entityId,
    isReadBack: entityId !== '',
    read: (homeAssistant) => ({
      ...readFlag(homeAssistant, { entityId, role: 'role/switch' }),
      isByUser: Boolean(homeAssistant?.state(entityId)?.context.user_id),
    }),
    message: switchMessage,
    call: (isOn) => (entityId === '' ? undefined : switchCall(entityId, isOn)),
  };
}
