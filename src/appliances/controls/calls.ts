import { roundTo } from '../../common/numbers';
import type { ActionCall, EntityState } from '../../platform/home-assistant/home-assistant';

function domainOf(entityId: string): string {
  return entityId.slice(0, entityId.indexOf('.'));
}

export function switchCall(entityId: string, isOn: boolean): ActionCall {
  const domain = domainOf(entityId);
  if (domain.endsWith('button')) return { action: `${domain}.press`, entityId };
  return { action: `${domain}.turn_${isOn ? 'on' : 'off'}`, entityId };
}

/** Settings give power in watts, while the number may be in kW. */
export function setpointScale(state: EntityState | undefined): number {
  return state?.attributes.unit_of_measurement === 'kW' ? 1000 : 1;
}

/** `value` is in A or W. */
export function setpointCall(entityId: string, value: number, state: EntityState | undefined): ActionCall {
  const data = { value: roundTo(value / setpointScale(state), 3) };
  return { action: `${domainOf(entityId)}.set_value`, entityId, data };
}
