import type { Clock, Undo } from '../../platform/clock/clock';
import type { EntityState } from '../../platform/home-assistant/home-assistant';

export type Context = EntityState['context'];
export type Attributes = EntityState['attributes'];
/** Who causes a change. Home Assistant shows it only in the change's context. */
export type Actor = 'person' | 'automation' | 'device';
type ChangeListener = (entityId: string, state: EntityState | undefined, previous: EntityState | undefined) => void;

export interface Entities {
  state(entityId: string): EntityState | undefined;
  allStates(): EntityState[];
  /** Attributes are merged into the present ones. As in Home Assistant, writing the same again tells nobody. */
  setState(entityId: string, state: string | number, attributes?: Attributes, context?: Context): void;
  removeEntity(entityId: string): void;
  onChange(listener: ChangeListener): Undo;
  newContext(actor: Actor): Context;
}

/** A long-lived token shares its owner's id, so our own calls carry the same one as the person's. */
const USER_ID = 'resident';

function hasAttributes(state: EntityState, attributes: Attributes = {}): boolean {
  return Object.entries(attributes).every(([name, value]) => state.attributes[name] === value);
}

export function createEntities(clock: Clock): Entities {
  const states = new Map<string, EntityState>();
  const listeners = new Set<ChangeListener>();
  let contextCount = 0;

  const newContext = (actor: Actor): Context => ({
    id: `context-${++contextCount}`,
    parent_id: actor === 'automation' ? `trigger-${contextCount}` : null,
    user_id: actor === 'person' ? USER_ID : null,
  });

  function replace(entityId: string, state: EntityState | undefined): void {
    const previous = states.get(entityId);
    if (state) states.set(entityId, state);
    else if (!states.delete(entityId)) return;
    for (const listener of listeners) listener(entityId, state, previous);
  }

  return {
    state: (entityId) => states.get(entityId),
    allStates: () => [...states.values()],
    setState(entityId, value, attributes, context) {
      const previous = states.get(entityId);
      const state = String(value);
      const keepsAttributes = previous !== undefined && hasAttributes(previous, attributes);
      if (keepsAttributes && previous.state === state) return;
      const now = new Date(clock.nowMs()).toISOString();
      replace(entityId, {
        entity_id: entityId,
        state,
        attributes: keepsAttributes ? previous.attributes : { ...previous?.attributes, ...attributes },
        last_changed: previous?.state === state ? previous.last_changed : now,
        last_updated: now,
        context: context ?? newContext('device'),
      });
    },
    removeEntity: (entityId) => replace(entityId, undefined),
    onChange(listener) {
      listeners.add(listener);
      return () => listeners.delete(listener);
    },
    newContext,
  };
}
