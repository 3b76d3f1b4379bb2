import { readFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { join } from 'node:path';
import { Aedes } from 'aedes';
import { expect, it, onTestFinished } from 'vitest';
import { EDITOR_ROUTE } from '../../nodes/shared/editor-model';
import { listenOnLoopback } from '../../src/demo/loopback';
import { encodeJoinCode } from '../../src/sharing/protocol/join-code';
import { serveHouse } from '../../src/simulation/stand-in/server';
import { furnishedHouse } from '../support/editor';
import { startNodeRed } from '../support/node-red';

async function brokerThatNotesLogins() {
  const logins = new Set<string>();
  const authenticate = (_client, user, password, done) => done(null, Boolean(logins.add(`${user} ${password}`)));
  const broker = await Aedes.createBroker({ authenticate });
  const server = createServer(broker.handle);
  onTestFinished(() => void broker.close(() => server.close()));
  return { logins, host: `127.0.0.1:${await listenOnLoopback(server, 0)}` };
}

it('a flow saved with passwords in its addresses keeps working, and gives none of them out', async () => {
  const { logins, host } = await brokerThatNotesLogins();
  const home = await serveHouse(furnishedHouse(), { token: 'token' });
  onTestFinished(home.close);
  const joinCode = encodeJoinCode({ url: `mqtt://${host}`, neighbourhoodId: 'lane', username: 'u', password: 'p' });
  const nodeRed = await startNodeRed({
    flow: [
      {
        id: 'home',
        type: 'commons-home-assistant',
        url: home.url.replace('//', '//proxy:secret-1@'),
        brokerUrl: `mqtt://entities:secret%402@${host}`,
      },
      { id: 'lane', type: 'commons-neighbourhood', brokerUrl: `member:secret-3@${host}` },
      { id: 'flat', type: 'commons-household', name: 'Flat', homeAssistant: 'home', neighbourhood: 'lane' },
    ],
    credentials: { home: { token: 'token' }, lane: { joinCode } },
  });
  onTestFinished(nodeRed.close);

  async function expectWorkingWithoutSecrets() {
    await nodeRed.until('both logins', () => logins.size >= 2);
    expect([...logins].sort()).toEqual(['entities secret@2', 'member secret-3']);
    const body = JSON.stringify({ access: { nodeId: 'home', url: home.url } });
    const headers = { 'content-type': 'application/json' };
    expect((await fetch(`${nodeRed.url}/${EDITOR_ROUTE}/home`, { method: 'POST', headers, body })).status).toBe(200);
    const paths = ['/flows', '/flow/global', '/credentials/commons-home-assistant/home', '/battery-commons/api/status'];
    expect(JSON.stringify(await Promise.all(paths.map((path) => nodeRed.getJson(path))))).not.toContain('secret');
    expect(nodeRed.log()).not.toMatch(/secret[-%@]/);
  }

  await expectWorkingWithoutSecrets();
  expect(nodeRed.log()).toContain('was moved to the credentials');
  await nodeRed.deploy(await nodeRed.getJson('/flows'));
  expect(readFileSync(join(nodeRed.userDirectory, 'flows.json'), 'utf8')).not.toContain('secret');
  await nodeRed.stop();
  logins.clear();
  await nodeRed.restart();
  await expectWorkingWithoutSecrets();
  expect(await nodeRed.getJson('/credentials/commons-home-assistant/home')).toMatchObject({ has_urlLogin: true });
});
