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
  /** Of every entity, or only of the one named. */
  onChange(listener: ChangeListener, entityId?: string): Undo;
  newContext(actor: Actor): Context;
}

/** A long-lived token shares its owner's id, so our own calls carry the same one as the person's. */
const USER_ID = 'resident';

function hasAttributes(state: EntityState, attributes: Attributes = {}): boolean {
  for (const name in attributes) if (state.attributes[name] !== attributes[name]) return false;
  return true;
}

export function createEntities(clock: Clock): Entities {
  const states = new Map<string, EntityState>();
  const listeners = new Set<{ listener: ChangeListener; onlyId?: string }>();
  let now = { ms: Number.NaN, iso: '' };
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
    for (const { listener, onlyId = entityId } of listeners)
      if (onlyId === entityId) listener(entityId, state, previous);
  }

  return {
    state: (entityId) => states.get(entityId),
    allStates: () => [...states.values()],
    setState(entityId, value, attributes, context) {
      const previous = states.get(entityId);
      const state = String(value);
      const keepsAttributes = previous !== undefined && hasAttributes(previous, attributes);
      if (keepsAttributes && previous.state === state) return;
      const nowMs = clock.nowMs();
      if (nowMs !== now.ms) now = { ms: nowMs, iso: new Date(nowMs).toISOString() };
      replace(entityId, {
        entity_id: entityId,
        state,
        attributes: keepsAttributes ? previous.attributes : { ...previous?.attributes, ...attributes },
        last_changed: previous?.state === state ? previous.last_changed : now.iso,
        last_updated: now.iso,
        context: context ?? newContext('device'),
      });
    },
    removeEntity: (entityId) => replace(entityId, undefined),
    onChange(listener, onlyId) {
      const entry = { listener, onlyId };
      listeners.add(entry);
      return () => listeners.delete(entry);
    },
    newContext,
  };
}
