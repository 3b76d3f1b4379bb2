import { connectBroker } from '../mqtt/connection';
import {
  ALL_COMMANDS,
  availabilityTopic,
  commandIn,
  configPayload,
  configTopic,
  connectionTopic,
  entityTopic,
  OFFLINE,
  ONLINE,
  statePayload,
} from './discovery';
import type { OwnDevice, OwnDeviceHandle } from './home-assistant';
import type { WebSocketApi } from './link';
import { homeBrokerProblem } from './problems';

/** The broker that this Home Assistant listens to. */
export interface HomeBroker {
  url: string;
  username?: string;
  password?: string;
  discoveryPrefix: string;
  /** Any text that stays the same across restarts, and that no other Node-RED on this broker has. */
  connectionId: string;
}

export interface OwnDevices {
  expose(device: OwnDevice): OwnDeviceHandle;
  close(): Promise<void>;
}

export function openOwnDevices(link: WebSocketApi, home: HomeBroker, onError: (error: unknown) => void): OwnDevices {
  const presence = connectionTopic(home.connectionId);
  const broker = connectBroker({ ...home, will: { topic: presence, payload: OFFLINE, retain: true }, onError });
  /** By configuration topic. */
  const devices = new Map<string, OwnDevice>();
  /** All that the broker should retain. An empty payload is a removal, which must outlast an outage too. */
  const retained = new Map<string, string>([[presence, ONLINE]]);

  function retain(topic: string, payload: string): void {
    if (retained.get(topic) === payload) return;
    retained.set(topic, payload);
    broker.publish(topic, payload, { retain: true });
  }

  function republish(): void {
    for (const [topic, payload] of retained) broker.publish(topic, payload, { retain: true });
  }

  /** Entity ids are fixed when first announced, and how to suggest them depends on Home Assistant's version. */
  function announce(): void {
    const version = link.version();
    if (!version) return;
    for (const [topic, device] of devices) retain(topic, configPayload(device, home.connectionId, version));
  }

  function obey(topic: string, payload: Buffer, isRetained: boolean): void {
    // It would press the button again at every reconnect.
    if (isRetained) return;
    for (const device of devices.values()) {
      const entity = device.entities.find(({ key }) => entityTopic(device, key, 'set') === topic);
      const command = entity && commandIn(entity, payload.toString());
      if (command !== undefined) entity?.onCommand?.(command);
    }
  }

  function expose(device: OwnDevice): OwnDeviceHandle {
    const topic = configTopic(home.discoveryPrefix, device);
    const stateTopics = new Map(device.entities.map(({ key }) => [key, entityTopic(device, key, 'state')]));
    devices.set(topic, device);
    retain(availabilityTopic(device), ONLINE);
    announce();
    return {
      update(values) {
        if (devices.get(topic) !== device) return;
        for (const [key, stateTopic] of stateTopics) {
          if (values[key] !== undefined) retain(stateTopic, statePayload(values[key]));
        }
      },
      problem: () => homeBrokerProblem(broker.problem()),
      close(isRemoved) {
        if (devices.get(topic) !== device) return;
        devices.delete(topic);
        if (!isRemoved) return retain(availabilityTopic(device), OFFLINE);
        for (const used of [topic, availabilityTopic(device), ...stateTopics.values()]) retain(used, '');
      },
    };
  }

  link.onReadyChange(announce);
  broker.onConnect(republish);
  broker.subscribe(ALL_COMMANDS, obey);
  broker.subscribe(`${home.discoveryPrefix}/status`, (_topic, payload, isRetained) => {
    if (!isRetained && payload.toString() === ONLINE) republish();
  });
  // The will of our previous, half-dead connection may arrive after this one is up.
  broker.subscribe(presence, (_topic, payload, isRetained) => {
    if (isRetained || payload.toString() !== OFFLINE || retained.get(presence) !== ONLINE) return;
    broker.publish(presence, ONLINE, { retain: true });
  });

  return {
    expose,
    close() {
      retain(presence, OFFLINE);
      return broker.close();
    },
  };
}
