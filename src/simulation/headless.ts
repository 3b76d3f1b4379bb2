import type { Clock } from '../platform/clock/clock';
import type { HomeAssistant } from '../platform/home-assistant/home-assistant';
import type { Neighbourhood } from '../platform/mqtt/bus';
import { createLocalNeighbourhood } from '../platform/mqtt/in-process-bus';
import { createDirectory } from '../platform/services/directory';
import type { Host, InputMessage, Pace, Service } from '../platform/services/service';
import { type Display, supervise } from '../platform/services/supervisor';
import type { Disk } from '../platform/store/disk';
import { openStateStore } from '../platform/store/state-store';
import { SERVICES } from '../services';

/** A node as Node-RED saves it. */
export interface SavedNode {
  id: string;
  type: string;
  [setting: string]: unknown;
}

export type Flow = SavedNode[];

/** Everything that a flow would get from the computer it runs on. */
export interface Machine {
  clock: Clock;
  pace: Pace;
  disk: Disk;
  /** For a machine that never restarts: state files are not written, which spares turning them into text. */
  forgetsState?: boolean;
  timeZone: string;
  newId(): string;
  /** Each is asked once for every configuration node of its type. */
  connectHomeAssistant(node: SavedNode): HomeAssistant | undefined;
  connectNeighbourhood(node: SavedNode): Neighbourhood | undefined;
  displayFor(node: SavedNode): Display;
}

export interface HeadlessFlow {
  host: Host;
  input(nodeId: string, message: InputMessage): void;
  /** Appliances are released a few seconds apart, so a manual clock must be advanced before this resolves. */
  stop(): Promise<void>;
}

const UNSAVED = { load: () => undefined, save: async () => true, remove: async () => {}, problem: () => undefined };

/** Runs our nodes of a flow without Node-RED. Wires and other nodes are ignored. */
export function runHeadless(flow: Flow, machine: Machine): HeadlessFlow {
  const { clock, pace, timeZone, newId } = machine;
  const store = openStateStore(machine.disk);
  const host: Host = {
    ...{ clock, pace, timeZone, newId },
    store: machine.forgetsState ? { ...store, open: () => UNSAVED } : store,
    directory: createDirectory(),
    localNeighbourhood: createLocalNeighbourhood(),
  };
  const connectAll = <Port>(type: string, connect: (node: SavedNode) => Port): Map<unknown, Port> =>
    new Map(flow.filter((node) => node.type === type).map((node) => [node.id, connect(node)]));
  const homeAssistants = connectAll('commons-home-assistant', machine.connectHomeAssistant);
  const neighbourhoods = connectAll('commons-neighbourhood', machine.connectNeighbourhood);

  const services = new Map<string, Service>();
  for (const node of flow) {
    const definition = SERVICES.find(({ type }) => type === node.type);
    if (!definition) continue;
    const placement = {
      nodeId: node.id,
      host,
      homeAssistant: homeAssistants.get(node.homeAssistant),
      neighbourhood: neighbourhoods.get(node.neighbourhood),
      display: machine.displayFor(node),
    };
    services.set(node.id, supervise(definition, node, placement));
  }

  return {
    host,
    input(nodeId, message) {
      const service = services.get(nodeId);
      if (!service) throw new Error(`The flow has no Battery Commons node ${nodeId}.`);
      service.input(message);
    },
    async stop() {
      await Promise.all([...services.values()].map((service) => service.stop(false)));
    },
  };
}
