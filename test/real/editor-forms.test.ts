// The forms in real Chromium and Node-RED, against the stand-in, before any deploy.
import { readdirSync } from 'node:fs';
import { afterAll, afterEach, beforeAll, beforeEach, expect, it, onTestFinished } from 'vitest';
import { batterySettings } from '../../src/battery/settings';
import { startBroker } from '../../src/demo/broker';
import { coordinatorSettings } from '../../src/sharing/settings';
import { serveHouse } from '../../src/simulation/stand-in/server';
import { tariffSettings } from '../../src/tariff/settings';
import { launchBrowser } from '../support/browser';
import { furnishedHouse, openEditor, readJson } from '../support/editor';
import { startNodeRed } from '../support/node-red';

const house = furnishedHouse();
let supervisor;
let nodeRed;
let browser;
let editor: Awaited<ReturnType<typeof openEditor>>;

beforeAll(async () => {
  supervisor = await serveHouse(house, { token: 'supervisor-token' });
  [browser, nodeRed] = await Promise.all([
    launchBrowser(),
    startNodeRed({
      environment: { SUPERVISOR_TOKEN: supervisor.token },
      settings: { httpAdminRoot: '/behind/a/prefix/', batteryCommons: { supervisorUrl: `${supervisor.url}/core` } },
    }),
  ]);
});
afterAll(() => Promise.all([browser, nodeRed, supervisor].map((part) => part?.close())));

beforeEach(async () => {
  editor = await openEditor(browser, nodeRed.url);
});
afterEach(async () => {
  await editor.page.context().close();
  expect(editor.errors).toEqual([]);
});

const saved = async (nodeId) => (await editor.flow()).find(({ id }) => id === nodeId);
const shows = (text) => editor.form.getByText(text).first().waitFor();

/** As inside the add-on: a connection with nothing filled in. */
async function openConnected(noun) {
  const nodeId = await editor.drag(noun, 400, 200);
  await editor.open(nodeId);
  await editor.addConnection();
  await shows('Connected through the add-on');
  await editor.done();
  return nodeId;
}

it('changes nothing when the nodes of the examples are opened and saved, and keeps their links', async () => {
  // The unit tests take every node of every example. Here one of each sort is enough.
  const sorts = new Set();
  for (const file of readdirSync('examples')) {
    // The examples name a Home Assistant on the user's network. With no token, the editor does not call it.
    const imported = await editor.importFlow(
      readJson(`examples/${file}`)
        .filter(({ type }) => type !== 'tab')
        .map(({ z, ...node }) => node),
    );
    for (const node of imported.filter(({ type }) => type.startsWith('commons-'))) {
      for (const key of ['household', 'tariff', 'battery'].filter((each) => node[each]))
        expect(imported.find(({ id }) => id === node[key])?.type).toBe(`commons-${key}`);
      const sort = [node.type, node.preset, node.source, node.metering].join();
      if (sorts.has(sort)) continue;
      sorts.add(sort);
      await editor.open(node.id);
      await editor.done();
      // Node-RED itself writes "" for a connection, a name or a credential that was absent.
      const given = ({ credentials, ...settings }) =>
        Object.entries({ ...settings, ...credentials }).filter(([key, value]) => (value ?? '') !== '' && key !== 'x');
      expect(given(await saved(node.id))).toEqual(given(node));
    }
  }
  expect(sorts.size).toBeGreaterThanOrEqual(7);
});

it('suggests entities of the right kind, by keyboard too, and follows their sign live', async () => {
  const battery = await openConnected('battery');
  await editor.field('Power sensor').fill('battery');
  await shows('sensor.battery_power');
  expect(await editor.form.getByRole('listbox').getByRole('option').count()).toBe(1);
  // Escape closes the list and not the dialog, and the first arrow opens it again.
  await editor.page.keyboard.press('Escape');
  await editor.form.getByRole('listbox').waitFor({ state: 'detached' });
  for (const key of ['ArrowDown', 'ArrowDown', 'Enter']) await editor.page.keyboard.press(key);
  await shows(/^charging 0.8 kW/);
  await editor.form.getByLabel('Invert:').check();
  await shows(/^discharging 0.8 kW/);
  house.setState('sensor.battery_power', '-2500');
  await shows(/^charging 2.5 kW/);

  await editor.field('Inverter').selectOption('victron');
  await shows('has not run on hardware');
  await editor.field('Inverter').selectOption('select');
  await editor.pick('Mode', 'mode', 'select.battery_mode');
  await editor.pick('Power', 'limit', 'number.battery_power_limit');
  await editor.pick('Option for hold', '', 'Idle');
  for (const label of ['Charge power', 'Discharge power']) await editor.field(label).fill('2,5');
  await editor.done();
  expect(await editor.faultsOf(battery)).toEqual(['Capacity: This is needed.']);
  expect(batterySettings.parse({ ...(await saved(battery)), capacityKwh: 5 })).toMatchObject({
    chargeKw: 2.5,
    isPowerInverted: true,
    isWatchOnly: true,
    roles: { mode: 'select.battery_mode', powerLimit: 'number.battery_power_limit', holdOption: 'Idle' },
  });
});

it('fills in a household from both formats of the Energy settings, and adds up a list', async () => {
  const household = await openConnected('household');
  const fillFrom = async (...energy_sources) => {
    house.onCommand('energy/get_prefs', () => ({ energy_sources }));
    await editor.form.getByRole('button', { name: 'Fill in' }).click();
  };
  const flow_from = ['day', 'night'].map((tariff) => ({ stat_energy_from: `sensor.grid_in_${tariff}` }));
  await fillFrom({ type: 'grid', flow_from, flow_to: [{ stat_energy_to: 'sensor.grid_out' }] });
  await shows('8131 kWh');
  expect(await editor.field('Grid export').inputValue()).toBe('sensor.grid_out');

  await fillFrom({ type: 'grid', stat_energy_from: 'supplier:import', stat_rate: 'sensor.grid_power' });
  await shows('exporting 1.2 kW');
  await editor.pick('Solar', 'sensor.roof_east, roof', 'sensor.roof_west');
  await shows('producing 2.4 kW');
  await editor.done();
  expect(await saved(household)).toMatchObject({
    gridEntity: 'sensor.grid_power',
    gridExportEntity: '',
    pvEntity: 'sensor.roof_east, sensor.roof_west',
  });
});

it('fills in a tariff and a battery from the Energy settings', async () => {
  const grid = {
    type: 'grid',
    stat_energy_from: 'sensor.grid_in_day',
    number_energy_price: 0.31,
    number_energy_price_export: 0.08,
  };
  const meters = {
    stat_energy_from_grid: 'sensor.grid_in_day',
    stat_energy_from_solar: 'sensor.grid_in_night',
    stat_energy_to_home: 'sensor.grid_out',
  };
  const tariff = await openConnected('tariff');
  house.onCommand('energy/get_prefs', () => ({
    energy_sources: [grid, { type: 'battery', ...meters, capacity: 9.6 }],
  }));
  await editor.form.getByRole('button', { name: 'Fill in' }).click();
  await shows('Filled in');
  await editor.done();
  expect(await saved(tariff)).toMatchObject({
    source: 'timetable',
    timetable: { importPrice: 0.31 },
    exportSource: 'fixed',
  });

  await openConnected('battery');
  await editor.form.getByRole('button', { name: 'Fill in' }).click();
  await shows('Filled in');
  expect(await editor.field('Capacity').inputValue()).toBe('9.6');
  expect(await editor.field('Energy charged').inputValue()).toBe('sensor.grid_in_day, sensor.grid_in_night');
});

it('saves a timetable with a season, days and holidays, and nothing on Cancel', async () => {
  const tariff = await editor.drag('tariff', 400, 200);
  await editor.open(tariff);
  await editor.field('Prices from').selectOption('timetable');
  await editor.form.getByLabel('Usual import price').fill('0,30');
  for (const name of ['Add a period', 'Add a season', 'Weekdays'])
    await editor.form.getByRole('button', { name }).click();
  const typed = {
    'Name of season 1': 'Winter',
    'First day of season 1': '11-01',
    'Last day of season 1': '03-31',
    'Start of period 1': '17:00',
    'Import price of period 1': '0.45',
    Holidays: '12-25, 2027-03-26',
  };
  for (const [label, text] of Object.entries(typed)) await editor.field(label).fill(text);
  await editor.field('Season of period 1').selectOption('Winter');
  await shows('lowest 0.300');
  await editor.done();

  await editor.open(tariff);
  await editor.field('Import price of period 1').fill('9');
  await editor.cancel();
  expect(tariffSettings.parse(await saved(tariff)).timetable).toEqual({
    importPrice: 0.3,
    periods: [{ season: 'Winter', days: ['weekdays'], from: '17:00', to: '24:00', importPrice: 0.45 }],
    seasons: [{ name: 'Winter', from: '11-01', to: '03-31' }],
    holidays: ['12-25', '2027-03-26'],
  });
});

it("keeps users' text as text, lists members, and warns of the paper's rule", async () => {
  const name = '<b>Flat 2</b>';
  await openConnected('household');
  await editor.field('Name').fill(name);
  await editor.done();
  await editor.open(await editor.drag('appliance', 400, 280));
  await editor.field('Switch').fill('shed');
  await shows('<img src=x');
  expect(await editor.field('Household').textContent()).toContain(name);
  await editor.cancel();

  const coordinator = await editor.drag('coordinator', 400, 360);
  await editor.open(coordinator);
  await editor.field('Strategy').selectOption('lyapunov');
  await shows('loses money');
  for (const number of [1, 2]) {
    await editor.form.getByRole('button', { name: 'Add a member' }).click();
    await editor.field(`Name of member ${number}`).fill(name);
  }
  await shows('listed twice');
  await editor.field('Remove member 1').click();
  await editor.field('Share of member 1').fill('2');
  await editor.field('First day of member 1').fill('2026-06-01');
  await editor.done();
  const { members } = coordinatorSettings.parse(await saved(coordinator));
  expect(members).toEqual([{ name, share: 2, joined: '2026-06-01', left: '' }]);
});

it('gives the only connection to a new node, but not to a pasted one', async () => {
  const earlier = await editor.drag('battery', 400, 360);
  const tariff = await openConnected('tariff');
  await editor.done();
  const { homeAssistant } = await saved(tariff);
  expect((await saved(earlier)).homeAssistant).toBe(homeAssistant);
  expect((await saved(await editor.drag('household', 400, 280))).homeAssistant).toBe(homeAssistant);
  const [pasted] = await editor.importFlow([
    { id: 'a', type: 'commons-household', homeAssistant: '', x: 1, y: 1, wires: [[]] },
  ]);
  expect([homeAssistant, pasted.homeAssistant]).toEqual([expect.stringMatching(/\w/), '']);
});

it('moves a login out of an address that is imported or typed, and deploys it as a credential', async () => {
  const broker = await startBroker();
  onTestFinished(() => broker.close());
  onTestFinished(() => nodeRed.deploy([]));
  const withLogin = (url, password) => url.replace('//', `//anna:${password}@`);
  const exported = () =>
    editor.page.evaluate('JSON.stringify(RED.nodes.createCompleteNodeSet({ credentials: false }))');
  async function deploy() {
    const flow = await editor.flow();
    await nodeRed.deploy(flow, { credentials: Object.fromEntries(flow.map((node) => [node.id, node.credentials])) });
  }

  const [{ id }] = await editor.importFlow([
    { id: 'a', type: 'commons-neighbourhood', brokerUrl: withLogin(broker.url, 'imported-secret') },
  ]);
  expect(await exported()).not.toContain('secret');
  expect(await saved(id)).toMatchObject({
    brokerUrl: broker.url,
    credentials: { brokerUrlLogin: 'anna:imported-secret' },
  });

  await editor.open(id);
  await editor.unfold('Set the broker by hand');
  await editor.field('Broker').fill(withLogin(broker.url, 'typed-secret'));
  await editor.page.keyboard.press('Tab');
  expect(await editor.field('Broker').inputValue()).toBe(broker.url);
  expect(await editor.field('Login in address').inputValue()).toBe('anna:typed-secret');
  await editor.done();
  expect(await exported()).not.toContain('secret');
  await deploy();
  expect(await nodeRed.getJson(`/credentials/commons-neighbourhood/${id}`)).toMatchObject({ has_brokerUrlLogin: true });

  await editor.open(id);
  await editor.unfold('Set the broker by hand');
  await editor.field('Login in address').fill('');
  await editor.page.keyboard.press('Tab');
  await editor.done();
  await deploy();
  expect(await nodeRed.getJson(`/credentials/commons-neighbourhood/${id}`)).toMatchObject({
    has_brokerUrlLogin: false,
  });
});
