import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import { createServer } from 'node:http';
import { createServer as createSecureServer } from 'node:https';
import { inspect } from 'node:util';
import { describe, expect, it, onTestFinished } from 'vitest';
import { WebSocketServer } from 'ws';
import { wordProblem } from '../../../src/common/explanation';
import { systemClock } from '../../../src/platform/clock/system-clock';
import { resolveEndpoint } from '../../../src/platform/home-assistant/endpoint';
import { cannotConnect } from '../../../src/platform/home-assistant/problems';
import { createHouse } from '../../../src/simulation/stand-in/house';
import { serveHouse } from '../../../src/simulation/stand-in/server';
import { eventually } from '../../support/home-assistant-contract';
import { freePort } from '../../support/mosquitto';
import { connect, servedHouse, TOKEN } from './served-house';

const becomesReady = (port) => eventually(() => expect(port.isReady()).toBe(true));
const problemOf = (port) => eventually(() => wordProblem(port.problem() ?? expect.fail('no problem yet')));
const TURN_ON = { action: 'switch.turn_on', entityId: 'switch.heater' };

async function listening(server) {
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void server.close().closeAllConnections());
  return `127.0.0.1:${server.address().port}`;
}

function socketServer(onConnection) {
  const server = createServer();
  new WebSocketServer({ server }).on('connection', onConnection);
  return listening(server);
}

describe('the address', () => {
  it.each([
    ['http://ha.test:8123/', 'ws://ha.test:8123/api/websocket'],
    [' HTTPS://ha.test/lovelace/0?edit=1 ', 'wss://ha.test/api/websocket'],
    ['ha.test', 'ws://ha.test:8123/api/websocket'],
    ['ha.test:80/api/', 'ws://ha.test/api/websocket'],
    ['[::1]', 'ws://[::1]:8123/api/websocket'],
    ['wss://ha.test/proxy/api/websocket', 'wss://ha.test/proxy/api/websocket'],
  ])('takes %s to mean %s', (url, socketUrl) => {
    expect(resolveEndpoint({ url, token: `Bearer ${TOKEN}\n` })).toMatchObject({ socketUrl, token: TOKEN });
  });

  it.each([
    [{ token: TOKEN }, 'needs a URL'],
    [{ url: 'ftp://ha.test', token: TOKEN }, 'not an address'],
    [{ url: 'eyJhbGci.eyJpc3Mi.c2ln' }, 'not an address'],
    [{ url: 'ha.test', token: ' ' }, 'no usable access token'],
    [{ url: 'ha.test', supervisor: { token: 'only for the Supervisor' } }, 'no usable access token'],
  ])('refuses %j', (access, cause) => {
    expect(wordProblem(resolveEndpoint(access))).toMatchObject({
      severity: 'error',
      cause: expect.stringContaining(cause),
    });
  });

  it('is the Supervisor inside the add-on, where neither URL nor token is needed', async () => {
    expect(resolveEndpoint({ supervisor: { token: TOKEN } }).socketUrl).toBe('ws://supervisor/core/websocket');
    const { url } = await servedHouse();
    await connect({ token: '', supervisor: { token: TOKEN, url: `${url}/core` } }).whenReady();
  });
});

describe('a connection that cannot be made', () => {
  it('names the refusal, and connects once Home Assistant is there', async () => {
    const free = await freePort();
    const port = connect({ url: `127.0.0.1:${free}` });
    expect(port.problem()).toBeUndefined();
    await expect(port.whenReady()).rejects.toThrow(`127.0.0.1:${free} cannot be reached: the connection was refused`);
    const server = await serveHouse(createHouse({ clock: systemClock }), { token: TOKEN, port: free });
    onTestFinished(server.close);
    await becomesReady(port);
    expect(port.problem()).toBeUndefined();
  });

  it('gives up on a login that is never answered, and tries again', async () => {
    let logins = 0;
    const port = connect({ url: await socketServer(() => logins++), timing: { loginMs: 100 } });
    expect((await problemOf(port)).cause).toContain('does not answer');
    await eventually(() => expect(logins).toBeGreaterThan(1));
  });

  it.each([
    [200, 'must pass WebSockets on'],
    [403, 'ip_bans.yaml'],
    [502, 'Check that it is running'],
  ])('explains HTTP %i', async (status, cure) => {
    const url = await listening(createServer((_request, response) => response.writeHead(status).end()));
    expect((await problemOf(connect({ url }))).cure).toContain(cure);
  });

  it('sends no token to a WebSocket that is not Home Assistant', async () => {
    const received = [];
    const url = await socketServer((socket) => socket.on('message', (data) => received.push(data)).send('Hello'));
    expect((await problemOf(connect({ url }))).cause).toContain('not its WebSocket API');
    expect(received).toEqual([]);
  });

  it('explains https to a plain port, an untrusted certificate and an unknown name', async () => {
    const { url } = await servedHouse();
    expect((await problemOf(connect({ url: url.replace('http', 'https') }))).cure).toContain('http://');
    const words = 'req -x509 -newkey ec -pkeyopt ec_paramgen_curve:prime256v1 -nodes -subj /CN=ha -keyout -';
    const pem = execFileSync('openssl', words.split(' '), { stdio: 'pipe' });
    const secure = await listening(createSecureServer({ key: pem, cert: pem }));
    expect((await problemOf(connect({ url: `https://${secure}` }))).cure).toContain('NODE_EXTRA_CA_CERTS');
    expect(wordProblem(cannotConnect('http://ha.test', 'ENOTFOUND')).cure).toContain('spelling');
  });

  it('drops a login that is under way when it is closed', async () => {
    const sockets = [];
    const port = connect({ url: await socketServer((socket) => sockets.push(socket)), timing: { loginMs: 600_000 } });
    await eventually(() => expect(sockets).toHaveLength(1));
    await port.close();
    await eventually(() => expect(sockets.map((socket) => socket.readyState)).toEqual([sockets[0].CLOSED]));
    expect(port.problem()).toBeUndefined();
  });
});

describe('a refused token', () => {
  it('is named with its cure, and tried again', async () => {
    const { server, url } = await servedHouse();
    server.token = 'another';
    const port = connect({ url, timing: { refusedRetriesMs: Array(1000).fill(20) } });
    expect(await problemOf(port)).toMatchObject({
      status: 'HA token refused',
      cure: expect.stringContaining('long-lived'),
    });
    server.token = TOKEN;
    await becomesReady(port);
  });

  it('is tried too few times for a ban, until Home Assistant has restarted', async () => {
    let looks = 0;
    let logins = 0;
    let isRestarting = false;
    const server = createServer((_request, response) => {
      looks++;
      response.writeHead(isRestarting ? 502 : 200).end();
      isRestarting = false;
    });
    new WebSocketServer({ server }).on('connection', (socket) => {
      logins++;
      socket.send('{"type":"auth_invalid"}');
    });
    connect({ url: await listening(server), timing: { refusedRetriesMs: [1, 1, 1] } });
    await eventually(() => expect(looks).toBeGreaterThan(5));
    expect(logins).toBe(4);
    isRestarting = true;
    await eventually(() => expect(logins).toBe(5));
  });
});

describe('a running connection', () => {
  it('is not ready while Home Assistant is starting', async () => {
    const { house, url } = await servedHouse();
    let state = 'STARTING';
    house.onCommand('get_config', () => ({ state }));
    const port = connect({ url });
    expect((await problemOf(port)).status).toBe('HA is starting');
    expect(port.state('switch.heater')).toBeUndefined();
    state = 'RUNNING';
    await becomesReady(port);
  });

  it('notices a socket that died silently, and reconnects', async () => {
    const { server, url } = await servedHouse();
    const port = connect({ url, timing: { pingEveryMs: 20, replyMs: 300 } });
    await becomesReady(port);
    const readiness = [];
    port.onReadyChange(() => readiness.push(port.isReady()));
    server.fallSilent();
    await eventually(() => expect(readiness.slice(0, 2)).toEqual([false, true]));
  });

  it('tells after an outage what changed or was deleted meanwhile, and nothing else', async () => {
    const { house, url } = await servedHouse();
    for (const name of ['deleted', 'steady']) house.setState(`sensor.${name}`, 1);
    const port = connect({ url });
    await becomesReady(port);
    const told = {};
    for (const { entity_id } of port.allStates()) {
      port.onState(entity_id, (state) => Object.assign(told, { [entity_id]: state?.state ?? 'gone' }));
    }
    house.setOnline(false);
    house.toggle('switch.heater', true);
    house.removeEntity('sensor.deleted');
    house.setOnline(true);
    await eventually(() => expect(told).toEqual({ 'switch.heater': 'on', 'sensor.deleted': 'gone' }));
  });

  it('reports an unknown outcome when the socket drops during a command, and never repeats it', async () => {
    const { house, url } = await servedHouse();
    house.onAction('switch.turn_on', () => {
      house.setOnline(false);
      house.toggle('switch.heater', true);
      house.setOnline(true);
    });
    const port = connect({ url });
    await becomesReady(port);
    await expect(port.callAction(TURN_ON)).rejects.toMatchObject({ code: 'connection-lost' });
    await eventually(() => expect(port.state('switch.heater')?.state).toBe('on'));
    expect(house.calls).toHaveLength(1);
  });

  it('gives up on an action that is never answered', async () => {
    const { house, url } = await servedHouse();
    house.onAction('switch.turn_on', () => new Promise(() => {}));
    const port = connect({ url, timing: { replyMs: 200 } });
    await becomesReady(port);
    await expect(port.callAction(TURN_ON)).rejects.toMatchObject({ name: 'HomeAssistantError', code: 'timeout' });
  });

  it('carries on when listeners throw or reject', async () => {
    const { house, url } = await servedHouse();
    const errors = [];
    const port = connect({ url, onError: (error) => errors.push(error.message) });
    port.onReadyChange(() => expect.fail('thrown'));
    await becomesReady(port);
    const seen = [];
    port.onState('switch.heater', async () => expect.fail('rejected'));
    port.onState('switch.heater', (state) => seen.push(state.state));
    house.toggle('switch.heater', true);
    await eventually(() => expect([seen, errors]).toEqual([['on'], ['thrown', 'rejected']]));
  });

  it('survives an unreadable message', async () => {
    let logins = 0;
    const url = await socketServer((socket) => {
      logins++;
      socket.on('message', () => socket.send('<html>')).send('{"type":"auth_ok"}');
    });
    connect({ url });
    await eventually(() => expect(logins).toBeGreaterThan(1));
  });

  it('keeps the token out of problems, errors and the connection itself', async () => {
    const { house, server, url } = await servedHouse();
    house.onAction('switch.turn_on', () => expect.fail(`Not for ${TOKEN}`));
    const port = connect({ url: `${url.replace('//', `//me:${TOKEN}@`)}/?token=${TOKEN}` });
    await becomesReady(port);
    const error = await port.callAction(TURN_ON).catch((refusal) => refusal);
    server.token = 'another';
    house.setOnline(false);
    house.setOnline(true);
    await eventually(() => expect(wordProblem(port.problem()).status).toBe('HA token refused'));
    expect(error.message).toBe('Not for ***');
    expect(inspect([error, port, port.problem()], { depth: 9, showHidden: true })).not.toContain(TOKEN);
  });
});
