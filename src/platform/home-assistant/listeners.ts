import type { Undo } from '../clock/clock';

export interface Listeners<Values extends unknown[]> {
  add(listener: (...values: Values) => unknown): Undo;
  tell(...values: Values): void;
}

/** One listener that throws or rejects disturbs neither the others nor the connection. */
export function createListeners<Values extends unknown[]>(onError: (error: unknown) => void): Listeners<Values> {
  const entries = new Set<{ listener: (...values: Values) => unknown }>();
  return {
    add(listener) {
      const entry = { listener };
      entries.add(entry);
      return () => void entries.delete(entry);
    },
    tell(...values) {
      for (const entry of [...entries]) {
        try {
          const result = entries.has(entry) && entry.listener(...values);
          if (result instanceof Promise) result.catch(onError);
        } catch (error) {
          onError(error);
        }
      }
    },
  };
}
