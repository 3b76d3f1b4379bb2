import type { Problem } from '../../common/explanation';
import type { Undo } from '../clock/clock';

/** Messages may be lost, repeated or late. Nothing is queued while disconnected, and no call throws. */
export interface Bus {
  publish(topic: string, payload: string): void;
  /** `filter` is an MQTT topic filter. Listeners are never called from inside `publish`. */
  subscribe(filter: string, listener: (topic: string, payload: string) => void): Undo;
  /** Called after each connect and reconnect, once the subscriptions stand. */
  onConnect(listener: () => void): Undo;
  problem(): Problem | undefined;
}

/** JSON, or within one process the message itself, which nobody may change once it is sent. */
export type Payload = string | object;

/** Carries whole messages. */
export interface Channel {
  /** Returns the payload as listeners will get it. */
  send(topic: string, message: object): Payload;
  listen(filter: string, listener: (topic: string, payload: Payload) => void): Undo;
}

export interface Neighbourhood {
  /** Its level in every topic. */
  id: string;
  /** The member whom the broker knows this connection as, from a join code. */
  memberId?: string;
  bus: Bus;
  /** Only within one process, where it spares writing and parsing JSON. */
  channel?: Channel;
}

export function channelOf({ bus, channel }: Neighbourhood): Channel {
  if (channel) return channel;
  return {
    send(topic, message) {
      const payload = JSON.stringify(message);
      bus.publish(topic, payload);
      return payload;
    },
    listen: (filter, listener) => bus.subscribe(filter, listener),
  };
}
