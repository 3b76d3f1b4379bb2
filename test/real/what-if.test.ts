// "What would I have saved?", in Chromium against a real Node-RED.
import { expect, onTestFinished, test } from 'vitest';
import { HOUR_MS, isoSeconds } from '../../src/common/time';
import { systemClock } from '../../src/platform/clock/system-clock';
import { createHouse } from '../../src/simulation/stand-in/house';
import { serveHouse } from '../../src/simulation/stand-in/server';
import { ACTION_KEY_HEADER } from '../../src/web/dashboard/model';
import { launchBrowser, openPage } from '../support/browser';
import { startNodeRed } from '../support/node-red';

const FLOW = (url) => [
  { id: 'ha', type: 'commons-home-assistant', url },
  {
    id: 'tariff',
    type: 'commons-tariff',
    source: 'timetable',
    timetable: { importPrice: 0.4, exportPrice: 0.05 },
    timeZone: 'UTC',
    currency: 'CHF',
  },
  { id: 'home', type: 'commons-household', name: '<b>Home</b>', homeAssistant: 'ha', gridEntity: 'sensor.grid' },
];
const isSunny = (timeMs) => Math.abs(((timeMs / HOUR_MS) % 24) - 12) < 3;

test('the dashboard replays statistics or a file, and asks what a file leaves open', async () => {
  const endMs = Math.floor(Date.now() / (24 * HOUR_MS)) * 24 * HOUR_MS;
  const starts = Array.from({ length: 7 * 24 }, (_, hour) => endMs - (7 * 24 - hour) * HOUR_MS);
  const house = createHouse({ clock: systemClock, timeZone: 'UTC', currency: 'CHF' });
  house.setState('sensor.grid', '0.5', { unit_of_measurement: 'kW', device_class: 'power' });
  house.statistics.set(
    'sensor.grid',
    starts.map((start) => ({ start, end: start + HOUR_MS, mean: isSunny(start) ? -2 : 1 })),
  );
  const server = await serveHouse(house, { token: 'token' });
  const nodeRed = await startNodeRed({ flow: FLOW(server.url), credentials: { ha: { token: 'token' } } });
  const browser = await launchBrowser();
  onTestFinished(async () => {
    await Promise.all([browser.close(), nodeRed.close()]);
    await server.close();
  });
  const { page, errors, outsideRequests } = await openPage(browser);
  await nodeRed.until(
    'Home Assistant to be read',
    async () => (await nodeRed.getJson('/battery-commons/internal/snapshot')).place?.power.gridKw,
  );
  await page.goto(`${nodeRed.url}/battery-commons`);
  const card = page.getByRole('region', { name: 'What would I have saved?' });
  const run = () => card.getByRole('button', { name: 'Run the back-test' }).click();
  const report = card.frameLocator('iframe');

  await run();
  await card.getByText('Load 133 kWh, PV 70 kWh').waitFor();
  expect(await report.getByRole('heading', { level: 1 }).textContent()).toBe('<b>Home</b>');
  // 133 kWh at 0.40, less 70 kWh at 0.05.
  expect(await report.getByRole('row', { name: 'As it is' }).textContent()).toMatch(/CHF\s49\.70/);

  const rows = starts.map((start, hour) => `${isoSeconds(start)},${1 + (hour % 2)}`);
  await card.getByLabel('Choose files').setInputFiles({
    name: 'meter.csv',
    mimeType: 'text/csv',
    buffer: Buffer.from(['time,Usage', ...rows].join('\n')),
  });
  await run();
  await card.getByText('meter.csv: "Usage" has no unit').waitFor();
  await card.getByLabel('Options').fill('--prices other.csv');
  await run();
  await card.getByText('"--prices" is not an option here').waitFor();
  await card.getByLabel('Options').fill('--unit kWh');
  await run();
  await card.getByText('Load 252 kWh').waitFor();
  expect([...errors, ...outsideRequests]).toEqual([]);

  // One at a time, until a deploy ends it.
  const route = '/battery-commons/internal/backtest';
  const headers = { [ACTION_KEY_HEADER]: await nodeRed.getJson('/battery-commons/internal/action-key') };
  const body = [
    'time,load_kwh',
    ...Array.from({ length: 35_000 }, (_, slot) => `${isoSeconds((slot * HOUR_MS) / 4 + endMs)},${slot % 2}`),
  ].join('\n');
  const files = encodeURIComponent(JSON.stringify([{ name: 'year.csv', bytes: body.length }]));
  const { id } = await (
    await fetch(`${nodeRed.url}${route}/files?files=${files}`, { method: 'POST', headers, body })
  ).json();
  expect(await (await fetch(`${nodeRed.url}${route}/statistics`, { method: 'POST', headers })).text()).toMatch(
    /^Another/,
  );
  await nodeRed.deploy(FLOW(server.url));
  expect(await nodeRed.getJson(`${route}?id=${id}`)).toMatchObject({
    stage: 'failed',
    cause: expect.stringContaining('deployed'),
  });
});
