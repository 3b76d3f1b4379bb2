import { canBeReleased, heldEntityIds, holdMarkOf, ownerOf, releaseCall } from './entity-ids';
import { createEntityNotes, type EntityNotes } from './entity-notes';
import { ensureHelper, titleOf } from './helpers';
import type { WebSocketApi } from './link';

/** A toggle helper for each held entity, so that the watchdog never switches on what a person switched off. */
export interface HoldMarks extends EntityNotes<boolean> {
  /** Releases a hold whose node did not come back after a restart. Our heartbeat hides that from the watchdog. */
  releaseOneUnclaimed(): Promise<void>;
}

export function createHoldMarks(link: WebSocketApi, heartbeatEntity: string): HoldMarks {
  const notes = createEntityNotes<boolean>(link, async (entityId, isHeld) => {
    const mark = holdMarkOf(heartbeatEntity, entityId);
    await ensureHelper(link, mark, `${titleOf(ownerOf(heartbeatEntity))} holds ${entityId}`, {
      icon: 'mdi:pause-circle',
    });
    const state = isHeld ? 'on' : 'off';
    if (link.state(mark)?.state !== state)
      await link.callAction({ action: `input_boolean.turn_${state}`, entityId: mark });
    return link.state(mark)?.state === state;
  });

  return {
    ...notes,
    async set(entityId, isHeld) {
      if (canBeReleased(entityId)) await notes.set(entityId, isHeld);
    },
    async releaseOneUnclaimed() {
      const entityId = heldEntityIds(link, heartbeatEntity).find(
        (heldId) => !notes.isClaimed(heldId) && link.state(heldId)?.state !== 'unavailable',
      );
      if (!entityId) return;
      await link.callAction(releaseCall(entityId));
      if (!notes.isClaimed(entityId)) await notes.set(entityId, false);
    },
  };
}
