import { randomUUID } from 'node:crypto';
import { copyFileSync, mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { Credentials, Flow } from '../../src/demo/flow';
import { freePort } from '../../src/demo/loopback';
import { type LaunchOptions, launchNodeRed, linkPackage, writeFlow } from '../../src/demo/node-red';
import { newNodeRed } from './real-parts';

export { createHeldClock } from '../../src/demo/held-clock';

export interface NodeRedOptions extends Partial<Omit<LaunchOptions, 'onLogLine'>> {
  flow?: Flow;
  credentials?: Credentials;
}

/** Polls until `read` gives something truthy, and returns that. */
export async function until(what: string | (() => string), read, limitMs = 60_000) {
  const deadlineMs = Date.now() + limitMs;
  while (Date.now() < deadlineMs) {
    const value = await read();
    if (value) return value;
    await new Promise((resolve) => setTimeout(resolve, 20));
  }
  throw new Error(`Gave up waiting for ${typeof what === 'string' ? what : what()}`);
}

export const PASSWORD = 'test-password';
const PASSWORD_HASH = '$2b$04$od8gUAHzgktQkDsSafwKse8AlmG7bPKjFi.Z8uynID3pw/S0ZY/1O';

/** Settings with a login for each name, and these permissions. */
export function withUsers(permissionsByName: Record<string, string | string[]>) {
  const user = ([username, permissions]) => ({ username, permissions, password: PASSWORD_HASH });
  return { adminAuth: { type: 'credentials', users: Object.entries(permissionsByName).map(user) } };
}

/** Resolves to the headers of that user's requests. */
export async function logIn({ url }, username: string) {
  const form = { client_id: 'node-red-editor', grant_type: 'password', scope: '', username, password: PASSWORD };
  const response = await fetch(`${url}/auth/token`, { method: 'POST', body: new URLSearchParams(form) });
  return { authorization: `Bearer ${(await response.json()).access_token}` };
}

/** Node-RED drops what an unwired node sends, so ours get a wire to the probe. Nodes without a tab get one. */
function withProbe(flow: Flow): Flow {
  const isConfiguration = ({ type }) => ['tab', 'commons-home-assistant', 'commons-neighbourhood'].includes(type);
  const tab = flow.find(({ type }) => type === 'tab') ?? { id: 'tab', type: 'tab', label: 'Test' };
  const placed = (node, index) => ({ z: tab.id, x: 200, y: 60 * index + 60, wires: [], ...node });
  const wired = (node) =>
    node.type.startsWith('commons-') ? { ...node, wires: [[...(node.wires[0] ?? []), 'probe']] } : node;
  const nodes = flow.map((node, index) => (isConfiguration(node) ? node : wired(placed(node, index))));
  return flow.includes(tab) ? nodes : [tab, ...nodes];
}

function prepareDirectory({ userDirectory, flow = [], credentials = {} }: NodeRedOptions) {
  const directory = userDirectory ?? mkdtempSync(join(tmpdir(), 'battery-commons-test-'));
  if (!userDirectory) linkPackage(directory);
  mkdirSync(join(directory, 'nodes'), { recursive: true });
  copyFileSync(join(__dirname, 'node-red-probe.cjs'), join(directory, 'nodes', 'probe.js'));
  writeFileSync(join(directory, 'nodes', 'probe.html'), '');
  writeFlow(directory, withProbe(flow), credentials);
  return directory;
}

/**
 * Real Node-RED with the package as last built into dist/. Call `close()` when done.
 * With a `userDirectory` of your own, install the package there yourself.
 */
export async function startNodeRed(options: NodeRedOptions = {}) {
  const userDirectory = prepareDirectory(options);
  const port = options.port ?? (await freePort());
  const url = `http://127.0.0.1:${port}${String(options.settings?.httpAdminRoot ?? '').replace(/\/$/, '')}`;
  const lines: string[] = [];
  const statuses: { id: string; fill?: string; text?: string }[] = [];
  const messages: { id: string; msg: any }[] = [];
  const answers = new Map();
  // The project `new-node-red` in vitest.config.mts sets this.
  const paths = process.env.TEST_ON === 'new-node-red' && newNodeRed();
  let running;

  async function start() {
    running = launchNodeRed({ ...paths, ...options, userDirectory, port, onLogLine: (line) => lines.push(line) });
    running.child.on('message', ({ status, sent, done, error }) => {
      if (status) statuses.push(status);
      if (sent) messages.push(sent);
      if (done) answers.set(done, { error });
    });
    await running.started;
  }

  const nodeRed = {
    /** The editor's address, without a slash at its end. */
    url,
    port,
    userDirectory,
    stateDirectory: join(userDirectory, 'battery-commons'),
    pid: () => running.child.pid,
    isRunning: () => running.child.exitCode === null && running.child.signalCode === null,
    log: () => lines.join('\n'),
    /** Every status shown so far, by all nodes or by one. */
    statuses: (nodeId?) => statuses.filter(({ id }) => nodeId === undefined || id === nodeId),
    status: (nodeId) => statuses.findLast(({ id }) => id === nodeId),
    /** Every message that a Battery Commons node has sent. */
    sent: (nodeId) => messages.filter(({ id }) => id === nodeId).map(({ msg }) => msg),
    /** Resolves when the node is done with the message: to the error's text, if it gave one. */
    async send(nodeId, msg): Promise<string | undefined> {
      const _msgid = randomUUID();
      running.child.send({ input: { id: nodeId, msg: { ...msg, _msgid } } });
      return (await nodeRed.until(`${nodeId} to finish with a message`, () => answers.get(_msgid))).error;
    },
    /** Like `until`, with the statuses and the end of the log in its error. */
    until(what, read, limitMs?) {
      const shown = () => JSON.stringify(Object.fromEntries(statuses.map(({ id, text }) => [id, text])));
      return until(() => `${what}\n${shown()}\n${lines.slice(-30).join('\n')}`, read, limitMs);
    },
    async getJson(path, headers = {}): Promise<any> {
      const response = await fetch(url + path, { headers });
      if (!response.ok) throw new Error(`GET ${path} answered ${response.status}`);
      return response.json();
    },
    /** As the editor's Deploy button does. `type` is "full", "flows" or "nodes". */
    async deploy(flow: Flow, { credentials = {}, type = 'full', headers = {} } = {}) {
      const starts = () => lines.filter((line) => /Started (modified )?(flows|nodes)/.test(line)).length;
      const startsBefore = starts();
      const response = await fetch(`${url}/flows`, {
        method: 'POST',
        headers: { 'content-type': 'application/json', 'node-red-deployment-type': type, ...headers },
        body: JSON.stringify(withProbe(flow).map((node) => ({ ...node, credentials: credentials[node.id] }))),
      });
      if (!response.ok) throw new Error(`The deploy answered ${response.status}: ${await response.text()}`);
      await nodeRed.until('the flows to start', () => starts() > startsBefore);
    },
    stop: () => running.stop(),
    /** kill -9 */
    async kill() {
      running.child.kill('SIGKILL');
      await running.exited;
    },
    /** On the same port and directory. It stops first, unless it was stopped or killed. */
    async restart() {
      await running.stop();
      await start();
    },
    async close() {
      await running.stop();
      if (!options.userDirectory) rmSync(userDirectory, { recursive: true, force: true });
    },
  };

  await start().catch(async (error) => {
    await nodeRed.close();
    throw error;
  });
  return nodeRed;
}
