import { failure, type Problem } from '../../common/explanation';
import { roundTo } from '../../common/numbers';
import { numberIn } from '../../platform/home-assistant/entity';
import { domainOf } from '../../platform/home-assistant/entity-ids';
import type { ActionCall, EntityState } from '../../platform/home-assistant/home-assistant';
import { readState } from '../entities';
import type { SetpointSpec } from '../logic/spec';
import { type Control, setpointMessage, setpointWayBack } from './control';

export type NumberSpec = Pick<SetpointSpec, 'entityId' | 'unit' | 'minimum' | 'maximum'>;

/** Settings give power in watts, while the number may be in kW. */
function scaleOf(state: EntityState | undefined): number {
  return state?.attributes.unit_of_measurement === 'kW' ? 1000 : 1;
}

/** `value` is in A or W. */
function numberCall(entityId: string, value: number, state: EntityState | undefined): ActionCall {
  return { action: `${domainOf(entityId)}.set_value`, entityId, data: { value: roundTo(value / scaleOf(state), 3) } };
}

function mismatch(state: EntityState, { entityId, unit: setUnit, minimum, maximum }: NumberSpec): Problem | undefined {
  const { unit_of_measurement: unit } = state.attributes;
  const entity = { entityId, role: 'role/setpoint' };
  if (unit && !(setUnit === 'A' ? ['A'] : ['W', 'kW']).includes(String(unit)))
    return failure('appliance/unusable-entity/unit', { ...entity, unit: String(unit).slice(0, 40), setUnit });
  const [min, max] = [Number(state.attributes.min), Number(state.attributes.max)];
  const [setMin, setMax] = [minimum / scaleOf(state), maximum / scaleOf(state)];
  if (setMin < min || setMax > max)
    return failure('appliance/unusable-entity/range', { ...entity, min, max, setMin, setMax });
  return undefined;
}

/** A number that sets a current or a power, in the setpoint's unit. Without an entity it is set by message. */
export function numberControl(setpoint: NumberSpec): Control<number> {
  const { entityId } = setpoint;
  return {
    entityId,
    isReadBack: entityId !== '',
    read(homeAssistant) {
      const { value: state, problem: unreadable } = readState(homeAssistant, { entityId, role: 'role/setpoint' });
      const problem = state ? mismatch(state, setpoint) : unreadable;
      const number = problem ? undefined : numberIn(state);
      const isByUser = Boolean(homeAssistant?.state(entityId)?.context.user_id);
      return { value: number === undefined ? undefined : number * scaleOf(state), isByUser, problem };
    },
    message: setpointMessage,
    wayBack: setpointWayBack,
    call: (value, homeAssistant) =>
      entityId === '' ? undefined : numberCall(entityId, value, homeAssistant?.state(entityId)),
  };
}
