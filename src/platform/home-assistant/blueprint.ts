import { createHash } from 'node:crypto';
import type { WebSocketApi } from './link';

const PLACE = { domain: 'automation', path: 'battery_commons/watchdog.yaml' };

/** Of the automation that each earlier release's blueprint makes with no inputs. Home Assistant does not show the file itself. */
const EARLIER_FINGERPRINTS = ['30ba3fe0dfbc41db'];

async function isUneditedEarlierOne(link: WebSocketApi): Promise<boolean> {
  const reply = await link.command({ type: 'blueprint/substitute', ...PLACE, input: {} });
  const fingerprint = createHash('sha256').update(JSON.stringify(reply)).digest('hex').slice(0, 16);
  return EARLIER_FINGERPRINTS.includes(fingerprint);
}

/** Adds our blueprint, or replaces an earlier release's. One that its owner has edited stays. */
export async function offerBlueprint(link: WebSocketApi, yaml: string): Promise<void> {
  const save = { type: 'blueprint/save', ...PLACE, yaml };
  try {
    await link.command(save);
  } catch {
    if (await isUneditedEarlierOne(link)) await link.command({ ...save, allow_override: true });
  }
}
