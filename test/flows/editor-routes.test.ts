import { readdirSync } from 'node:fs';
import { afterAll, beforeAll, expect, it } from 'vitest';
import { summaryOf } from '../../nodes/shared/editor-entities';
import { EDITOR_ROUTE } from '../../nodes/shared/editor-model';
import { encodeJoinCode } from '../../src/sharing/protocol/join-code';
import { serveHouse } from '../../src/simulation/stand-in/server';
import { furnishedHouse, readJson } from '../support/editor';
import { logIn, startNodeRed, withUsers } from '../support/node-red';

const [STORED, TYPED, SUPERVISOR] = ['stored-token', 'typed-token', 'supervisor-token'];
const ROUTES = ['home', 'watchdog', 'entities', 'energy', 'prices', 'timetable', 'join-code'];

const house = furnishedHouse();
let deployed;
let other;
let supervisor;
let nodeRed;
let writer;

async function ask(route, body) {
  const headers = { 'content-type': 'application/json', ...writer };
  const response = await fetch(`${nodeRed.url}/${EDITOR_ROUTE}/${route}`, {
    method: 'POST',
    headers,
    body: JSON.stringify(body),
  });
  const text = await response.text();
  for (const token of [STORED, TYPED, SUPERVISOR]) expect(text + nodeRed.log()).not.toContain(token);
  return { status: response.status, text, answer: response.ok ? JSON.parse(text) : undefined };
}

const stored = () => ({ nodeId: 'home', url: deployed.url });

beforeAll(async () => {
  [deployed, other, supervisor] = await Promise.all(
    [STORED, TYPED, SUPERVISOR].map((token) => serveHouse(house, { token })),
  );
  nodeRed = await startNodeRed({
    flow: [{ id: 'home', type: 'commons-home-assistant', url: deployed.url }],
    credentials: { home: { token: STORED } },
    environment: { SUPERVISOR_TOKEN: SUPERVISOR },
    settings: {
      httpAdminRoot: '/red/',
      ...withUsers({ writer: ['flows.write'] }),
      batteryCommons: { supervisorUrl: `${supervisor.url}/core` },
    },
  });
  writer = await logIn(nodeRed, 'writer');
});

afterAll(() => Promise.all([nodeRed, deployed, other, supervisor].map((part) => part?.close())));

it('uses a deployed connection without being given its token', async () => {
  const { answer } = await ask('home', { access: stored() });
  expect(answer).toMatchObject({ address: deployed.url, timeZone: 'Europe/Stockholm', currency: 'SEK' });
});

it('uses a connection that was only typed in', async () => {
  const access = { nodeId: 'new', url: other.url, token: TYPED };
  const { answer } = await ask('entities', { access, only: ['sensor.grid_power', 'sensor.gone'] });
  expect(answer).toEqual([
    { id: 'sensor.grid_power', name: 'Grid power', state: '-1200', unit: 'W', quantity: 'power', amount: -1.2 },
  ]);
});

it('needs no URL or token inside the add-on', async () => {
  const { answer } = await ask('home', { access: { nodeId: 'new', url: '' } });
  expect(answer.currency).toBe('SEK');
  expect(answer.address).toBeUndefined();
});

it("sends neither a stored token nor the Supervisor's to another URL", async () => {
  const { status, text } = await ask('home', { access: { nodeId: 'home', url: other.url } });
  expect([status, other.refusedLogins]).toEqual([400, 0]);
  expect(text).toContain('Enter the token');
});

it('tries a wrong token once, however many forms are opened', async () => {
  const access = { nodeId: 'new', url: deployed.url, token: 'wrong' };
  for (const route of ['home', 'home', 'entities']) expect((await ask(route, { access })).text).toContain('refused');
  expect(deployed.refusedLogins).toBe(1);
});

it('tells whether there is a watchdog', async () => {
  const question = { access: stored(), heartbeatEntity: 'timer.battery_commons_heartbeat' };
  expect((await ask('watchdog', question)).answer).toEqual({ isOn: true });
  expect((await ask('watchdog', { ...question, heartbeatEntity: 'timer.other' })).answer).toEqual({ isOn: false });
});

it('shows detected prices in whole currency, and lists the keys of an unknown format', async () => {
  const { answer } = await ask('prices', { access: stored(), entityId: 'sensor.nordpool' });
  expect(answer.format).toContain('öre/kWh');
  expect(answer.rates).toHaveLength(96);
  expect(answer.rates[0].price).toBe(0.6);
  expect((await ask('prices', { access: stored(), entityId: 'sensor.odd_price' })).text).toMatch(
    /Keys found: .*hourly/,
  );
});

it('suggests the price entity of every known integration, and not a meter or a bill', () => {
  const folder = 'test/fixtures/price-entities';
  const states = readdirSync(folder).flatMap(
    (file) => (file.endsWith('.json') && readJson(`${folder}/${file}`).state) || [],
  );
  expect(states.length).toBeGreaterThan(5);
  expect(states.filter((state) => summaryOf(state).quantity !== 'price')).toEqual([]);
  const bill = { entity_id: 'sensor.bill', state: '80', attributes: { unit_of_measurement: 'EUR' } };
  expect(summaryOf(bill as any).quantity).toBeUndefined();
});

it('finds nothing, and no error, where the Energy settings were never made', async () => {
  expect((await ask('energy', { access: stored() })).answer.grid.importEnergy).toEqual([]);
});

it('reads a join code without repeating its password', async () => {
  const invitation = {
    url: 'mqtt://broker',
    neighbourhoodId: 'lane',
    memberId: 'flat-2',
    username: 'u',
    password: TYPED,
  };
  const code = encodeJoinCode(invitation);
  expect((await ask('join-code', { code })).answer).toEqual({ neighbourhoodId: 'lane', memberId: 'flat-2' });
  expect((await ask('join-code', { code: code.slice(0, -3) })).text).toContain('incomplete');
});

it('refuses a question that it cannot read', async () => {
  for (const route of ROUTES) expect((await ask(route, { access: 7 })).status).toBe(400);
});
