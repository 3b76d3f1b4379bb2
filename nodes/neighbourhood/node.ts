import type { Node, NodeAPI, NodeDef } from 'node-red';
import { messageOf } from '../../src/common/explanation';
import type { Neighbourhood } from '../../src/platform/mqtt/bus';
import type { Installation } from '../shared/installation';
import { connectNeighbourhood, type NeighbourhoodCredentials } from './connect';
import { neighbourhoodCredentials } from './settings';

type NeighbourhoodNode = Node<Required<NeighbourhoodCredentials>> & { neighbourhood?: Neighbourhood };

export function registerNeighbourhood(RED: NodeAPI, installation: Installation): void {
  function NeighbourhoodNode(this: NeighbourhoodNode, saved: NodeDef): void {
    RED.nodes.createNode(this, saved);
    const { neighbourhood, close } = connectNeighbourhood(
      saved,
      this.credentials ?? {},
      installation.host.localNeighbourhood,
      (error) => this.error(messageOf(error)),
    );
    this.neighbourhood = neighbourhood;
    this.on('close', (done: () => void) => {
      void installation.whenServicesStopped().then(close, close).then(done, done);
    });
  }
  RED.nodes.registerType('commons-neighbourhood', NeighbourhoodNode, { credentials: neighbourhoodCredentials });
}
