import type { ZodType } from 'zod';
import type { Problem, Reason } from '../../common/explanation';
import type { Format } from '../../common/sentences/wording';
import type { Clock } from '../clock/clock';
import type { HomeAssistant } from '../home-assistant/home-assistant';
import type { Neighbourhood } from '../mqtt/bus';
import type { StateStore } from '../store/store';
import type { Directory } from './directory';

/** Both grow on a fast clock, where the network's real delays span many simulated seconds. */
export interface Pace {
  /** How often a service looks at its readings. */
  tickMs: number;
  /** How long an answer over the network may take. */
  replyMs: number;
}

export const REAL_TIME_PACE: Pace = { tickMs: 10_000, replyMs: 5000 };

/** What all the services of one Node-RED, or of one simulated machine, share. */
export interface Host {
  clock: Clock;
  pace: Pace;
  store: StateStore;
  directory: Directory;
  /** The in-process bus, for nodes with no broker set. */
  localNeighbourhood: Neighbourhood;
  /** Used where neither a node nor Home Assistant names one. */
  timeZone: string;
  /** A fresh random id. */
  newId(): string;
}

export interface InputMessage {
  topic?: unknown;
  payload?: unknown;
  unit?: unknown;
}

export interface OutputMessage {
  topic: string;
  payload: unknown;
  reason: Reason;
}

/** How a service speaks through its node. */
export interface Outlet {
  send(message: OutputMessage): void;
  /** Words what residents read, such as an entity's state. Ask each time, since the language may change. */
  format(): Format;
  /** Call it as often as you like: only changes are shown and logged. The worst problem replaces the text. */
  show(text: string, problems: readonly Problem[]): void;
  /** Reports an error that escaped. The node stops its service, which fails safe, and starts it again later. */
  fail(error: unknown): void;
}

export interface ServiceContext {
  nodeId: string;
  host: Host;
  outlet: Outlet;
  homeAssistant?: HomeAssistant;
  neighbourhood?: Neighbourhood;
}

export interface Service {
  /** Throws an `InputError` for a message that it cannot use. */
  input(message: InputMessage): void;
  /** Fails safe and saves, well within Node-RED's 15 seconds. The connections are still open. */
  stop(isRemoved: boolean): Promise<void>;
}

/** One node type, without Node-RED. `settings` reads the node as it is saved in a flow. */
export interface ServiceDefinition<Settings> {
  type: string;
  settings: ZodType<Settings>;
  start(settings: Settings, context: ServiceContext): Service;
}
