// The steps of docs/first-appliance.md, in real Chromium, Node-RED and Home Assistant.
import { readFileSync } from 'node:fs';
import { expect, it, onTestFinished } from 'vitest';
import { HOUR_MS } from '../../src/common/time';
import { launchBrowser } from '../support/browser';
import { openEditor } from '../support/editor';
import { startNodeRed } from '../support/node-red';
import { startRealHomeAssistant } from '../support/real-home-assistant';

const hourIn = (hours) => new Date((Math.floor(Date.now() / HOUR_MS) + hours) * HOUR_MS).toISOString();

/** Dear for the next three hours, and cheap after them. */
async function startHome() {
  const home = await startRealHomeAssistant({
    config: { input_boolean: { boiler: { name: 'Boiler', initial: true } } },
  });
  onTestFinished(home.stop);
  const raw_today = Array.from({ length: 24 }, (_, at) => ({
    start: hourIn(at),
    end: hourIn(at + 1),
    value: at < 3 ? 0.45 : 0.1,
  }));
  const attributes = { friendly_name: 'Electricity price', unit_of_measurement: 'EUR/kWh', raw_today };
  await home.setState('sensor.electricity_price', '0.45', attributes);
  return home;
}

async function startEmptyEditor() {
  const nodeRed = await startNodeRed();
  onTestFinished(nodeRed.close);
  const browser = await launchBrowser();
  onTestFinished(() => browser.close());
  return { nodeRed, editor: await openEditor(browser, nodeRed.url) };
}

it('takes a new user from an empty canvas to a waiting appliance, with the fields that the guide counts', async () => {
  const [home, { nodeRed, editor }] = await Promise.all([startHome(), startEmptyEditor()]);
  const { page, form, field } = editor;
  const filled: string[] = [];
  const counted = (label) => {
    filled.push(label);
    return label;
  };

  const tariff = await editor.drag('tariff', 400, 200);
  await editor.drag('household', 400, 280);
  const appliance = await editor.drag('appliance', 400, 360);

  await editor.open(tariff);
  await editor.addConnection();
  await field(counted('URL')).fill(home.url);
  await field(counted('Token')).fill(home.token);
  await field('Token').blur();
  await form.getByText(/Connected: \d+ entities, UTC, EUR/).waitFor();
  await editor.done();
  await editor.pick(counted('Price entity'), 'price', 'sensor.electricity_price');
  await form.getByText('prices of 60 minutes').waitFor();
  await editor.done();

  await editor.open(appliance);
  await field(counted('Appliance')).selectOption('Water heater');
  await editor.pick(counted('Switch'), 'boil', 'input_boolean.boiler');
  await field(counted('Ready by')).fill(hourIn(12).slice(11, 16));
  await form.getByText('No watchdog yet').waitFor();
  await editor.done();

  await page.locator('#red-ui-header-button-deploy').click();
  await nodeRed.until(
    'the boiler to be switched off',
    async () => (await home.state('input_boolean.boiler')) === 'off',
  );

  await editor.open(appliance);
  await form.getByRole('status').filter({ hasText: 'off' }).waitFor();
  const opening = page.waitForEvent('popup');
  await form.getByRole('link', { name: 'Open the dashboard' }).click();
  const dashboard = await opening;
  await dashboard.getByText('Water heater').first().waitFor();
  await dashboard
    .getByText(/waiting/i)
    .first()
    .waitFor();
  await editor.cancel();

  // What saving the blueprint in Home Assistant does.
  const use_blueprint = { path: 'battery_commons/watchdog.yaml', input: {} };
  await home.rest('config/automation/config/watchdog', { alias: 'Watchdog', use_blueprint });
  await nodeRed.until('the watchdog to be seen', () => nodeRed.status(appliance)?.fill === 'green');
  await editor.open(appliance);
  await form.getByText('The watchdog is on').waitFor();

  const needsDeploy = () => page.evaluate('RED.nodes.dirty()');
  await editor.done();
  expect(await needsDeploy()).toBe(false);
  await editor.open(appliance);
  await field('Run time').fill('2');
  await editor.done();
  expect(await needsDeploy()).toBe(true);

  const guide = readFileSync('docs/first-appliance.md', 'utf8');
  expect([...guide.matchAll(/^\| \d +\| (.+?) +\|/gm)].map(([, label]) => label)).toEqual(filled);
  expect(guide.match(/^## \d\./gm)).toHaveLength(5);
  expect(editor.errors).toEqual([]);
  expect(editor.outsideRequests).toEqual([]);
  expect(nodeRed.log() + JSON.stringify(await nodeRed.getJson('/flows'))).not.toContain(home.token);
});
