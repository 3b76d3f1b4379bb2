import { once } from 'node:events';
import { createServer } from 'node:net';
import { Aedes } from 'aedes';
import { expect, onTestFinished, test } from 'vitest';
import { connectNeighbourhood } from '../../nodes/neighbourhood/connect';
import { wordProblem } from '../../src/common/explanation';
import { parseBrokerUrl } from '../../src/platform/mqtt/address';
import { createInProcessBus } from '../../src/platform/mqtt/in-process-bus';
import { encodeJoinCode } from '../../src/sharing/protocol/join-code';
import { decode } from '../../src/sharing/protocol/messages';
import { freePort } from '../support/mosquitto';

const local = { id: 'local', bus: createInProcessBus() };
const eventually = (look) => expect.poll(look, { timeout: 60_000 });

function connect(saved, credentials = {}, onError = (_error) => {}) {
  const { neighbourhood, close } = connectNeighbourhood(saved, credentials, local, onError);
  onTestFinished(close);
  return neighbourhood;
}

const untilConnected = (bus) => new Promise<void>((resolve) => bus.onConnect(resolve));

async function startBroker(options = {}, port = 0) {
  const broker = await Aedes.createBroker(options);
  const server = createServer(broker.handle).listen(port, '127.0.0.1');
  await once(server, 'listening');
  onTestFinished(() => new Promise<void>((resolve) => broker.close(() => server.close(() => resolve()))));
  return { broker, brokerUrl: `127.0.0.1:${(server.address() as any).port}` };
}

test('with no broker set, messages stay in this Node-RED', () => {
  expect(connect({ brokerUrl: ' ' }, { joinCode: '' })).toBe(local);
});

test.each([
  ['bad-join-code', {}, { joinCode: 'bc1.secret' }],
  ['broker-address', { brokerUrl: 'http://user:secret@127.0.0.1' }, {}],
  ['bad-settings', { brokerUrl: 'mqtts://127.0.0.1', caFile: `${__dirname}/missing.crt` }, { password: 'secret' }],
  ['bad-settings', { settingsVersion: 2 }, {}],
])('the problem %s is shown by the bus, without any secret', (code, saved, credentials) => {
  const problem = connect(saved, credentials).bus.problem();
  expect(problem).toMatchObject({ code, severity: 'error' });
  expect(JSON.stringify(problem)).not.toContain('secret');
});

test('a join code pasted as the address is refused, and not repeated', () => {
  const code = encodeJoinCode({ url: 'mqtt://127.0.0.1', neighbourhoodId: 'street', username: 'u', password: 'p' });
  // Asked first, so that a failure looks no name up.
  expect(parseBrokerUrl(code)).toBeUndefined();
  const problem = connect({ brokerUrl: code }).bus.problem();
  expect(problem?.code).toBe('broker-address');
  expect(JSON.stringify(problem)).not.toContain(code.slice(0, 20));
});

test("a join code gives the login and the home's id, and a broker set beside it replaces its address", async () => {
  const logins = [];
  const authenticate = (_client, user, password, done) => done(null, logins.push(`${user} ${password}`) > 0);
  const { brokerUrl } = await startBroker({ authenticate });
  const ids = { neighbourhoodId: 'street', memberId: 'a' };
  const joinCode = encodeJoinCode({ url: 'no address', username: 'u', password: 'p', ...ids });
  const { id, memberId, bus } = connect({ brokerUrl }, { joinCode });
  await untilConnected(bus);
  expect([id, memberId, logins]).toEqual(['street', 'a', ['u p']]);
});

test('a missing broker is reported until it comes, and what was published meanwhile is not sent', async () => {
  const port = await freePort();
  const { bus } = connect({ brokerUrl: `mqtt://user:secret@127.0.0.1:${port}` });
  const heard = [];
  bus.subscribe('a/+', (topic, payload) => heard.push([topic, payload]));
  bus.onConnect(() => bus.publish('a/b', 'now'));
  await eventually(() => bus.problem() && wordProblem(bus.problem()).cause).toBe(
    `The MQTT broker at mqtt://127.0.0.1:${port} cannot be reached: nothing listens there.`,
  );
  bus.publish('a/b', 'earlier');
  await startBroker({}, port);
  await eventually(() => heard).toEqual([['a/b', 'now']]);
  expect(bus.problem()).toBeUndefined();
});

test('a refused subscription is reported, and the others stand', async () => {
  const authorizeSubscribe = (_client, wish, done) => done(null, wish.topic === 'closed' ? null : wish);
  const { bus } = connect(await startBroker({ authorizeSubscribe }));
  const heard = [];
  const undo = bus.subscribe('closed', () => {});
  bus.subscribe('open', (topic) => heard.push(topic));
  await untilConnected(bus);
  bus.publish('open', '');
  await eventually(() => heard).toEqual(['open']);
  expect(wordProblem(bus.problem())).toMatchObject({
    code: 'broker-subscription',
    cause: expect.stringContaining('closed'),
  });
  undo();
  expect(bus.problem()).toBeUndefined();
});

test('an oversized payload is refused without being decoded, and a throwing listener stops no other', async () => {
  const [errors, heard] = [[], []];
  const { bus } = connect(await startBroker(), {}, (error) => errors.push(error.message));
  bus.subscribe('a', () => {
    throw new Error('broken');
  });
  bus.subscribe('a', (_topic, payload) => heard.push([decode.offer(payload).refusal, payload.includes('x')]));
  await untilConnected(bus);
  bus.publish('a', 'x'.repeat(1_000_000));
  await eventually(() => heard).toEqual([['oversized', false]]);
  expect(errors).toEqual(['broken']);
});
