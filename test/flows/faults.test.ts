import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { readExample, withSettings } from '../../src/demo/flow';
import { runExample } from '../support/example';

const PUMP = 'switch.pool_pump';
const WATTS = { unit_of_measurement: 'W' };

/** The pump is held off and waiting for noon. The test itself plays the load sensor. */
async function runWithHeldPump() {
  const example = readExample('3-shared-battery').filter(
    ({ preset }) => !['dishwasher', 'water-heater', 'car'].includes(preset as string),
  );
  const flow = withSettings(example, {
    'commons-home-assistant': { heartbeatSeconds: 3 },
    'commons-household': { loadEntity: 'sensor.load' },
    'commons-appliance': { runHours: 2, readyBy: '18:00' },
  });
  const run = await runExample(flow, {
    hour: 6,
    // The watchdog takes its three seconds in real time.
    speed: 3600,
    prepare: ({ site }) => site.homes[0].house.setState('sensor.load', 500, WATTS),
  });
  run.clock.release();
  await run.untilSwitch(PUMP, 'off');
  return run;
}

/** Red, with the cause and the cure in the log and on the status route. */
async function expectReported(run, cause: RegExp, cure: RegExp) {
  const { nodeRed } = run;
  await nodeRed.until('a red status', () => nodeRed.status(run.idOf('household'))?.fill === 'red');
  expect(nodeRed.status(run.idOf('household')).text.length).toBeLessThan(20);
  const problem = await nodeRed.until(`the problem ${cause}`, async () =>
    (await nodeRed.getJson('/battery-commons/api/status')).problems.find((one) => cause.test(one.cause)),
  );
  expect(problem.cure).toMatch(cure);
  await nodeRed.until('the log to have it', () => nodeRed.log().includes(`${problem.cause} ${problem.cure}`));
}

async function expectRecovery(run, removeCause) {
  await run.untilSwitch(PUMP, 'on');
  expect(run.hourNow()).toBeLessThan(18);
  expect(run.nodeRed.status(run.idOf('household')).fill).toBe('red');
  await removeCause();
  await run.untilAllGreen();
  expect(run.nodeRed.isRunning()).toBe(true);
  expect(run.nodeRed.log()).not.toMatch(/unexpected error|Uncaught/);
}

it('a token that stops working is named, the watchdog frees the pump, and control resumes', async () => {
  const run = await runWithHeldPump();
  const { token } = run.homeServer;
  run.homeServer.token = 'another';
  run.house.setOnline(false);
  run.house.setOnline(true);
  await expectReported(run, /token/, /token/);
  await expectRecovery(run, () => Object.assign(run.homeServer, { token }));
  expect(run.nodeRed.log()).not.toContain(token);
});

it('a missing entity is named, the pump still runs in time, and it recovers when the entity is back', async () => {
  const run = await runWithHeldPump();
  run.house.removeEntity('sensor.load');
  await expectReported(run, /sensor\.load/, /pick|choose|check/i);
  await expectRecovery(run, () => run.house.setState('sensor.load', 500, WATTS));
});

it('an unknown unit is named, the pump still runs in time, and it recovers when the unit is mended', async () => {
  const run = await runWithHeldPump();
  run.house.setState('sensor.load', 2, { unit_of_measurement: 'hp' });
  await expectReported(run, /sensor\.load.*"hp"/, /kW/);
  await expectRecovery(run, () => run.house.setState('sensor.load', 500, WATTS));
});

it('an unreachable broker is named, the home carries on alone, and it rejoins by itself', async () => {
  const run = await runWithHeldPump();
  await run.stopBroker();
  await expectReported(run, /broker.*127\.0\.0\.1/, /address and port/);
  await expectRecovery(run, run.restartBroker);
});

it('tokens and passwords reach no log, exported flow, MQTT message, HTTP reply or state file', async () => {
  const secrets = ['wrong-token-4f1c', 'home-broker-password-9a2e', 'shared-broker-password-77b0'];
  const run = await runExample(readExample('3-shared-battery'), {
    settings: { logging: { console: { level: 'trace', audit: true } } },
    prepare({ served }) {
      const [building, home] = [...served.servers.keys()];
      const broker = served.flow.find(({ type }) => type === 'commons-neighbourhood');
      secrets.push(served.credentials[building].token, served.credentials[home].token);
      served.flow.find(({ id }) => id === home).brokerUrl = broker.brokerUrl;
      Object.assign(served.credentials[home], { brokerUsername: 'home', brokerPassword: secrets[1] });
      served.credentials[broker.id] = { username: 'flat-1', password: secrets[2] };
    },
  });
  const { nodeRed, served, traffic } = run;
  run.clock.release();
  await nodeRed.until('discovery and a receipt', () =>
    ['homeassistant/', '/receipt'].every((part) => traffic.join().includes(part)),
  );
  const [building] = served.servers.keys();
  await nodeRed.deploy(served.flow, { credentials: { [building]: { token: secrets[0] } } });
  await nodeRed.until('the wrong token to be refused', () => /\[error].*token/.test(nodeRed.log()));

  const paths = [
    ...[
      '/flows',
      '/settings',
      '/diagnostics',
      '/battery-commons/',
      '/battery-commons/api/status',
      '/battery-commons/internal/snapshot',
    ],
    ...served.flow.filter(({ id }) => served.credentials[id]).map(({ type, id }) => `/credentials/${type}/${id}`),
  ];
  const replies = await Promise.all(paths.map((path) => fetch(nodeRed.url + path)));
  expect(replies.map(({ status }) => status)).toEqual(paths.map(() => 200));
  const texts = await Promise.all(replies.map((reply) => reply.text()));
  await nodeRed.stop();
  const files = readdirSync(nodeRed.stateDirectory, { recursive: true, withFileTypes: true }).filter((entry) =>
    entry.isFile(),
  );
  expect(files.length).toBeGreaterThan(0);
  const saved = files.map((file) => readFileSync(join(file.parentPath, file.name), 'utf8'));
  const said = served.flow.map(({ id }) => JSON.stringify([nodeRed.sent(id), nodeRed.statuses(id)]));
  const everything = [nodeRed.log(), ...traffic, ...texts, ...saved, ...said].join('\n');
  expect(secrets.filter((secret) => everything.includes(secret))).toEqual([]);
});
