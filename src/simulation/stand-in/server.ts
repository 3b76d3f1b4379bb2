import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { WebSocketServer } from 'ws';
import { DEFAULT_HEARTBEAT_ENTITY } from '../../platform/home-assistant/entity-ids';
import { converse } from './conversation';
import type { House } from './types';
import { addWatchdog } from './watchdog';

export interface ServeOptions {
  token: string;
  /** A free one by default. */
  port?: number;
  heartbeatEntity?: string;
  /** What the watchdog does besides releasing holds, such as returning a battery to normal. */
  onWatchdog?(): void;
}

export interface HouseServer {
  url: string;
  port: number;
  /** The token it accepts from now on. */
  token: string;
  refusedLogins: number;
  /** Stops reading from the present clients without closing their sockets, as a dead network does. */
  fallSilent(): void;
  close(): Promise<void>;
}

/** Home Assistant's own path, and the two by which an add-on reaches it through the Supervisor. */
const SOCKET_PATHS = ['/api/websocket', '/core/websocket', '/core/api/websocket'];

/** Speaks Home Assistant's WebSocket API on loopback. While the house is offline it answers as a proxy would. */
export async function serveHouse(house: House, options: ServeOptions): Promise<HouseServer> {
  const http = createServer((_request, response) => response.writeHead(house.isOnline() ? 404 : 502).end());
  await once(http.listen(options.port ?? 0, '127.0.0.1'), 'listening');
  const { port } = http.address() as AddressInfo;

  const sockets = new WebSocketServer({
    server: http,
    verifyClient({ req }, done) {
      if (house.isOnline()) done(SOCKET_PATHS.includes(req.url ?? ''), 404);
      else done(false, 502);
    },
  });
  sockets.on('connection', (socket) => converse(house, socket, accepts));

  function accepts(token: unknown): boolean {
    if (token !== server.token) server.refusedLogins++;
    return token === server.token;
  }

  function dropClients(): void {
    for (const socket of sockets.clients) socket.terminate();
  }

  const stopFollowing = house.onOnlineChange(dropClients);
  const stopWatchdog = addWatchdog(house, options.heartbeatEntity ?? DEFAULT_HEARTBEAT_ENTITY, options.onWatchdog);
  const server: HouseServer = {
    url: `http://127.0.0.1:${port}`,
    port,
    token: options.token,
    refusedLogins: 0,
    fallSilent() {
      for (const socket of sockets.clients) socket.pause();
    },
    async close() {
      stopFollowing();
      stopWatchdog();
      dropClients();
      http.closeAllConnections();
      await new Promise((resolve) => http.close(resolve));
    },
  };
  return server;
}
