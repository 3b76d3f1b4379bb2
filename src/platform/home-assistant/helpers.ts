import { because, messageOf, type Reason } from '../../common/explanation';
import { domainOf, objectIdOf } from './entity-ids';
import type { WebSocketApi } from './link';

export class HelperError extends Error {
  constructor(readonly reason: Reason) {
    super(reason.code);
  }
}

export function whyUnusable(error: unknown): Reason {
  return error instanceof HelperError ? error.reason : because('watchdog/call-failed', { message: messageOf(error) });
}

/** Only an administrator may create helpers. */
export async function isAdministrator(link: WebSocketApi): Promise<boolean> {
  const user = await link.command({ type: 'auth/current_user' }).catch(() => undefined);
  return Object(user).is_admin === true;
}

/** Makes sure that a helper exists. Home Assistant derives the entity id from the name, so `name` must spell it. */
export async function ensureHelper(link: WebSocketApi, entityId: string, name: string, options: object): Promise<void> {
  if (link.state(entityId)) return;
  if (!(await isAdministrator(link))) throw new HelperError(because('watchdog/may-not-create'));
  const domain = domainOf(entityId);
  const stored = await link.command({ type: `${domain}/list` });
  // Creating it again would add a numbered copy on every try.
  if (Array.isArray(stored) && stored.some((helper) => helper?.id === objectIdOf(entityId))) {
    throw new HelperError(because('watchdog/disabled'));
  }
  await link.command({ type: `${domain}/create`, name, ...options });
}

/** "battery_commons" is "Battery Commons". */
export function titleOf(objectId: string): string {
  return objectId.replaceAll('_', ' ').replace(/\b[a-z]/g, (letter) => letter.toUpperCase());
}
