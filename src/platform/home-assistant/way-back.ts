// The way back of an entity that we change, as we and the watchdog blueprint agree on it: JSON in a text helper.
import { z } from 'zod';
import { domainOf, ownerOf } from './entity-ids';
import type { ActionCall, EntityState, HomeAssistant, WayBack } from './home-assistant';

/** An automation with this variable carries out the ways back, without naming their entities. */
export const WAYS_BACK_VARIABLE = 'way_back_prefix';

/** The blueprint's rank for a way back that has none. */
const LOAD_RANK = 100;

const wayBackSchema = z.object({
  action: z.string(),
  data: z.record(z.string(), z.unknown()).optional(),
  rank: z.number().optional(),
  ours: z.array(z.string()).optional(),
});

type States = Pick<HomeAssistant, 'state' | 'allStates'>;

export function wayBackHelperOf(heartbeatEntity: string, entityId: string): string {
  return `input_text.${ownerOf(heartbeatEntity)}_restores_${entityId.replace('.', '_')}`;
}

export function wayBackText(wayBack: WayBack | undefined): string {
  if (!wayBack) return '';
  // The blueprint knows a way back by its first key.
  const { action, data, rank, ours } = wayBack;
  return JSON.stringify({ action, data, rank, ours });
}

export function readWayBack(
  states: Pick<States, 'state'>,
  heartbeatEntity: string,
  entityId: string,
): WayBack | undefined {
  const text = states.state(wayBackHelperOf(heartbeatEntity, entityId))?.state;
  if (!text?.startsWith('{')) return undefined;
  try {
    return wayBackSchema.parse(JSON.parse(text));
  } catch {
    // Anyone may type into a helper.
    return undefined;
  }
}

/** Those whose entities can be reached, in the order in which they are carried out. */
export function recordedWaysBack(states: States, heartbeatEntity: string): { entityId: string; wayBack: WayBack }[] {
  return states
    .allStates()
    .flatMap(({ entity_id: entityId, state }) => {
      const wayBack = state === 'unavailable' ? undefined : readWayBack(states, heartbeatEntity, entityId);
      return wayBack ? [{ entityId, wayBack }] : [];
    })
    .sort((a, b) => (a.wayBack.rank ?? LOAD_RANK) - (b.wayBack.rank ?? LOAD_RANK));
}

/** Undefined where a person has changed the entity since. */
export function wayBackCall(
  entityId: string,
  { action, data, ours }: WayBack,
  entity: EntityState | undefined,
): ActionCall | undefined {
  // A thermostat's state is its mode, and its target is an attribute.
  const state = entity && (data?.temperature === undefined ? entity.state : String(entity.attributes.temperature));
  const isRestored =
    state !== undefined &&
    Object.values(data ?? {})
      .map(String)
      .includes(state);
  // A slow device may still show the owner's state after our change, so that one is written too.
  if (ours && state !== undefined && !ours.includes(state) && !isRestored) return undefined;
  return { action, data, entityId: domainOf(action) === domainOf(entityId) ? entityId : undefined };
}
