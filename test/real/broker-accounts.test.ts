import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { connectNeighbourhood } from '../../nodes/neighbourhood/connect';
import { command } from '../../src/cli/commands/invite';
import { wordProblem } from '../../src/common/explanation';
import { FROM_HOME, homeTopic, offerTopic, TO_HOME } from '../../src/sharing/protocol/topics';
import { runCommand, scratchDirectory } from '../support/command-line';
import { freePort, startMosquitto } from '../support/mosquitto';

const eventually = (look) => expect.poll(look, { timeout: 60_000 });

async function startStreet({ tls = false } = {}) {
  const directory = scratchDirectory();
  const [passwordFile, aclFile, port] = [join(directory, 'passwd'), join(directory, 'acl'), await freePort()];
  const url = `${tls ? 'mqtts' : 'mqtt'}://127.0.0.1:${port}`;
  const flags = ['--password-file', passwordFile, '--acl-file', aclFile, '--broker', url];
  const invite = async (...words) => (await runCommand(command, ...flags, ...words)).out;
  const coordinatorCode = await invite('host', '--coordinator');
  const broker = await startMosquitto({ passwordFile, aclFile, port, tls });
  onTestFinished(broker.stop);
  return { broker, invite, coordinatorCode };
}

/** Listens to everything that the broker lets it hear. */
function joinWith(joinCode, saved = {}) {
  const { neighbourhood, close } = connectNeighbourhood(saved, { joinCode }, undefined, (error) => {
    throw error;
  });
  onTestFinished(close);
  const member = { ...neighbourhood, heard: [], connectCount: 0 };
  member.bus.subscribe('#', (topic, payload) => member.heard.push(`${payload} > ${topic}`));
  member.bus.onConnect(() => member.connectCount++);
  return member;
}

test("under the generated ACL a household can neither read nor write another's topics, nor publish offers", async () => {
  const { broker, invite, coordinatorCode } = await startStreet();
  const codes = [await invite('a'), await invite('a/#'), await invite('a', '--neighbourhood', 'lane')];
  await broker.reload();
  const [host, a, b, stranger] = [coordinatorCode, ...codes].map((code) => joinWith(code));
  const everyone = [host, a, b, stranger];
  await eventually(() => everyone.map(({ connectCount }) => connectCount)).toEqual([1, 1, 1, 1]);

  const topicsOf = ({ memberId }, kinds) => kinds.map((kind) => homeTopic('commons', memberId, kind));
  const offer = offerTopic('commons');
  const topics = [offer, ...[host, a, b].flatMap((home) => topicsOf(home, [...FROM_HOME, ...TO_HOME]))];
  for (const sender of everyone) {
    for (const topic of topics) sender.bus.publish(topic, sender === stranger ? 'stranger' : sender.memberId);
  }
  // The broker keeps each client's order, so when a last message arrives, all before it has been dealt with.
  const lane = joinWith(await invite('--coordinator', '--neighbourhood', 'lane').finally(broker.reload));
  await eventually(() => lane.connectCount).toBe(1);
  stranger.bus.publish(homeTopic('lane', 'a', 'report'), 'end');
  for (const home of [a, b]) home.bus.publish(homeTopic('commons', home.memberId, 'report'), 'end');
  const ends = ({ heard }) => heard.filter((line) => line.startsWith('end')).length;
  await eventually(() => [lane, host].map(ends)).toEqual([1, 2]);
  host.bus.publish(offer, 'end');
  await eventually(() => [host, a, b].map(ends)).toEqual([3, 1, 1]);

  const heardBy = ({ heard }) => heard.filter((line) => !line.startsWith('end')).sort();
  const from = (sender, some) => some.map((topic) => `${sender.memberId} > ${topic}`);
  for (const home of [a, b]) expect(heardBy(home)).toEqual(from(host, [offer, ...topicsOf(home, TO_HOME)]).sort());
  const reports = [host, a, b].flatMap((home) => from(home, topicsOf(home, FROM_HOME)));
  expect(heardBy(host)).toEqual([...from(host, [offer, ...topicsOf(host, TO_HOME)]), ...reports].sort());
  expect([heardBy(stranger), heardBy(lane)]).toEqual([[], []]);
});

test('a login is refused until the broker is reloaded, returns after kill -9, and ends when revoked', async () => {
  const { broker, invite } = await startStreet();
  const home = joinWith(await invite('a'));
  const state = () => [home.connectCount, home.bus.problem()?.code];
  await eventually(state).toEqual([0, 'broker-login']);
  await broker.reload();
  await eventually(state).toEqual([1, undefined]);
  await broker.kill();
  await eventually(state).toEqual([1, 'broker-unreachable']);
  await broker.restart();
  await eventually(state).toEqual([2, undefined]);
  await invite('a', '--revoke');
  await broker.reload();
  await eventually(state).toEqual([2, 'broker-login']);
});

test('TLS works with a private CA from the join code or from a file, and is refused without', async () => {
  const { broker, invite, coordinatorCode } = await startStreet({ tls: true });
  const codes = [await invite('a', '--ca', broker.caFile), await invite('b')];
  await broker.reload();
  const [coordinator, home] = [joinWith(coordinatorCode, { caFile: broker.caFile }), joinWith(codes[0])];
  const [untrusting, plain] = [joinWith(codes[1]), joinWith(codes[1], { brokerUrl: `127.0.0.1:${broker.port}` })];
  await eventually(() => [coordinator.connectCount, home.connectCount]).toEqual([1, 1]);
  coordinator.bus.publish(offerTopic('commons'), 'offer');
  await eventually(() => home.heard).toEqual([`offer > ${offerTopic('commons')}`]);
  await eventually(() => untrusting.bus.problem()?.code).toBe('broker-certificate');
  await eventually(() => plain.bus.problem() && wordProblem(plain.bus.problem()).cure).toContain('mqtts://');
});
