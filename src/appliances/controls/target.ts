// The target of a thermostat or a water heater, or the option of an SG Ready select.
import { numberFrom } from '../../metering/logic/units';
import { domainOf } from '../../platform/home-assistant/entity-ids';
import type { EntityState } from '../../platform/home-assistant/home-assistant';
import { readState } from '../entities';
import { isIn, SELECT_DOMAINS } from '../logic/control-words';
import type { TemperatureSpec } from '../logic/spec';
import type { TargetReading, TargetValue } from '../logic/target';
import { unitOf } from '../temperature-reading';
import { type Control, setpointWayBack, switchMessage } from './control';

/** The bit of `supported_features` for a single target, in both domains. */
const TARGET_FEATURE = 1;

function targetIn({ entity_id: entityId, state, attributes }: EntityState): TargetValue | undefined {
  if (isIn(SELECT_DOMAINS, entityId)) return state;
  const canBeSet = (Number(attributes.supported_features ?? TARGET_FEATURE) & TARGET_FEATURE) > 0;
  // Some show a frost setting while they are off, which is not their owner's target.
  return canBeSet && state !== 'off' ? numberFrom(attributes.temperature) : undefined;
}

export function targetReadingOf(state: EntityState | undefined, spec?: TemperatureSpec): TargetReading | undefined {
  if (!state || state.state === 'unavailable' || state.state === 'unknown') return undefined;
  const { min_temp, max_temp, target_temp_step, hvac_action, options } = state.attributes;
  const unit = spec ? unitOf(state, spec) : '°C';
  return {
    value: targetIn(state),
    isByUser: Boolean(state.context.user_id),
    mode: state.state,
    action: typeof hvac_action === 'string' ? hvac_action : undefined,
    options: Array.isArray(options) ? options : undefined,
    unit,
    range: {
      min: numberFrom(min_temp) ?? Number.NEGATIVE_INFINITY,
      max: numberFrom(max_temp) ?? Number.POSITIVE_INFINITY,
      step: numberFrom(target_temp_step) || (unit === '°F' ? 1 : 0.5),
    },
  };
}

export function targetControl(entityId: string): Control<TargetValue> {
  const domain = domainOf(entityId);
  return {
    entityId,
    isReadBack: true,
    read(homeAssistant) {
      const { value: state, problem } = readState(homeAssistant, { entityId, role: 'role/thermostat' });
      return { value: state && targetIn(state), problem };
    },
    message: (value) => ({ topic: 'target', payload: value }),
    call: (value) =>
      typeof value === 'string'
        ? { action: `${domain}.select_option`, entityId, data: { option: value } }
        : { action: `${domain}.set_temperature`, entityId, data: { temperature: value } },
    wayBack: setpointWayBack,
  };
}

/** Stands for the switch of a device whose supply is never touched. It is on while the device can be reached. */
export function untouchedSupply(entityId: string): Control<boolean> {
  return {
    entityId,
    isReadBack: true,
    read(homeAssistant) {
      const { value: state, problem } = readState(homeAssistant, { entityId, role: 'role/thermostat' });
      return { value: state && true, problem };
    },
    message: switchMessage,
    call: () => undefined,
    wayBack: setpointWayBack,
  };
}
