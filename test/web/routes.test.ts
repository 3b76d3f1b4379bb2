import { describe, expect, test, vi } from 'vitest';
import { openAccounts } from '../../src/billing/accounts';
import { createMemoryDisk } from '../../src/platform/store/memory-disk';
import { openStateStore } from '../../src/platform/store/state-store';
import { ACTION_KEY_HEADER } from '../../src/web/dashboard/model';
import { appliance, battery, coordinator, home, point, QUARTER_MS, SLOT_START_MS, serve } from './views';

const sunny = (number) => home(number, { pvKw: 3, netKw: -2, shiftingSavings: { today: 0.5, thisMonth: 2 } });

describe('the snapshot', () => {
  test("a home shows its month's peak, and a site of several shows none", async () => {
    const peak = { peakKw: 3.7, charge: 16.65, limitKw: 4 };
    const alone = await serve({ homes: [home(1, { peak })] });
    expect((await alone.read('/internal/snapshot')).place.peak).toEqual(peak);
    const shared = await serve({ homes: [home(1, { peak }), home(2)], site: coordinator(2) });
    expect((await shared.read('/internal/snapshot')).place.peak).toBeUndefined();
  });

  test('a site whose homes all run here shows their sun, and adds up their savings', async () => {
    const { read } = await serve({
      homes: [sunny(10), sunny(2), sunny(1)],
      site: coordinator(2, { netKw: -4, gridKw: -2 }),
      storage: battery(),
    });
    const { place, places } = await read('/internal/snapshot');
    expect(places.map(({ name }) => name)).toEqual(['The block', 'Flat 1', 'Flat 2', 'Flat 10']);
    expect(place.power).toEqual({ sunKw: 6, homesKw: 2, batteryKw: 2, gridKw: -2 });
    expect([place.sharingSavings.thisMonth, place.shiftingSavings.thisMonth]).toEqual([20, 4]);
  });

  test("one home's sun does not pass for that of a site whose other homes are elsewhere", async () => {
    const { read } = await serve({
      homes: [sunny(1)],
      site: coordinator(3, { netKw: 5, gridKw: 7 }),
      storage: battery(),
    });
    expect((await read('/internal/snapshot')).place.power).toEqual({ homesKw: 5, batteryKw: 2, gridKw: 7 });
  });

  test('a home with its own battery is one place, under its own name', async () => {
    const { read } = await serve({ homes: [sunny(1)], site: coordinator(1), storage: battery() });
    const { place, places } = await read('/internal/snapshot');
    expect(places).toEqual([{ id: 'site', name: 'Flat 1' }]);
    expect(place).toMatchObject({ homeCount: 1, hasNeighbours: false, battery: { storedKwh: 31.2 } });
  });

  test.each([
    [{ state: 'waiting' }, true],
    [{ state: 'waiting', isWatchOnly: true }, false],
    [{ state: 'done' }, false],
    [{ state: 'done', kind: 'interruptible' }, true],
    [{ state: 'idle', kind: 'adjustable' }, false],
  ])('"run now" for %j is offered: %s', async (view, isOffered) => {
    const { read } = await serve({ homes: [home(1, { appliances: [appliance('Any', view)] })] });
    expect((await read('/internal/snapshot')).place.appliances[0].canRunNow).toBe(isOffered);
  });

  test('a place that is gone gives way to the first', async () => {
    const { read } = await serve({ homes: [sunny(1), sunny(2)] });
    expect((await read('/internal/snapshot?place=home-2')).place.name).toBe('Flat 2');
    expect((await read('/internal/snapshot?place=deleted')).place.name).toBe('Flat 1');
  });

  test('a thousand members and a week of decisions stay under 20 kB, and silent homes stay listed', async () => {
    const decisions = Array.from({ length: 700 }, (_, atMs) => ({
      atMs,
      subject: 'Battery',
      reason: battery().reason,
    }));
    const site = coordinator(1000, { decisions });
    site.members[999].isOnline = false;
    const text = await (await (await serve({ site })).ask('/internal/snapshot')).text();
    const { place } = JSON.parse(text);
    expect(text.length).toBeLessThan(20_000);
    expect(place.decisions[0].atMs).toBe(699);
    expect(place.community).toMatchObject({ memberCount: 1000, onlineCount: 999 });
    expect(place.community.members.at(-1).name).toBe('Flat 1000');
  });
});

describe('the timeline', () => {
  const stepsOf = ({ timesMs }) => timesMs.map((timeMs) => (timeMs - SLOT_START_MS) / QUARTER_MS);

  test('it joins past, present and plan, with each charge at the end of its slot', async () => {
    const history = [point(-1, { storedKwh: 10 })];
    const forecast = [point(0, { storedKwh: 20, localPrice: 0.25 }), point(1, { storedKwh: 40, isEstimated: true })];
    const { read } = await serve({ site: coordinator(2, { history, forecast }), storage: battery() });
    const timeline = await read('/internal/timeline');
    expect(stepsOf(timeline)).toEqual([-1, 0, 1, 2]);
    expect(timeline.chargePercent).toEqual([null, 25, 50, 100]);
    expect(timeline.localPrice[1]).toBe(0.2);
    expect(timeline.estimatedFromMs).toBe(SLOT_START_MS + QUARTER_MS);
  });

  test('the slot that waits to be booked leaves no hole', async () => {
    const site = coordinator(2, { history: [point(-2, { storedKwh: 10 })] });
    const timeline = await (await serve({ site, storage: battery({ storedKwh: 12 }) })).read('/internal/timeline');
    expect(stepsOf(timeline)).toEqual([-2, -1, 0, 1]);
    expect(timeline.chargePercent).toEqual([null, 25, 30, null]);
  });

  test("a home's past has the local price of its bookings, not the one that it expected", async () => {
    const flat = home(1, { history: [point(-2), point(-1)], lines: [point(-2, { localPrice: 0.12 })] });
    const { localPrice } = await (await serve({ homes: [flat] })).read('/internal/timeline');
    expect(localPrice.slice(0, 2)).toEqual([0.12, 0.2]);
  });

  test('the time that Node-RED was off stays a gap', async () => {
    const { read } = await serve({ homes: [home(1, { history: [point(-10)] })] });
    expect((await read('/internal/timeline')).importPrice).toEqual([0.3, 0.3, null, 0.3, 0.3]);
  });

  test('it goes back a day, or a week when asked, with an hour to spare', async () => {
    const history = Array.from({ length: 800 }, (_, index) => point(index - 800));
    const { read } = await serve({ homes: [home(1, { history })] });
    expect(stepsOf(await read('/internal/timeline'))[0]).toBe(-96 - 4);
    expect(stepsOf(await read('/internal/timeline?past=week'))[0]).toBe(-672 - 4);
  });

  test('appliances of one name share a lane, and lanes past the sixth are merged', async () => {
    const appliances = [...'ABCDEFGH'].map((name) => appliance(name, { runs: [point(-2), point(-500)] }));
    const { read } = await serve({ homes: [home(1, { appliances }), home(2, { appliances })], site: coordinator(2) });
    const { lanes } = await read('/internal/timeline');
    expect(lanes.map(({ name, runs }) => `${name}: ${runs.length}`)).toEqual([
      'A: 2',
      'B: 2',
      'C: 2',
      'D: 2',
      'E: 2',
      '3 others: 6',
    ]);
  });
});

describe('run now', () => {
  const homes = [home(1), home(2, { appliances: [appliance('Dryer')] })];
  const post = (key) => ({ method: 'POST', headers: { [ACTION_KEY_HEADER]: key } });

  test("it reaches the appliance's own household", async () => {
    const { ask, read, commands } = await serve({ homes });
    const response = await ask('/internal/run-now?appliance=node-dryer', post(await read('/internal/action-key')));
    expect([response.status, commands]).toEqual([204, [['node-dryer', 'run-now']]]);
  });

  test('it is refused without the key that only our own page can read', async () => {
    const { ask, commands } = await serve({ homes });
    expect((await ask('/internal/run-now?appliance=node-dryer', { method: 'POST' })).status).toBe(403);
    expect((await ask('/internal/run-now?appliance=node-dryer', post('wrong'))).status).toBe(403);
    expect(commands).toEqual([]);
  });

  test('a deleted appliance is named as the cause', async () => {
    const { ask, read } = await serve({ homes });
    const response = await ask('/internal/run-now?appliance=gone', post(await read('/internal/action-key')));
    expect([response.status, await response.text()]).toEqual([400, 'That appliance is no longer in the flows.']);
  });
});

describe('statements', () => {
  async function serveAccounts() {
    const members = [1, 2].map((number) => ({ id: `flat-${number}`, name: `<b>Flat ${number}</b>`, share: 1 }));
    const fees = { feePerSharedKwh: 0, wearPerKwh: 0, standingChargePerDay: 0 };
    const rules = { currency: 'EUR', timeZone: 'Europe/Berlin', metering: 'site' as const, ...fees, members };
    const accounts = openAccounts(openStateStore(createMemoryDisk()), 'commons', () => rules);
    return { asked: vi.spyOn(accounts, 'statement'), ...(await serve({ site: coordinator(2), accounts })) };
  }

  test("a period is whole days of the site's clock, also when the clock changes", async () => {
    const { ask, asked } = await serveAccounts();
    const response = await ask('/internal/statement?from=2026-10-25&to=2026-10-25&format=csv');
    expect(response.headers.get('content-type')).toContain('text/csv');
    expect(asked).toHaveBeenCalledWith({
      startMs: Date.parse('2026-10-24T22:00Z'),
      endMs: Date.parse('2026-10-25T23:00Z'),
    });
  });

  test("one home's page does not name its neighbours", async () => {
    const { ask } = await serveAccounts();
    const page = await (await ask('/internal/statement?from=2026-06-01&to=2026-06-30&home=flat-2')).text();
    expect(page).toContain('&lt;b&gt;Flat 2');
    expect(page).not.toContain('Flat 1');
  });

  test.each([
    ['from=2026-02-30&to=2026-03-01', 'The first day must be a date such as 2026-06-01.'],
    ['from=2026-06-01', 'The last day must be a date such as 2026-06-01.'],
    ['from=2026-06-02&to=2026-06-01', 'The last day is before the first.'],
  ])('%s is refused with its cause', async (query, cause) => {
    const response = await (await serveAccounts()).ask(`/internal/statement?${query}`);
    expect([response.status, await response.text()]).toEqual([400, cause]);
  });
});
