import { readFileSync } from 'node:fs';
import { createServer, request } from 'node:http';
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { idOf } from '../../src/sharing/protocol/topics';
import { launchBrowser, openPage } from '../support/browser';
import { createHeldClock, PASSWORD, startNodeRed, withUsers } from '../support/node-red';

const FLAT_1 = '=1+1 a/#';
const FLAT_2 = '<b>Flat 2</b>';
const PEAK = { from: '16:00', to: '22:00', importPrice: 0.6 };
const pump = (id, household, name) => ({
  id,
  type: 'commons-appliance',
  name,
  household,
  preset: 'pool-pump',
  runHours: 2,
  readyBy: '07:00',
  allowedFrom: '00:00',
  allowedUntil: '24:00',
});
const FLOW = [
  {
    id: 'tariff',
    type: 'commons-tariff',
    source: 'timetable',
    timetable: { importPrice: 0.2, exportPrice: 0.05, periods: [PEAK] },
    timeZone: 'Asia/Tokyo',
    currency: 'EUR',
  },
  { id: 'site', type: 'commons-coordinator', name: 'The block' },
  { id: 'home1', type: 'commons-household', name: FLAT_1 },
  { id: 'home2', type: 'commons-household', name: FLAT_2 },
  pump('pump1', 'home1', 'Pump'),
  pump('pump2', 'home2', '<img src=x>'),
];

let browser;
beforeAll(async () => {
  browser = await launchBrowser();
});
afterAll(() => browser?.close());

/** At 17:00 in Tokyo, in the peak, so that both pumps wait for hours. */
async function startInThePeak(settings = {}) {
  const clock = createHeldClock(Date.parse('2026-06-01T08:00:00Z'), 10);
  const nodeRed = await startNodeRed({ flow: FLOW, clock, settings });
  clock.release();
  return nodeRed;
}

async function visit(url, options = {}) {
  const visited = await openPage(browser, { timezoneId: 'America/New_York', ...options });
  onTestFinished(async () => {
    await visited.page.context().close();
    expect([...visited.errors, ...visited.outsideRequests]).toEqual([]);
  });
  await visited.page.goto(url);
  return visited.page;
}

const rowOf = (page, name) =>
  page.getByRole('region', { name: 'Appliances' }).getByRole('listitem').filter({ hasText: name });
const waitForState = (page, name, state) => rowOf(page, name).locator('.badge', { hasText: state }).waitFor();
const isFocused = (locator) => locator.evaluate((element) => element === document.activeElement);
const wasSwitchedOn = (nodeRed, id) => nodeRed.sent(id).findLast(({ topic }) => topic === 'switch')?.payload === 'on';

async function tabTo(page, locator) {
  for (let presses = 0; presses < 30 && !(await isFocused(locator)); presses++) await page.keyboard.press('Tab');
}

describe('without a login', () => {
  let nodeRed;
  beforeAll(async () => {
    nodeRed = await startInThePeak();
  });
  afterAll(() => nodeRed?.close());

  test("names stay text, times are the site's, and a phone does not scroll sideways", async () => {
    const page = await visit(`${nodeRed.url}/battery-commons`, { viewport: { width: 340, height: 700 } });
    await waitForState(page, '<img src=x>', 'Waiting');
    for (const name of [FLAT_1, FLAT_2]) await page.getByRole('rowheader', { name }).waitFor();
    await page.getByLabel('Show', { exact: true }).selectOption({ label: FLAT_2 });
    await page.getByRole('heading', { level: 1, name: FLAT_2 }).waitFor();

    expect(await page.locator('b, img').count()).toBe(0);
    expect(await page.locator('.clock').innerText()).toMatch(/Mon 1 Jun, 1[78]:\d\d \(Tokyo time\)/);
    expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(340);
  });

  test('a new reading appears by itself, and what is being typed stays', async () => {
    const page = await visit(`${nodeRed.url}/battery-commons/`);
    const firstDay = page.getByLabel('First day');
    await firstDay.fill('2026-05-17');
    await nodeRed.send('home1', { topic: 'load', payload: 1200, unit: 'W' });
    await nodeRed.send('home2', { topic: 'load', payload: 3100, unit: 'W' });

    await page.getByRole('img', { name: 'Grid importing 4.3 kW' }).waitFor();
    expect([await firstDay.inputValue(), await isFocused(firstDay)]).toEqual(['2026-05-17', true]);
  });

  test('the keyboard reads the chart and runs an appliance, and keeps its place', async () => {
    const page = await visit(`${nodeRed.url}/battery-commons`);
    await waitForState(page, 'Pump', 'Waiting');
    await tabTo(page, page.getByRole('application'));
    await page.keyboard.press('ArrowRight');
    await page.locator('[aria-live]', { hasText: 'Import €0.600' }).waitFor();

    const button = page.getByRole('button', { name: 'Run now: Pump' });
    await tabTo(page, button);
    expect(wasSwitchedOn(nodeRed, 'pump1')).toBe(false);
    await page.keyboard.press('Enter');
    await waitForState(page, 'Pump', 'Running');
    expect([wasSwitchedOn(nodeRed, 'pump1'), wasSwitchedOn(nodeRed, 'pump2')]).toEqual([true, false]);
    expect(await isFocused(button)).toBe(true);
  });

  test('a statement opens as a page to print', async () => {
    const page = await visit(`${nodeRed.url}/battery-commons`);
    const [statement] = await Promise.all([
      page.waitForEvent('popup'),
      page.getByRole('button', { name: 'Printable page' }).click(),
    ]);
    await statement.getByText(FLAT_2).first().waitFor();
    expect(await statement.locator('b').count()).toBe(0);
  });

  test("other sites may read Node-RED's own routes, but not ours", async () => {
    const readers = async (path) => (await fetch(nodeRed.url + path)).headers.get('access-control-allow-origin');
    expect(await readers('/settings')).toBe('*');
    expect(await readers('/battery-commons/internal/action-key')).toBeNull();
    expect(await readers('/battery-commons/api/status')).toBeNull();
  });

  test('the page says when it is not live, recovers by itself, and guides an empty install', async () => {
    const page = await visit(`${nodeRed.url}/battery-commons`);
    await page.getByRole('heading', { name: 'The block' }).waitFor();
    await nodeRed.stop();
    await page.getByRole('alert').getByText('Not live').waitFor();
    await nodeRed.restart();
    await nodeRed.deploy([]);
    await page.getByRole('heading', { name: 'No home is running yet' }).waitFor();
    expect(await page.getByText('Not live').count()).toBe(0);
  });
});

describe('with adminAuth, under httpAdminRoot and behind a proxy that rewrites paths', () => {
  const INGRESS = '/api/hassio_ingress/abc123';
  const ownHome = `battery-commons.home.${idOf(FLAT_1)}`;
  const users = withUsers({
    viewer: 'read',
    resident: [`${ownHome}.read`, `${ownHome}.write`],
    mistyped: ['battery-commons.home.flat-9.read'],
  });
  let nodeRed;
  let proxy;
  let proxiedUrl;

  beforeAll(async () => {
    nodeRed = await startInThePeak({ httpAdminRoot: '/red', ...users });
    proxy = createServer(({ url = '', method, headers: { host: _, ...headers } }, response) => {
      if (!url.startsWith(INGRESS)) return void response.writeHead(404).end();
      const onward = request(nodeRed.url + url.slice(INGRESS.length), { method, headers }, (answer) =>
        answer.pipe(response.writeHead(answer.statusCode!, answer.headers)),
      );
      response.req.pipe(onward.on('error', () => response.destroy()));
    });
    await new Promise((resolve) => proxy.listen(0, '127.0.0.1', resolve));
    proxiedUrl = `http://127.0.0.1:${proxy.address().port}${INGRESS}`;
  });
  afterAll(async () => {
    proxy?.close();
    await nodeRed?.close();
  });

  async function signIn(page, username, given = PASSWORD) {
    await page.getByLabel('Username').fill(username);
    await page.getByLabel('Password').fill(given);
    await page.keyboard.press('Enter');
  }

  test('a resident sees their own home alone, and fetches its statement', async () => {
    const page = await visit(`${proxiedUrl}/battery-commons#home2`);
    await signIn(page, 'resident');
    await waitForState(page, 'Pump', 'Waiting');
    await page.getByRole('heading', { name: FLAT_1 }).waitFor();
    expect(await page.locator('body').innerText()).not.toMatch(/Flat 2|<img|The block|Members/);

    const [download] = await Promise.all([
      page.waitForEvent('download'),
      page.getByRole('button', { name: 'Spreadsheet' }).click(),
    ]);
    const rows = readFileSync(await download.path(), 'utf8')
      .trim()
      .split('\n');
    expect(rows.slice(1)).toEqual([expect.stringContaining(FLAT_1)]);
  });

  test('a login for a home that does not exist says so', async () => {
    const page = await visit(`${proxiedUrl}/battery-commons`);
    await signIn(page, 'mistyped');
    await page.getByText('This login is for flat-9, and no home with that id runs here').waitFor();
  });

  test('a read-only user looks and fetches a statement, and it takes another to run an appliance', async () => {
    const page = await visit(`${proxiedUrl}/battery-commons`);
    await signIn(page, 'viewer', 'wrong');
    await page.getByText('That name and password were refused').waitFor();
    await signIn(page, 'viewer');
    await waitForState(page, 'Pump', 'Waiting');

    const [download] = await Promise.all([
      page.waitForEvent('download'),
      page.getByRole('button', { name: 'Spreadsheet' }).click(),
    ]);
    const spreadsheet = readFileSync(await download.path(), 'utf8');
    expect(spreadsheet).toContain(FLAT_2);
    expect(spreadsheet).toContain(`'${FLAT_1}`);

    const button = page.getByRole('button', { name: 'Run now: Pump' });
    await button.click();
    await page.getByRole('dialog', { name: 'Sign in to switch appliances' }).waitFor();
    expect(wasSwitchedOn(nodeRed, 'pump1')).toBe(false);

    await signIn(page, 'resident');
    await page.getByRole('dialog').waitFor({ state: 'hidden' });
    await button.click();
    await waitForState(page, 'Pump', 'Running');
  });

  test("the editor's login serves the dashboard too", async () => {
    const page = await visit(`${nodeRed.url}/`);
    await page.locator('#node-dialog-login-username').fill('viewer');
    await page.locator('#node-dialog-login-password').fill(PASSWORD);
    await page.locator('#node-dialog-login-submit').click();
    await page.waitForFunction(() => localStorage.getItem('auth-tokens-red'));
    await page.goto(`${nodeRed.url}/battery-commons/`);
    await page.getByRole('heading', { name: 'The block' }).waitFor();
    expect(await page.getByLabel('Password').count()).toBe(0);
  });
});
