import { randomUUID } from 'node:crypto';
import { type HouseServer, serveHouse } from '../simulation/stand-in/server';
import type { House } from '../simulation/stand-in/types';
import { type Credentials, type Flow, type SavedNode, withSettings } from './flow';

export interface ServedFlow {
  flow: Flow;
  credentials: Credentials;
  /** By the id of the connection's node. */
  servers: Map<string, HouseServer>;
  close(): Promise<void>;
}

/** Puts a stand-in behind each of the flow's Home Assistant connections, and points the flow at them and the broker. */
export async function serveFlow(
  flow: Flow,
  brokerUrl: string,
  houseOf: (node: SavedNode) => House,
): Promise<ServedFlow> {
  const servers = new Map<string, HouseServer>();
  for (const node of flow.filter(({ type }) => type === 'commons-home-assistant')) {
    const heartbeatEntity = node.heartbeatEntity as string | undefined;
    servers.set(node.id, await serveHouse(houseOf(node), { token: randomUUID(), heartbeatEntity }));
  }
  const addressed = flow.map((node) => (servers.has(node.id) ? { ...node, url: servers.get(node.id)?.url } : node));
  return {
    flow: withSettings(addressed, { 'commons-neighbourhood': { brokerUrl } }),
    credentials: Object.fromEntries([...servers].map(([nodeId, { token }]) => [nodeId, { token }])),
    servers,
    async close() {
      await Promise.all([...servers.values()].map((server) => server.close()));
    },
  };
}
