import { once } from 'node:events';
import { type AddressInfo, createServer, type Server } from 'node:net';

export const LOOPBACK = '127.0.0.1';

/** Resolves to the port. With 0 the system picks one. */
export async function listenOnLoopback(server: Server, port: number): Promise<number> {
  await once(server.listen(port, LOOPBACK), 'listening');
  return (server.address() as AddressInfo).port;
}

/** Rejects when the port cannot be used. With 0 it finds one that can. */
export async function freePort(wantedPort = 0): Promise<number> {
  const server = createServer();
  const port = await listenOnLoopback(server, wantedPort);
  await once(server.close(), 'close');
  return port;
}
