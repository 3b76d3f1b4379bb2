// The guards that keep the tests' Home Assistant on loopback.
import { spawnSync } from 'node:child_process';
import { createServer } from 'node:net';
import { join } from 'node:path';
import { expect, it, onTestFinished } from 'vitest';
import { listenOnLoopback } from '../../src/demo/loopback';
import { listeningAddresses } from '../support/listening';
import { homeAssistantPython } from '../support/real-parts';

/** Only asks the guard. No socket is opened, so a broken guard exposes nothing. */
const ASK_GUARD = `
import runpy, socket, sys, types
guard = runpy.run_path(sys.argv[1])["keep_to_loopback"]
guard(sys.argv[2], (types.SimpleNamespace(family=socket.AF_INET), (sys.argv[3], 8123)))`;

it.each([
  ['socket.bind', '127.0.0.1', 0],
  ['socket.bind', '0.0.0.0', 1],
  ['socket.bind', '::', 1],
  ['socket.bind', '', 1],
  ['socket.connect', 'elsewhere.invalid', 1],
])('%s to "%s" ends Home Assistant with status %i', (event, host, status) => {
  const words = ['-c', ASK_GUARD, join(__dirname, '../support/real-home-assistant.py'), event, host];
  const ended = spawnSync(homeAssistantPython(), words, { encoding: 'utf8' });
  expect([ended.status, ended.stderr.includes('not loopback')]).toEqual([status, status === 1]);
});

it.runIf(process.platform === 'linux')('sees each address that a process begins to listen on', async () => {
  const before = listeningAddresses(process.pid);
  const server = createServer();
  onTestFinished(() => void server.close());
  const port = await listenOnLoopback(server, 0);
  expect(listeningAddresses(process.pid).filter((address) => !before.includes(address))).toEqual([`127.0.0.1:${port}`]);
});
