import { afterAll, beforeAll, expect, it } from 'vitest';
import { systemClock } from '../../src/platform/clock/system-clock';
import { createHouse } from '../../src/simulation/stand-in/house';
import { serveHouse } from '../../src/simulation/stand-in/server';
import { startNodeRed } from '../support/node-red';

const TOKEN = 'the-right-token';
const WRONG_TOKEN = 'a-wrong-token';
const house = createHouse({ clock: systemClock });
const blueprints = [];
let server;
let nodeRed;

const flowWith = (settings) => [
  { id: 'ha', type: 'commons-home-assistant', ...settings },
  { id: 'home', type: 'commons-household', name: 'Home', homeAssistant: 'ha', loadEntity: 'sensor.load' },
];
const problems = async () => JSON.stringify((await nodeRed.getJson('/battery-commons/api/status')).problems);
const untilRed = (text) =>
  nodeRed.until(text, () => nodeRed.status('home')?.fill === 'red' && nodeRed.status('home').text === text);

beforeAll(async () => {
  house.setState('sensor.load', 500, { unit_of_measurement: 'W' });
  house.onCommand('blueprint/save', ({ yaml }) => blueprints.push(yaml));
  server = await serveHouse(house, { token: TOKEN });
  nodeRed = await startNodeRed({
    flow: flowWith({}),
    environment: { SUPERVISOR_TOKEN: TOKEN },
    settings: { batteryCommons: { supervisorUrl: `${server.url}/core` } },
  });
});

afterAll(async () => {
  await nodeRed?.close();
  await server?.close();
});

it('connects inside the add-on with no settings, starts the heartbeat and offers the blueprint', async () => {
  await nodeRed.until('the heartbeat', () => house.state('timer.battery_commons_heartbeat')?.state === 'active');
  expect(await nodeRed.until('the blueprint', () => blueprints[0])).toContain('name: Battery Commons watchdog');
});

it('shows a bad setting on the nodes that use it', async () => {
  await nodeRed.deploy(flowWith({ heartbeatEntity: 'sensor.pulse' }));
  await untilRed('check HA settings');
  expect(await problems()).toContain("heartbeatEntity must be a timer's entity id");
});

it('shows a wrong token in red with its cure, recovers, and never gives a token away', async () => {
  await nodeRed.deploy(flowWith({ url: server.url }), { credentials: { ha: { token: WRONG_TOKEN } } });
  await untilRed('HA token refused');
  expect(nodeRed.log()).toContain('create a long-lived access token');
  const paths = ['/flows', '/credentials/commons-home-assistant/ha', '/battery-commons/api/status', '/settings'];
  const replies = await Promise.all(paths.map((path) => nodeRed.getJson(path)));

  house.setState('timer.battery_commons_heartbeat', 'idle');
  server.token = WRONG_TOKEN;
  await nodeRed.until('the heartbeat', () => house.state('timer.battery_commons_heartbeat').state === 'active');
  await nodeRed.until('the status to clear', () => nodeRed.status('home').text !== 'HA token refused');
  const everythingShown = JSON.stringify([replies, nodeRed.log(), nodeRed.statuses()]);
  for (const token of [TOKEN, WRONG_TOKEN]) expect(everythingShown).not.toContain(token);
});
