import { expect, test } from 'vitest';
import { divideIntent, pooledSpec } from '../../src/battery/logic/pool';
import { followBattery } from '../../src/metering/battery-flow';
import { createDirectory } from '../../src/platform/services/directory';
import { statusOf } from '../../src/web/status';
import { battery } from '../support/scenarios';
import { createSunnySite } from '../support/sunny-site';

const PRICES = { importPrice: 0.1, exportPrice: 0.5, lowest: 0.1, highest: 0.4 };
const member = (storedKwh, changes = {}) => ({ storedKwh, spec: battery(changes) });
const divided = (mode, powerKw, members) =>
  divideIntent({ mode, powerKw, siteNetKw: 1, validUntilMs: 0, reason: {} as any }, members, PRICES).map(
    (intent) => `${intent.mode} ${intent.powerKw}`,
  );

test('a charge is divided by size, and a full or a dear battery holds', () => {
  expect(divided('charge', 6, [member(1), member(1, { capacityKwh: 5.5 })])).toEqual(['charge 4', 'charge 2']);
  expect(divided('charge', 6, [member(1), member(10)])).toEqual(['charge 5', 'hold 0']);
  expect(divided('charge', 4, [member(1, { wearPerKwh: 0.35 }), member(1)])).toEqual(['hold 0', 'charge 4']);
  expect(pooledSpec([battery(), battery({ chargeKw: 2 })]).chargeKw).toBeCloseTo(4);
});

test('nothing is sold that an empty battery would store', () => {
  expect(divided('discharge', 8, [member(8), member(8)])).toEqual(['discharge 4', 'discharge 4']);
  expect(divided('discharge', 8, [member(8), member(1)])).toEqual(['normal 0', 'normal 0']);
});

test('energy is counted once while batteries come and go', () => {
  const { batteries } = createDirectory();
  const kwh = { a: 0, b: 0 };
  const add = (id) => batteries.add(id, { totals: () => ({ chargedKwh: kwh[id], dischargedKwh: 0 }) } as any);
  add('a');
  const take = followBattery(() => batteries.find(''));
  const removeB = add('b');
  Object.assign(kwh, { a: 1, b: 2 });
  expect(take().chargedKwh).toBe(3);
  Object.assign(kwh, { a: 2, b: 4 });
  removeB();
  expect([take().chargedKwh, take().chargedKwh]).toEqual([3, 0]);
});

function cheapNight(second, household = {}) {
  const site = createSunnySite('2026-02-03T00:50:00Z', { loadKw: 1.2 });
  const batteries = [site.addBattery('a'), site.addBattery('b', second)];
  site.addTariff({ importPrice: 0.4, exportPrice: 0.05, periods: [{ from: '01:00', to: '05:00', importPrice: 0.1 }] });
  site.addHousehold(household);
  site.addCoordinator();
  return { ...site, batteries };
}

test('two unlike batteries fill at the night rate within the fuse, and the status shows their sum', async () => {
  const site = cheapNight({ capacityKwh: 5, chargeKw: 1.5, kwh: 0.5 }, { powerLimitKw: 6 });
  await site.run(250);
  for (const { kwh, capacityKwh } of site.batteries) expect(kwh / capacityKwh).toBeGreaterThan(0.9);
  expect(site.totals.peakKw).toBeLessThanOrEqual(6);
  expect(site.totals.crossedKwh).toBeLessThan(0.1);
  expect(statusOf(site.host)).toMatchObject({ battery: { capacityKwh: 15 } });
}, 60_000);

test('the other carries on when one is unavailable', async () => {
  const site = cheapNight({ isSilent: true });
  await site.run(250);
  expect(site.batteries[0].kwh).toBeGreaterThan(9);
  expect(site.house.calls.filter(({ entityId }) => /\.b_/.test(entityId ?? ''))).toEqual([]);
}, 60_000);

test('a watched battery is not drained into a steered one', async () => {
  const site = cheapNight({ isWatchOnly: true, kwh: 10 });
  await site.run(250);
  // The first charge lasts for the dwell time.
  expect(site.totals.crossedKwh).toBeLessThan(1.5);
}, 60_000);
