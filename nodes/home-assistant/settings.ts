import { z } from 'zod';
import { DEFAULT_HEARTBEAT_ENTITY } from '../../src/platform/home-assistant/entity-ids';
import { commonSettings, numberSetting, textSetting } from '../../src/platform/services/settings';

export const homeAssistantSettings = z.object({
  ...commonSettings,
  /** As in a browser, such as http://homeassistant.local:8123. Empty inside Home Assistant's Node-RED add-on. */
  url: textSetting,
  /** The timer helper that we renew, and create when it is missing. Each connection needs its own. */
  heartbeatEntity: textSetting
    .transform((entityId) => entityId || DEFAULT_HEARTBEAT_ENTITY)
    .refine((entityId) => /^timer\.[a-z0-9]+(_[a-z0-9]+)*$/.test(entityId), {
      error: `must be a timer's entity id such as ${DEFAULT_HEARTBEAT_ENTITY}`,
    }),
  /** How long after our last sign of life the watchdog acts. */
  heartbeatSeconds: numberSetting(3, 3600, 180),
  /** The broker that this Home Assistant's MQTT integration uses. Empty: no entities of our own. */
  brokerUrl: textSetting,
  /** As set in Home Assistant's MQTT integration. */
  discoveryPrefix: textSetting
    .transform((prefix) => prefix || 'homeassistant')
    .refine((prefix) => /^[\w-]+(\/[\w-]+)*$/.test(prefix), { error: 'must be a topic such as homeassistant' }),
});

export const homeAssistantCredentials = {
  /** A long-lived access token. Empty inside the add-on. */
  token: { type: 'password' },
  brokerUsername: { type: 'text' },
  brokerPassword: { type: 'password' },
  /** What stood before the "@" in each address. */
  urlLogin: { type: 'password' },
  brokerUrlLogin: { type: 'password' },
} as const;
