import type { NodeAPI } from 'node-red';
import { takeLogins } from './address-login';

type SavedNode = Record<string, unknown> & { id: string; type: string };
type Started = { config?: { flows?: SavedNode[] } };
/** Not a documented part of Node-RED. test/flows/address-logins.test.ts shows when it changes. */
type RunningNode = { _flow?: { flow?: { configs?: Record<string, SavedNode> } } } | null;

/**
 * Moves logins out of the addresses in the flows that Node-RED holds, and so out of all that it hands to an editor or
 * to its API. A node cannot save flows: the next deploy does, together with the credentials. Until then each start
 * finds the login in the file again.
 */
export function moveSavedLogins(RED: NodeAPI): void {
  RED.events.on('flows:starting', ({ config }: Started) => {
    for (const node of config?.flows ?? []) {
      const logins = takeLogins(node.type, node);
      if (Object.keys(logins).length === 0) continue;
      RED.nodes.addCredentials(node.id, { ...RED.nodes.getCredentials(node.id), ...logins });
      RED.log.warn(
        `[${node.type}:${node.id}] A login in its address was moved to the credentials. ` +
          'It stays in the flow file until you next deploy a change from the editor.',
      );
    }
  });
  // GET /flow/ID answers from another copy, which can be reached only through a running node.
  RED.events.on('flows:started', ({ config }: Started) => {
    for (const { id, type } of config?.flows ?? []) {
      const copy = (RED.nodes.getNode(id) as RunningNode)?._flow?.flow?.configs?.[id];
      if (copy) takeLogins(type, copy);
    }
  });
}
