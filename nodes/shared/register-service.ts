import type { Node, NodeAPI, NodeDef, NodeMessage } from 'node-red';
import { describeProblem } from '../../src/common/explanation';
import type { HomeAssistant } from '../../src/platform/home-assistant/home-assistant';
import type { Neighbourhood } from '../../src/platform/mqtt/bus';
import type { ServiceDefinition } from '../../src/platform/services/service';
import { type Display, supervise } from '../../src/platform/services/supervisor';
import type { ServiceNode } from './flow-access';
import type { Installation } from './installation';

type SavedNode = NodeDef & { homeAssistant?: string; neighbourhood?: string; tariff?: string };
type ConnectionNode = Node & { homeAssistant?: HomeAssistant; neighbourhood?: Neighbourhood };

const FILLS = { ok: 'green', warning: 'yellow', error: 'red' } as const;

function displayOn(node: Node): Display {
  return {
    send: (message) => node.send({ ...message } as NodeMessage),
    status: ({ level, text }) => node.status({ fill: FILLS[level], shape: level === 'ok' ? 'dot' : 'ring', text }),
    report(problem, translated) {
      // Without a message, an error never reaches a Catch node.
      if (problem.severity === 'error') node.error(describeProblem(problem), { topic: 'problem', payload: translated });
      else node.warn(describeProblem(problem));
    },
  };
}

export function registerService(
  RED: NodeAPI,
  installation: Installation,
  definition: ServiceDefinition<unknown>,
): void {
  const connection = (nodeId = ''): ConnectionNode | null => RED.nodes.getNode(nodeId);

  RED.nodes.registerType(definition.type, function (this: ServiceNode, saved: SavedNode) {
    RED.nodes.createNode(this, saved);
    this.startedWith = { saved, homeAssistant: connection(saved.homeAssistant)?.homeAssistant };
    const service = supervise(definition, saved, {
      nodeId: saved.id,
      host: installation.host,
      homeAssistant: this.startedWith.homeAssistant,
      neighbourhood: connection(saved.neighbourhood)?.neighbourhood,
      display: displayOn(this),
    });
    this.on('input', (message, _send, done) => {
      try {
        service.input(message);
        done();
      } catch (error) {
        done(error as Error);
      }
    });
    this.on('close', (isRemoved: boolean, done: () => void) => {
      const stopping = service.stop(isRemoved);
      installation.trackStop(stopping);
      void stopping.then(done);
    });
  });
}
