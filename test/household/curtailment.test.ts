import { expect, test } from 'vitest';
import { nextStep } from '../../src/household/logic/curtailment';
import { snapshotOf } from '../../src/web/dashboard/snapshot';
import { createTestHost } from '../support/host';
import { createSunnySite } from '../support/sunny-site';

const LIMIT = 'number.export_limit';
const RANGE = { unit_of_measurement: 'W', min: 0, max: 10_000, step: 1 };
const TIMETABLE = {
  importPrice: 0.3,
  exportPrice: 0.08,
  periods: [{ from: '12:00', to: '13:00', importPrice: 0.1, exportPrice: -0.1 }],
};

function sunnyNoon({ ownerValue = 4600, ...settings } = {}) {
  let limitKw = () => 4.6;
  const site = createSunnySite('2026-05-03T11:50:00Z', { pvKw: () => 4.5, limitKw: () => limitKw() });
  site.house.setState(LIMIT, ownerValue, RANGE);
  const limit = () => Number(site.house.state(LIMIT)!.state);
  limitKw = () => limit() / 1000;
  site.addTariff(TIMETABLE);
  const home = site.addHousehold({ exportLimitEntity: LIMIT, ...settings });
  const writes = () => site.house.calls.filter(({ entityId }) => entityId === LIMIT).map(({ data }) => data!.value);
  const keys = () => home.outlet.problems.map(({ key }) => key);
  return { ...site, home, limit, writes, keys };
}

test('export stops while it costs money, and the lost sun is not learned as a dull hour', async () => {
  const site = sunnyNoon();
  await site.run(80);
  expect(site.writes()).toEqual([0, 4600]);
  expect(site.totals.clippedKwh).toBeGreaterThan(3.7);
  expect(site.totals.clippedKwh).toBeLessThanOrEqual(4.01);
  const sent = site.home.outlet.messages.filter(({ topic }) => topic === 'curtailment');
  expect(sent.map(({ payload }) => payload)).toEqual([true, false]);
  const { clipped, curtailment } = snapshotOf(site.host, '').place!;
  expect(clipped!.dayKwh).toBeCloseTo(site.totals.clippedKwh, 0);
  expect(curtailment).toEqual({ isLowered: false, writesToday: 2 });
  await site.home.stop(false);
  const { market } = JSON.parse(
    [...site.host.disk.files].find(([name]) => /household-memory.*json$/.test(name))![1],
  ).data;
  expect(Math.max(...market.netKw.values.slice(-4))).toBeLessThan(-3.5);
});

test('a battery gets the surplus first', async () => {
  const site = sunnyNoon();
  site.addBattery('battery', { kwh: 7.5, isWatchOnly: true });
  site.addCoordinator();
  await site.run(35);
  expect(site.limit()).toBe(4600);
  await site.run(25);
  expect(site.limit()).toBe(0);
});

test('a stop puts the limit back', async () => {
  const site = sunnyNoon();
  await site.run(20);
  expect(site.limit()).toBe(0);
  await site.home.stop(false);
  expect(site.limit()).toBe(4600);
  expect(site.house.connect().wayBackOf(LIMIT)).toBeUndefined();
});

test('after a crash the watchdog knows the way back, and the next start takes it even without the setting', async () => {
  const site = sunnyNoon();
  await site.run(20);
  expect(site.house.connect().wayBackOf(LIMIT)).toMatchObject({ action: 'number.set_value', data: { value: 4600 } });
  const restarted = createTestHost({ start: '2026-05-03T12:15:00Z', disk: site.host.disk.restart() });
  site.addHousehold({}, restarted);
  await restarted.clock.advance(60_000);
  expect(site.limit()).toBe(4600);
});

test("a person's change stands, also when the price recovers", async () => {
  const site = sunnyNoon();
  await site.run(20);
  site.house.setState(LIMIT, 2000, RANGE);
  await site.run(60);
  expect([site.writes(), site.limit()]).toEqual([[0], 2000]);
});

test('nothing is written while only watching, or where the value could not be put back', async () => {
  const sites = [sunnyNoon({ isWatchOnly: true } as any), sunnyNoon({ ownerValue: 65_535 })];
  for (const site of sites) await site.run(20);
  expect(sites.map((site) => site.writes())).toEqual([[], []]);
  expect(sites[1].keys()).toContain('household/cannot-curtail/no-way-back');
});

test('a limit that never reads back is tried three times, and then written back', async () => {
  const site = sunnyNoon();
  site.house.onAction('number.set_value', () => {});
  await site.run(40);
  expect(site.writes()).toEqual([0, 0, 0, 4600]);
  expect(site.keys()).toContain('household/cannot-curtail/refused');
});

test("an old reading is not taken for the owner's value, nor an inverter's minimum for a person's", () => {
  const lowered = { entityId: LIMIT, ownerValue: 4600, value: 0 };
  const sent = { isRestoring: true, wasShown: false, tries: 1, sentAtMs: 0 };
  expect(nextStep(lowered, sent, 4600, 60_000)).toBe('wait');
  expect(nextStep(lowered, { ...sent, wasShown: true }, 4600, 60_000)).toBe('restored');
  expect(nextStep(lowered, { ...sent, isRestoring: false }, 100, 60_000)).toBe('rounded');
});
