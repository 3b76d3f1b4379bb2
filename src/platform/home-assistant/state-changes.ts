// Reads `subscribe_entities`. The library's collection copies every state for each change and does not say which
// one changed, which is costly in a home with thousands of entities.
import type { EntityState } from './home-assistant';

/** State, attributes, context, last changed and last updated. Times are epoch seconds. */
export interface CompressedState {
  s?: string;
  a?: EntityState['attributes'];
  c?: string | Partial<EntityState['context']>;
  lc?: number;
  lu?: number;
}

/** Added, changed and removed. */
export interface StateChanges {
  a?: Record<string, CompressedState>;
  c?: Record<string, { '+'?: CompressedState; '-'?: { a?: string[] } }>;
  r?: string[];
}

const isoTime = (epochSeconds: number): string => new Date(epochSeconds * 1000).toISOString();

function merge(old: EntityState, { s, a, c, lc, lu }: CompressedState, removedAttributes?: string[]): EntityState {
  const attributes = a || removedAttributes ? { ...old.attributes, ...a } : old.attributes;
  for (const name of removedAttributes ?? []) delete attributes[name];
  const changed = lc === undefined ? undefined : isoTime(lc);
  return {
    entity_id: old.entity_id,
    state: s ?? old.state,
    attributes,
    last_changed: changed ?? old.last_changed,
    last_updated: lu === undefined ? (changed ?? old.last_updated) : isoTime(lu),
    context: { ...old.context, ...(typeof c === 'string' ? { id: c } : c) },
  };
}

function blank(entityId: string): EntityState {
  const context = { id: '', parent_id: null, user_id: null };
  return { entity_id: entityId, state: 'unknown', attributes: {}, last_changed: '', last_updated: '', context };
}

/** Replaces the changed states with new objects, and returns their ids. */
export function applyChanges(states: Map<string, EntityState>, { a = {}, c = {}, r = [] }: StateChanges): string[] {
  for (const [entityId, added] of Object.entries(a)) states.set(entityId, merge(blank(entityId), added));
  for (const [entityId, change] of Object.entries(c)) {
    const old = states.get(entityId);
    if (old) states.set(entityId, merge(old, change['+'] ?? {}, change['-']?.a));
  }
  for (const entityId of r) states.delete(entityId);
  return [...Object.keys(a), ...Object.keys(c), ...r];
}
