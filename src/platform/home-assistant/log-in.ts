import { WebSocket } from 'ws';
import type { Endpoint } from './endpoint';

export const TOKEN_REFUSED = 'TOKEN_REFUSED';

export type LoggedInSocket = WebSocket & { haVersion: string };

function parseGreeting(text: string): { type?: unknown; ha_version?: unknown } {
  try {
    return JSON.parse(text) ?? {};
  } catch {
    return {};
  }
}

/**
 * Resolves with the socket, or with a code for why there is none. The library's own login has no deadline once the
 * socket is open, cannot be cancelled, and gives one number for every kind of failure.
 */
export function logIn(endpoint: Endpoint, deadlineMs: number, signal: AbortSignal): Promise<LoggedInSocket | string> {
  return new Promise((resolve) => {
    const socket = new WebSocket(endpoint.socketUrl, { perMessageDeflate: false });
    const timer = setTimeout(() => fail('ETIMEDOUT'), deadlineMs);
    const cancel = (): void => fail('CANCELLED');

    function settle(outcome: LoggedInSocket | string): void {
      clearTimeout(timer);
      signal.removeEventListener('abort', cancel);
      socket.off('message', greet);
      resolve(outcome);
    }

    function fail(code: string): void {
      settle(code);
      socket.terminate();
    }

    function greet(data: unknown): void {
      const { type, ha_version } = parseGreeting(String(data));
      if (type === 'auth_required') socket.send(JSON.stringify({ type: 'auth', access_token: endpoint.token }));
      else if (type === 'auth_ok') settle(Object.assign(socket, { haVersion: String(ha_version) }));
      else fail(type === 'auth_invalid' ? TOKEN_REFUSED : 'NOT_HOME_ASSISTANT');
    }

    signal.addEventListener('abort', cancel);
    socket.on('message', greet);
    socket.on('unexpected-response', (_request, response) => fail(`HTTP_${response.statusCode}`));
    socket.on('error', (error: NodeJS.ErrnoException) => fail(error.code ?? 'NOT_HOME_ASSISTANT'));
    socket.on('close', () => fail('ECONNRESET'));
  });
}

/** Asks for a public file, which does not count as a login. */
export async function isAnswering({ address }: Endpoint, deadlineMs: number): Promise<boolean> {
  const request = { method: 'HEAD', redirect: 'manual', signal: AbortSignal.timeout(deadlineMs) } as const;
  return fetch(`${address}/manifest.json`, request).then(
    (response) => response.status < 500,
    () => false,
  );
}
