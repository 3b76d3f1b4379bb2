// The topics and payloads of Home Assistant's MQTT device discovery.
import { createHash } from 'node:crypto';
import type { OwnDevice, OwnDeviceHandle, OwnEntity } from './home-assistant';

export type OwnValue = Parameters<OwnDeviceHandle['update']>[0][string];

export const ONLINE = 'online';
export const OFFLINE = 'offline';
/** Apart from the neighbourhood's topics, in case both use one broker. */
const ROOT_TOPIC = 'battery-commons-home';
const LONGEST_STATE = 255;

/** Only what Home Assistant allows in ids. A name in another script leaves nothing. */
function slugOf(text: string): string {
  const plain = text.normalize('NFKD').replace(/\p{M}/gu, '').toLowerCase().replaceAll('ß', 'ss');
  return (plain.slice(0, 48).match(/[a-z0-9]+/g) ?? []).join('_');
}

/** The hash keeps apart ids that differ only in what a slug drops. */
function uniqueSlugOf(text: string): string {
  return [slugOf(text), createHash('sha256').update(text).digest('hex').slice(0, 8)].filter(Boolean).join('_');
}

function objectIdOf(device: OwnDevice): string {
  return uniqueSlugOf(`${device.model} ${device.id}`);
}

export function connectionTopic(connectionId: string): string {
  return `${ROOT_TOPIC}/connection/${uniqueSlugOf(connectionId)}`;
}

export function configTopic(prefix: string, device: OwnDevice): string {
  return `${prefix}/device/battery_commons/${objectIdOf(device)}/config`;
}

export function availabilityTopic(device: OwnDevice): string {
  return `${ROOT_TOPIC}/${objectIdOf(device)}/availability`;
}

export function entityTopic(device: OwnDevice, key: string, kind: 'state' | 'set'): string {
  return `${ROOT_TOPIC}/${objectIdOf(device)}/${key}/${kind}`;
}

export const ALL_COMMANDS = `${ROOT_TOPIC}/+/+/set`;

/** "None" is Home Assistant's word for unknown. */
export function statePayload(value: OwnValue): string {
  if (typeof value === 'boolean') return value ? 'ON' : 'OFF';
  if (typeof value === 'number') return Number.isFinite(value) ? String(value) : 'None';
  const characters = [...(value || 'None')];
  return characters.length > LONGEST_STATE
    ? `${characters.slice(0, LONGEST_STATE - 1).join('')}…`
    : characters.join('');
}

/** Undefined for a payload that this entity does not take. */
export function commandIn({ platform }: OwnEntity, payload: string): boolean | undefined {
  if (platform === 'button') return payload === 'PRESS' || undefined;
  return platform === 'switch' && ['ON', 'OFF'].includes(payload) ? payload === 'ON' : undefined;
}

/** From 2025.10 `object_id` is deprecated, and before it `default_entity_id` is ignored. */
function suggestId(platform: string, objectId: string, version: string): object {
  const [year = 0, month = 0] = version.split('.').map(Number);
  const isOld = year < 2025 || (year === 2025 && month < 10);
  return isOld ? { object_id: objectId } : { default_entity_id: `${platform}.${objectId}` };
}

function componentOf(device: OwnDevice, entity: OwnEntity, version: string): object {
  const { key, platform } = entity;
  return {
    platform,
    name: entity.name,
    unique_id: `battery_commons_${objectIdOf(device)}_${key}`,
    ...suggestId(platform, `commons_${slugOf(device.name) || objectIdOf(device)}_${key}`, version),
    unit_of_measurement: entity.unit || undefined,
    device_class: entity.deviceClass,
    state_class: entity.stateClass,
    state_topic: platform === 'button' ? undefined : entityTopic(device, key, 'state'),
    command_topic: ['button', 'switch'].includes(platform) ? entityTopic(device, key, 'set') : undefined,
  };
}

export function configPayload(device: OwnDevice, connectionId: string, version: string): string {
  return JSON.stringify({
    device: {
      identifiers: [`battery_commons_${objectIdOf(device)}`],
      name: device.name,
      manufacturer: 'Battery Commons',
      model: device.model,
    },
    origin: { name: 'Battery Commons' },
    availability: [{ topic: connectionTopic(connectionId) }, { topic: availabilityTopic(device) }],
    availability_mode: 'all',
    components: Object.fromEntries(device.entities.map((entity) => [entity.key, componentOf(device, entity, version)])),
  });
}
