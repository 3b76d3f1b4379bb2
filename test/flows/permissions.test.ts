// Every route that the package registers, as every kind of user, in a real Node-RED.
import express from 'express';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import registerNodes from '../../nodes/battery-commons';
import { ACTION_KEY_HEADER } from '../../src/web/dashboard/model';
import { createHeldClock, logIn, startNodeRed, withUsers } from '../support/node-red';

const home = (id) => [`battery-commons.home.${id}.read`, `battery-commons.home.${id}.write`];
const PERMISSIONS = {
  reader: 'read',
  dashboard: ['battery-commons.read', 'battery-commons.write'],
  resident: home('flat-1'),
  editor: '*',
  guest: ['battery-commons.home.flat-1.read'],
  caretaker: ['battery-commons.read', 'battery-commons.home.flat-1.write'],
  stranger: home('flat'),
};
const WALKERS = ['nobody', 'reader', 'dashboard', 'resident', 'editor'];
/** By the word that a route declares. */
const ADMITTED = {
  anyone: WALKERS,
  look: ['reader', 'dashboard', 'resident', 'editor'],
  lookAll: ['reader', 'dashboard', 'editor'],
  act: ['dashboard', 'resident', 'editor'],
  owner: ['editor'],
  editor: ['editor'],
};

/** All that belongs to the neighbour has this word in its name or id. */
const NEIGHBOUR = /secret/i;
const AT_NEIGHBOUR = 'home=secret-flat&appliance=secret-pump';
const PERIOD = 'from=2026-06-01&to=2026-06-01';
const pump = (id, household) => ({ id, type: 'commons-appliance', name: id, household, preset: 'pool-pump' });
const FLOW = [
  {
    id: 'tariff',
    type: 'commons-tariff',
    source: 'timetable',
    timetable: { importPrice: 0.2, exportPrice: 0.05 },
    timeZone: 'UTC',
    currency: 'EUR',
  },
  { id: 'site', type: 'commons-coordinator', name: 'The block' },
  { id: 'home1', type: 'commons-household', name: 'Flat 1' },
  { id: 'secret-home', type: 'commons-household', name: 'Secret flat' },
  pump('own-pump', 'home1'),
  pump('secret-pump', 'secret-home'),
  pump('secret-stray', 'gone'),
];

/** Whatever the package puts on Node-RED's router, under any path and by any means. */
function discoverRoutes() {
  const httpAdmin: any = express.Router();
  const auth = { needsPermission: () => () => {} };
  registerNodes({ httpAdmin, auth, settings: {}, events: { on() {} }, nodes: { registerType() {} } } as any);
  return httpAdmin.stack.map(({ route }) => ({
    path: route?.path,
    method: route?.stack.at(-1).method?.toUpperCase(),
    access: route?.stack.at(-1).handle.access,
  }));
}

const routes = discoverRoutes();
const logins = { nobody: {} };
let nodeRed;
let actionKey;

async function ask(user, method, path, key = actionKey) {
  const headers = { ...logins[user], [ACTION_KEY_HEADER]: key };
  const response = await fetch(nodeRed.url + path, { method, headers });
  return { status: response.status, text: await response.text() };
}
const read = (user, path) => ask(user, 'GET', `/battery-commons/${path}`);
const readJson = async (user, path) => JSON.parse((await read(user, path)).text);
const run = async (user, id) => (await ask(user, 'POST', `/battery-commons/internal/run-now?appliance=${id}`)).status;

beforeAll(async () => {
  const clock = createHeldClock(Date.parse('2026-06-01T08:00:00Z'), 600);
  nodeRed = await startNodeRed({ flow: FLOW, clock, settings: withUsers(PERMISSIONS) });
  clock.release();
  for (const user of Object.keys(PERMISSIONS)) logins[user] = await logIn(nodeRed, user);
  actionKey = await readJson('editor', 'internal/action-key');
  const members = async () => (await readJson('editor', 'internal/snapshot')).place?.community?.members ?? [];
  await nodeRed.until('both homes to be members', async () => (await members()).length === 2);
  return clock.stop;
});
afterAll(() => nodeRed?.close());

it("only the page and its files are open, and the forms' routes are all for editors", () => {
  const pathsFor = (word) => routes.filter(({ access }) => access === word).map(({ path }) => path);
  expect(pathsFor('anyone').filter((path) => !/\.(js|css)$/.test(path))).toEqual(['/battery-commons']);
  expect(pathsFor('editor')).toEqual(routes.map(({ path }) => path).filter((path) => path.includes('/editor/')));
  expect(pathsFor('editor')).toContain('/battery-commons/internal/editor/entities');
});

describe.each(routes)('$method $path', ({ method, path, access }) => {
  it(`admits those that "${access}" names, and no others`, async () => {
    expect(Object.keys(ADMITTED), 'Add the route through createRoutes').toContain(access);
    const statuses = await Promise.all(WALKERS.map(async (user) => (await ask(user, method, path)).status));
    expect(WALKERS.filter((_user, index) => statuses[index] !== 401)).toEqual(ADMITTED[access]);
    expect(statuses.filter((status) => status === 404 || status >= 500)).toEqual([]);
    if (method !== 'GET' && access !== 'editor') expect((await ask('editor', method, path, 'wrong')).status).toBe(403);
  });

  if (!['look', 'act'].includes(access)) return;
  it('tells a resident nothing of the neighbour, whatever is asked for', async () => {
    for (const place of ['', 'site', 'secret-home'])
      for (const more of ['', 'format=csv', AT_NEIGHBOUR, 'home=unknown'])
        expect((await ask('resident', method, `${path}?place=${place}&${PERIOD}&${more}`)).text).not.toMatch(NEIGHBOUR);
  });
});

it.each(['api/status', 'internal/snapshot', `internal/statement?${PERIOD}`, `internal/statement?${PERIOD}&format=csv`])(
  '%s has both homes for a dashboard user, and their own for a resident',
  async (path) => {
    expect((await read('dashboard', path)).text).toMatch(NEIGHBOUR);
    expect(await read('resident', path)).toEqual({ status: 200, text: expect.stringContaining('Flat 1') });
  },
);

it("refuses a resident the neighbour's statement, and the flows", async () => {
  expect((await read('resident', `internal/statement?${PERIOD}&${AT_NEIGHBOUR}`)).status).toBe(403);
  for (const user of ['resident', 'dashboard']) expect((await ask(user, 'GET', '/flows')).status).toBe(401);
});

it('lets each user switch only where they may write', async () => {
  const outcomes = {};
  for (const user of ['guest', 'resident', 'caretaker', 'dashboard'])
    outcomes[user] = [await run(user, 'own-pump'), await run(user, 'secret-pump')];
  expect(outcomes).toEqual({ guest: [401, 401], resident: [204, 403], caretaker: [204, 403], dashboard: [204, 204] });
  expect((await read('caretaker', 'api/status')).text).toMatch(NEIGHBOUR);
});

it('shows nothing to a resident whose id is that of no home', async () => {
  const snapshot = await readJson('stranger', 'internal/snapshot');
  expect(snapshot).toMatchObject({ places: [], problems: [], resident: { homeIds: ['flat'], accounts: [] } });
  expect((await read('stranger', `internal/statement?${PERIOD}`)).status).toBe(400);
});
