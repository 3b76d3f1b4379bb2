import type { Node, NodeAPI } from 'node-red';
import type { FlowAccess } from '../../src/web/what-if/routes';
import type { RunningNode } from '../../src/web/what-if/sources';

/** A service's node, which keeps what it was started with. */
export type ServiceNode = Node & { startedWith?: RunningNode };

export function flowAccessOf(RED: NodeAPI): FlowAccess {
  return {
    findNode: (nodeId) => (RED.nodes.getNode(nodeId) as ServiceNode | null)?.startedWith,
    onStop: (listener) => void RED.events.on('flows:stopping', listener),
  };
}
