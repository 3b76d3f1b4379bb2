import { Connection, type HaWebSocket, isConnectionLost } from 'home-assistant-js-websocket';
import { HomeAssistantError } from './home-assistant';
import type { LoggedInSocket } from './log-in';
import type { Timing } from './timing';

export type Message = { type: string } & Record<string, unknown>;

/** The life of one socket. It never reconnects. */
export interface Session {
  version: string;
  request(message: Message, timeoutMs: number): Promise<unknown>;
  subscribe<Event>(message: Message, listener: (event: Event) => void): Promise<unknown>;
  ended: Promise<void>;
  end(): void;
}

export function notConnected(): HomeAssistantError {
  return new HomeAssistantError('connection-lost', 'Home Assistant is not connected.');
}

/** The library rejects with plain objects and numbers. */
function asError(rejection: unknown, token: string): HomeAssistantError {
  if (isConnectionLost(rejection)) return notConnected();
  const { code = 'unknown_error', message = 'Home Assistant gave no reason.' } = Object(rejection);
  return new HomeAssistantError(String(code), String(message).replaceAll(token, '***'));
}

/** The library lets an unreadable message throw from the socket's listener, which would stop Node-RED. */
function endingOnGarbage(socket: LoggedInSocket): HaWebSocket {
  const listen = socket.addEventListener.bind(socket);
  const addEventListener = (type: 'message', listener: (event: unknown) => void): void =>
    listen(type, (event) => {
      try {
        listener(event);
      } catch {
        socket.terminate();
      }
    });
  return Object.assign(socket, { addEventListener }) as unknown as HaWebSocket;
}

export function openSession(socket: LoggedInSocket, token: string, timing: Timing): Session {
  // This listener comes before the library's, which would otherwise reconnect in its own way.
  const ended = new Promise<void>((resolve) => {
    socket.once('close', () => {
      connection.close();
      clearInterval(pinging);
      resolve();
    });
  });
  const librarySocket = endingOnGarbage(socket);
  const connection = new Connection(librarySocket, { setupRetry: 0, createSocket: async () => librarySocket });

  function within<Result>(timeoutMs: number, reply: Promise<Result>): Promise<Result> {
    return new Promise((resolve, reject) => {
      const giveUp = (): void =>
        reject(new HomeAssistantError('timeout', `Home Assistant did not answer within ${timeoutMs / 1000} s.`));
      // After a stall of our own, the answer may be waiting unread.
      const timer = setTimeout(() => setImmediate(giveUp), timeoutMs);
      reply.then(resolve, (rejection) => reject(asError(rejection, token))).finally(() => clearTimeout(timer));
    });
  }

  const end = (): void => socket.terminate();
  const pinging = setInterval(() => within(timing.replyMs, connection.ping()).catch(end), timing.pingEveryMs);

  return {
    version: socket.haVersion,
    // The library writes its id into the message.
    request: (message, timeoutMs) => within(timeoutMs, connection.sendMessagePromise({ ...message })),
    subscribe: (message, listener) =>
      within(timing.slowReplyMs, connection.subscribeMessage(listener, { ...message }, { resubscribe: false })),
    ended,
    end,
  };
}
