import { failure, type Problem, warning } from '../../common/explanation';
import { numberFrom } from '../../metering/logic/units';
import type { ServiceContext } from '../services/service';
import type { EntityState } from './home-assistant';

export type EntityReading = { state: EntityState; problem?: undefined } | { state?: undefined; problem: Problem };

const CONNECTING = warning('ha/ha-connecting');

/** An entity's usable state, or why there is none. `label` is the catalogue's key for its role, such as "role/load". */
export function readEntity(
  { homeAssistant }: Pick<ServiceContext, 'homeAssistant'>,
  entityId: string,
  label: string,
): EntityReading {
  if (!homeAssistant) return { problem: failure('metering/ha-not-chosen', { label, entityId }) };
  if (!homeAssistant.isReady()) return { problem: homeAssistant.problem() ?? CONNECTING };
  const state = homeAssistant.state(entityId);
  if (!state) return { problem: failure('metering/entity-missing', { label, entityId }) };
  if (state.state === 'unavailable' || state.state === 'unknown')
    return { problem: warning('metering/entity-unavailable', { label, entityId, state: state.state }) };
  return { state };
}

export function numberIn(state: EntityState | undefined): number | undefined {
  return numberFrom(state?.state);
}
