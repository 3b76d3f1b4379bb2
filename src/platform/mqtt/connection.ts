import { randomBytes } from 'node:crypto';
import type { Socket } from 'node:net';
import type { IClientOptions, MqttClient } from 'mqtt';
import { failure, type Problem } from '../../common/explanation';
import type { Undo } from '../clock/clock';
import { addressOf, parseBrokerUrl } from './address';
import { topicMatches } from './in-process-bus';
import { connectionProblem } from './problems';

const CONNECT_TIMEOUT_MS = 10_000;
const KEEPALIVE_SECONDS = 20;
const FIRST_RETRY_MS = 250;
const LONGEST_RETRY_MS = 5000;
const CLOSE_TIMEOUT_MS = 2000;
/** A broker that has stopped reading must not fill our memory. It is well above one round for a thousand homes. */
const MOST_UNSENT_BYTES = 32 * 2 ** 20;

export interface BrokerOptions {
  url: string;
  username?: string;
  password?: string;
  /** A private CA's certificate, as PEM. */
  ca?: string;
  will?: { topic: string; payload: string; retain: boolean };
  /** Told of what a listener throws. */
  onError?(error: unknown): void;
}

export type MessageListener = (topic: string, payload: Buffer, isRetained: boolean) => void;

/** MQTT 3.1.1 at QoS 0 with a clean session: nothing is queued while offline, here or at the broker. No call throws. */
export interface BrokerConnection {
  publish(topic: string, payload: string, options?: { retain: boolean }): void;
  subscribe(filter: string, listener: MessageListener): Undo;
  /** Called after each connect and reconnect, once the subscriptions stand. */
  onConnect(listener: () => void): Undo;
  isConnected(): boolean;
  problem(): Problem | undefined;
  /** Sends what was published first. The will is not sent. */
  close(): Promise<void>;
}

function clientOptions({ username, password, ca, will }: BrokerOptions): IClientOptions {
  return {
    protocolVersion: 4,
    // Two clients with one id would throw each other out in turn.
    clientId: `commons${randomBytes(8).toString('hex')}`,
    keepalive: KEEPALIVE_SECONDS,
    connectTimeout: CONNECT_TIMEOUT_MS,
    // The library gives up after a refused login, so each attempt gets a client of its own.
    reconnectPeriod: 0,
    resubscribe: false,
    queueQoSZero: false,
    // Its cache of all 16-bit numbers takes megabytes.
    writeCache: false,
    ...(username ? { username, password: password || undefined } : {}),
    ...(ca ? { ca } : {}),
    ...(will ? { will: { ...will, qos: 0 } } : {}),
  };
}

function end(client: MqttClient): Promise<void> {
  return new Promise((resolve) => {
    const finish = (): void => {
      clearTimeout(deadline);
      client.stream.destroy();
      resolve();
    };
    const deadline = setTimeout(finish, CLOSE_TIMEOUT_MS);
    client.end(!client.connected, finish);
  });
}

/** Connects in the background, and keeps trying until it is closed. */
export function connectBroker(options: BrokerOptions): BrokerConnection {
  const url = parseBrokerUrl(options.url);
  const address = url ? addressOf(url) : '';
  const listenersByFilter = new Map<string, Set<MessageListener>>();
  const connectListeners = new Set<() => void>();
  const refusedFilters = new Set<string>();
  let client: MqttClient | undefined;
  let problem = url ? undefined : failure('broker/broker-address');
  let retry: NodeJS.Timeout | undefined;
  let retryMs = FIRST_RETRY_MS;
  let isClosed = false;

  function safely(action: () => void): void {
    try {
      action();
    } catch (error) {
      options.onError?.(error);
    }
  }

  /** A refused filter is asked for again and again, since the ACL may be mended at any time. */
  function requestSubscription(filter: string, asker = client): Promise<void> {
    return new Promise((resolve) => {
      if (!asker?.connected || asker.disconnecting || !listenersByFilter.has(filter)) return resolve();
      asker.subscribe(filter, { qos: 0 }, (error, _granted, answer) => {
        if (!error) refusedFilters.delete(filter);
        // Without an answer it was the connection that failed, and that has a problem of its own.
        else if (answer && listenersByFilter.has(filter)) {
          refusedFilters.add(filter);
          setTimeout(() => void requestSubscription(filter, asker), LONGEST_RETRY_MS).unref();
        }
        resolve();
      });
    });
  }

  async function greet(connected: MqttClient): Promise<void> {
    // Requests and grants are small, and must not wait for each other's acknowledgements.
    (connected.stream as Partial<Socket>).setNoDelay?.(true);
    [problem, retryMs] = [undefined, FIRST_RETRY_MS];
    await Promise.all([...listenersByFilter.keys()].map((filter) => requestSubscription(filter)));
    if (connected.connected && !isClosed) for (const listener of [...connectListeners]) safely(listener);
  }

  function deliver(topic: string, payload: Buffer, { retain }: { retain: boolean }): void {
    for (const [filter, listeners] of listenersByFilter) {
      if (topicMatches(filter, topic)) for (const listener of listeners) safely(() => listener(topic, payload, retain));
    }
  }

  function tryAgain(fault: unknown): void {
    client = undefined;
    refusedFilters.clear();
    if (isClosed) return;
    problem = connectionProblem(address, fault);
    // Uneven, so that a neighbourhood does not return to its broker all at once.
    retry = setTimeout(start, retryMs * (0.5 + Math.random() / 2));
    retryMs = Math.min(LONGEST_RETRY_MS, retryMs * 2);
  }

  async function attempt(href: string): Promise<void> {
    // Loaded only now, so that a home without a broker never pays for the library.
    const { connect } = await import('mqtt');
    if (isClosed) return;
    const own = connect(href, clientOptions(options));
    let fault: unknown;
    client = own;
    own.on('connect', () => void greet(own).catch((error) => options.onError?.(error)));
    own.on('message', deliver);
    own.on('error', (error) => {
      fault ??= error;
      own.stream.destroy();
    });
    own.once('close', () => {
      own.end(true);
      tryAgain(fault);
    });
  }

  function start(): void {
    if (url) attempt(url.href).catch(tryAgain);
  }

  start();
  return {
    publish(topic, payload, { retain } = { retain: false }) {
      const open = client;
      if (isClosed || !open?.connected || open.stream.writableLength > MOST_UNSENT_BYTES) return;
      safely(() => open.publish(topic, payload, { qos: 0, retain }));
    },
    subscribe(filter, listener) {
      const listeners = listenersByFilter.get(filter) ?? new Set();
      const own: MessageListener = (...message) => listener(...message);
      listenersByFilter.set(filter, listeners.add(own));
      if (listeners.size === 1) requestSubscription(filter).catch((error) => options.onError?.(error));
      return () => {
        if (!listeners.delete(own) || listeners.size > 0) return;
        listenersByFilter.delete(filter);
        refusedFilters.delete(filter);
        if (client?.connected && !isClosed) safely(() => client?.unsubscribe(filter, () => {}));
      };
    },
    onConnect(listener) {
      const own = (): void => listener();
      connectListeners.add(own);
      return () => void connectListeners.delete(own);
    },
    isConnected: () => client?.connected === true,
    problem() {
      const [refused] = refusedFilters;
      return (
        problem ??
        (refused === undefined ? undefined : failure('broker/broker-subscription', { address, filter: refused }))
      );
    },
    async close() {
      isClosed = true;
      clearTimeout(retry);
      if (client) await end(client);
    },
  };
}
