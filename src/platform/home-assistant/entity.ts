import type { Problem } from '../../common/explanation';
import { numberFrom } from '../../metering/logic/units';
import type { ServiceContext } from '../services/service';
import type { EntityState } from './home-assistant';

export type EntityReading = { state: EntityState; problem?: undefined } | { state?: undefined; problem: Problem };

const CONNECTING: Problem = {
  code: 'ha-connecting',
  severity: 'warning',
  status: 'connecting',
  cause: 'Home Assistant has not answered yet.',
  cure: 'This clears by itself.',
};

/** An entity's usable state, or why there is none. `label` is its role, such as "load sensor". */
export function readEntity(
  { homeAssistant }: Pick<ServiceContext, 'homeAssistant'>,
  entityId: string,
  label: string,
): EntityReading {
  if (!homeAssistant) {
    const cause = `The ${label} is ${entityId}, but no Home Assistant connection is chosen.`;
    const cure = 'Choose one in the node, or empty the field and send the reading by message.';
    return { problem: { code: 'ha-not-chosen', severity: 'error', status: 'no Home Assistant', cause, cure } };
  }
  if (!homeAssistant.isReady()) return { problem: homeAssistant.problem() ?? CONNECTING };
  const state = homeAssistant.state(entityId);
  if (!state) {
    const cause = `Home Assistant has no entity ${entityId}, which is set as the ${label}.`;
    const cure = 'Pick an existing entity in the node, or enable this one in Home Assistant.';
    return { problem: { code: 'entity-missing', severity: 'error', status: 'entity missing', cause, cure } };
  }
  if (state.state === 'unavailable' || state.state === 'unknown') {
    const cause = `The ${label} ${entityId} is ${state.state}.`;
    const cure = 'Check the device and its integration in Home Assistant.';
    return { problem: { code: 'entity-unavailable', severity: 'warning', status: 'entity unavailable', cause, cure } };
  }
  return { state };
}

export function numberIn(state: EntityState | undefined): number | undefined {
  return numberFrom(state?.state);
}
