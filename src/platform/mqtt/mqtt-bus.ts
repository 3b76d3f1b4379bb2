import type { Bus } from './bus';
import { type BrokerOptions, connectBroker } from './connection';

/** Above every message's own limit. */
const MOST_PAYLOAD_BYTES = 262_144;
/** Stands in for a payload that is too large to decode, so that the listener still refuses and counts it. */
const OVERSIZED = ' '.repeat(MOST_PAYLOAD_BYTES + 1);

export interface MqttBus extends Bus {
  close(): Promise<void>;
}

export function createMqttBus(options: BrokerOptions): MqttBus {
  const { publish, subscribe, onConnect, problem, close } = connectBroker(options);
  return {
    publish: (topic, payload) => publish(topic, payload),
    subscribe: (filter, listener) =>
      subscribe(filter, (topic, payload) =>
        listener(topic, payload.length > MOST_PAYLOAD_BYTES ? OVERSIZED : payload.toString()),
      ),
    onConnect,
    problem,
    close,
  };
}
