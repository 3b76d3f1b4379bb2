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

export interface Neighbourhood {
  /** Its level in every topic. */
  id: string;
  /** The member whom the broker knows this connection as, from a join code. */
  memberId?: string;
  bus: Bus;
}
