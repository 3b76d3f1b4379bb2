import { createServer, type Socket } from 'node:net';
import { LOOPBACK, listenOnLoopback } from './loopback';

export interface Broker {
  url: string;
  clientCount(): number;
  close(): Promise<void>;
}

export interface BrokerOptions {
  port?: number;
  onMessage?(topic: string, payload: string): void;
}

/** An MQTT broker inside this process, on loopback and open to all. */
export async function startBroker({ port = 0, onMessage }: BrokerOptions = {}): Promise<Broker> {
  const { Aedes } = await import('aedes');
  const aedes = await Aedes.createBroker();
  if (onMessage) aedes.on('publish', ({ topic, payload }, client) => client && onMessage(topic, String(payload)));
  const sockets = new Set<Socket>();
  const server = createServer({ noDelay: true }, (socket) => {
    sockets.add(socket.on('close', () => sockets.delete(socket)));
    aedes.handle(socket);
  });
  return {
    url: `mqtt://${LOOPBACK}:${await listenOnLoopback(server, port)}`,
    clientCount: () => aedes.connectedClients,
    async close() {
      server.close();
      for (const socket of sockets) socket.destroy();
      await new Promise<void>((resolve) => aedes.close(resolve));
    },
  };
}
