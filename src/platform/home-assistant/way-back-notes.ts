import { domainOf, ownerOf } from './entity-ids';
import { createEntityNotes, type EntityNotes } from './entity-notes';
import { ensureHelper, titleOf } from './helpers';
import type { WayBack } from './home-assistant';
import type { WebSocketApi } from './link';
import { recordedWaysBack, wayBackCall, wayBackHelperOf, wayBackText } from './way-back';

/** A state has 255 characters at most, and the blueprint adds its count of tries. */
const LONGEST_STATE = 255;
const LONGEST_WAY_BACK = 240;
const SYSTEM_INTEGRATIONS = ['homeassistant', 'hassio'];

export interface WayBackNotes extends EntityNotes<WayBack | undefined> {
  /** Carries out a way back whose node did not come back after a restart. */
  restoreOneUnclaimed(): Promise<void>;
}

export function createWayBackNotes(link: WebSocketApi, heartbeatEntity: string): WayBackNotes {
  const notes = createEntityNotes<WayBack | undefined>(link, async (entityId, wayBack) => {
    const helper = wayBackHelperOf(heartbeatEntity, entityId);
    const value = wayBackText(wayBack);
    if (value.length > LONGEST_WAY_BACK) return false;
    if (!wayBack && !link.state(helper)) return true;
    const name = `${titleOf(ownerOf(heartbeatEntity))} restores ${entityId}`;
    await ensureHelper(link, helper, name, { icon: 'mdi:backup-restore', max: LONGEST_STATE });
    if (link.state(helper)?.state !== value)
      await link.callAction({ action: 'input_text.set_value', entityId: helper, data: { value } });
    return link.state(helper)?.state === value;
  });

  /** Any user may write to a helper, and must not get an administrator's actions run that way. The blueprint checks the same. */
  async function isAllowed(entityId: string, { action }: WayBack): Promise<boolean> {
    const domain = domainOf(action);
    if (domain === domainOf(entityId)) return true;
    const entry = await link.command({ type: 'config/entity_registry/get', entity_id: entityId });
    return Object(entry).platform === domain && !SYSTEM_INTEGRATIONS.includes(domain);
  }

  return {
    ...notes,
    async restoreOneUnclaimed() {
      const found = recordedWaysBack(link, heartbeatEntity).find(({ entityId }) => !notes.isClaimed(entityId));
      if (!found) return;
      const { entityId, wayBack } = found;
      const call = wayBackCall(entityId, wayBack, link.state(entityId));
      try {
        if (call && (await isAllowed(entityId, wayBack))) await link.callAction(call);
      } finally {
        // One that is refused must not hold up the others for ever.
        if (link.isReady() && !notes.isClaimed(entityId)) await notes.set(entityId, undefined);
      }
    },
  };
}
