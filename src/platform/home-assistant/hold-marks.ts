import { canBeReleased, heldEntityIds, holdMarkOf, ownerOf, releaseCall } from './entity-ids';
import { ensureHelper, titleOf } from './helpers';
import type { WebSocketApi } from './link';

/** A toggle helper for each held entity, so that the watchdog never switches on what a person switched off. */
export interface HoldMarks {
  mark(entityId: string, isHeld: boolean): Promise<void>;
  /** Writes again whatever an outage or the watchdog has undone. */
  repair(): Promise<void>;
  hasFailed(entityId: string): boolean;
  /** Releases a hold whose node did not come back after a restart. Our heartbeat hides that from the watchdog. */
  releaseOneUnclaimed(): Promise<void>;
}

export function createHoldMarks(link: WebSocketApi, heartbeatEntity: string): HoldMarks {
  const wanted = new Map<string, boolean>();
  const writes = new Map<string, Promise<void>>();
  const failed = new Set<string>();

  async function write(entityId: string): Promise<boolean> {
    const mark = holdMarkOf(heartbeatEntity, entityId);
    await ensureHelper(link, mark, `${titleOf(ownerOf(heartbeatEntity))} holds ${entityId}`, 'mdi:pause-circle');
    const state = wanted.get(entityId) ? 'on' : 'off';
    if (link.state(mark)?.state !== state) {
      await link.callAction({ action: `input_boolean.turn_${state}`, entityId: mark });
    }
    return link.state(mark)?.state === state;
  }

  /** One write at a time for each entity, or two could both create its helper. */
  function writeInTurn(entityId: string): Promise<void> {
    const writing = (writes.get(entityId) ?? Promise.resolve()).then(async () => {
      if (!link.isReady()) return;
      if (await write(entityId).catch(() => !link.isReady())) failed.delete(entityId);
      else failed.add(entityId);
    });
    writes.set(entityId, writing);
    return writing;
  }

  async function mark(entityId: string, isHeld: boolean): Promise<void> {
    if (!canBeReleased(entityId)) return;
    wanted.set(entityId, isHeld);
    await writeInTurn(entityId);
  }

  return {
    mark,
    async repair() {
      await Promise.all([...wanted.keys()].map(writeInTurn));
    },
    hasFailed: (entityId) => failed.has(entityId),
    async releaseOneUnclaimed() {
      const entityId = heldEntityIds(link, heartbeatEntity).find(
        (heldId) => !wanted.has(heldId) && link.state(heldId)?.state !== 'unavailable',
      );
      if (!entityId) return;
      await link.callAction(releaseCall(entityId));
      if (!wanted.has(entityId)) await mark(entityId, false);
    },
  };
}
