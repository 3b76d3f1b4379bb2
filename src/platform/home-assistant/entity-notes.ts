import type { WebSocketApi } from './link';

/** What we tell the watchdog of each entity, in a helper of its own. */
export interface EntityNotes<Note> {
  set(entityId: string, note: Note): Promise<void>;
  /** Writes again whatever an outage or the watchdog has undone. */
  repair(): Promise<void>;
  hasFailed(entityId: string): boolean;
  /** Whether a node has spoken for this entity since we started. */
  isClaimed(entityId: string): boolean;
}

/** `write` resolves true when the helper shows the note. */
export function createEntityNotes<Note>(
  link: WebSocketApi,
  write: (entityId: string, note: Note) => Promise<boolean>,
): EntityNotes<Note> {
  const wanted = new Map<string, Note>();
  const writes = new Map<string, Promise<void>>();
  const failed = new Set<string>();

  /** One write at a time for each entity, or two could both create its helper. */
  function writeInTurn(entityId: string): Promise<void> {
    const writing = (writes.get(entityId) ?? Promise.resolve()).then(async () => {
      if (!link.isReady()) return;
      if (await write(entityId, wanted.get(entityId) as Note).catch(() => !link.isReady())) failed.delete(entityId);
      else failed.add(entityId);
    });
    writes.set(entityId, writing);
    return writing;
  }

  return {
    set(entityId, note) {
      wanted.set(entityId, note);
      return writeInTurn(entityId);
    },
    async repair() {
      await Promise.all([...wanted.keys()].map(writeInTurn));
    },
    hasFailed: (entityId) => failed.has(entityId),
    isClaimed: (entityId) => wanted.has(entityId),
  };
}
