// Finds the Home Assistant that a form means, also before its connection node was deployed.
import type { Node, NodeAPI, NodeDef } from 'node-red';
import { InputError } from '../../src/common/explanation';
import { MINUTE_MS, SECOND_MS } from '../../src/common/time';
import { connectHomeAssistant, type HomeAssistantConnection } from '../../src/platform/home-assistant/connect';
import { resolveEndpoint } from '../../src/platform/home-assistant/endpoint';
import { supervisorOf } from '../home-assistant/node';
import { splitLogin } from './address-login';
import type { EditorAccess } from './editor-model';

const MOST_TRIALS = 8;
const IDLE_MS = 30 * SECOND_MS;
/** Each form that is opened would be another failed login, and a few of those can get this machine banned. */
const REFUSAL_KEPT_MS = 10 * MINUTE_MS;

/** A connection that only reads, made from what was typed. */
interface Trial {
  connection: HomeAssistantConnection;
  ready: Promise<void>;
  expiry: NodeJS.Timeout;
}

export type FindConnection = (access: EditorAccess) => Promise<HomeAssistantConnection>;

function createTrials(RED: NodeAPI): FindConnection {
  const trials = new Map<string, Trial>();

  function drop(key: string): void {
    clearTimeout(trials.get(key)?.expiry);
    void trials.get(key)?.connection.close();
    trials.delete(key);
  }

  function start(key: string, { url, token }: EditorAccess): Trial {
    if (trials.size >= MOST_TRIALS) drop(trials.keys().next().value as string);
    const connection = connectHomeAssistant({ url, token, supervisor: supervisorOf(RED) });
    const trial = { connection, ready: connection.whenReady(), expiry: setTimeout(drop, IDLE_MS, key).unref() };
    trial.ready.catch(() => {
      const isRefused = connection.problem()?.code === 'home-assistant-token';
      clearTimeout(trial.expiry);
      trial.expiry = setTimeout(drop, isRefused ? REFUSAL_KEPT_MS : 0, key).unref();
      void connection.close();
    });
    trials.set(key, trial);
    return trial;
  }

  return async (access) => {
    const key = JSON.stringify([access.url, access.token]);
    const trial = trials.get(key) ?? start(key, access);
    await trial.ready;
    trial.expiry.refresh();
    return trial.connection;
  };
}

/** Only while the URL in the form is the one that it was deployed with. */
function deployedConnection(RED: NodeAPI, { nodeId, url }: EditorAccess): HomeAssistantConnection | undefined {
  let isUnchanged = false;
  RED.nodes.eachNode((saved: NodeDef & { url?: unknown }) => {
    isUnchanged ||= saved.id === nodeId && splitLogin(saved.url).address === splitLogin(url).address;
  });
  const node: (Node & { homeAssistant?: HomeAssistantConnection }) | null = RED.nodes.getNode(nodeId);
  return isUnchanged ? node?.homeAssistant : undefined;
}

/** A stored token is never read here, so it cannot be sent to an address that it was not saved with. */
export function createConnectionFinder(RED: NodeAPI): FindConnection {
  const tryOut = createTrials(RED);
  return async (access) => {
    const deployed = access.token ? undefined : deployedConnection(RED, access);
    if (!deployed && access.url !== '' && !access.token)
      throw new InputError('Enter the token in the connection. A stored one is not tried on a new URL.');
    const connection = deployed ?? (await tryOut(access));
    await connection.whenReady();
    return connection;
  };
}

/** Where a browser finds it. Undefined inside the add-on. */
export function addressOf({ url }: EditorAccess): string | undefined {
  const endpoint = resolveEndpoint({ url, token: 'any' });
  return 'address' in endpoint ? endpoint.address : undefined;
}
