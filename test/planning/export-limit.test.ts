import { expect, test } from 'vitest';
import { bestLevel, moveCost, stepBack } from '../../src/planning/battery/moves';
import { prepareStage, slopingCurve } from '../../src/planning/battery/stage';
import { meanBetween } from '../../src/planning/forecast/series';
import { createMarket, grantRequests, warmUp } from '../../src/planning/market/coordinator';
import { batteryFlowKwh } from '../../src/planning/market/dispatch';
import { battery, sunKw } from '../support/scenarios';
import { createSunnySite } from '../support/sunny-site';
import { hourSlot, learn, marketWith, requestOf, roundAt, settingsOf } from './rounds';

const netKwAt = (hour) => 0.5 - sunKw(6)(hour + 0.5);
const sunnyRound = (hour, changes) =>
  roundAt(hour, { market: marketWith(netKwAt), priceAt: () => [0.3, 0.15], storedKwh: 2, ...changes });
const learnedKw = (market, hour) => meanBetween(market.netKw, hourSlot(hour).startMs, hourSlot(hour).endMs);

test.each([
  ['an export limit', { exportLimitKw: 3.6 }],
  ['an AC limit', { battery: battery({ acLimitKw: 4.1 }) }],
])('under %s the morning surplus is sold, and the peak is stored', (_, changes) => {
  const flowAt = (hour) =>
    batteryFlowKwh(sunnyRound(hour, changes), { storedKwh: 3, siteNetKwh: netKwAt(hour), hours: 1 });
  expect(flowAt(7)).toBeLessThanOrEqual(0);
  expect(flowAt(11)).toBeCloseTo(-netKwAt(11) - 3.6);
});

test('the peak is free for appliances under an export limit, but not behind an AC limit', () => {
  const noonPrices = (changes) => sunnyRound(6, changes).terms.outlook.prices[6];
  const clipped = noonPrices({ battery: undefined, exportLimitKw: 3.6 });
  expect([clipped[0], clipped[7]]).toEqual([0, 0.15]);
  expect(noonPrices({ battery: battery({ capacityKwh: 1, acLimitKw: 4.1 }) })[0]).toBe(0.15);
});

test('a step back costs what the best moves cost, with and without clipping', () => {
  const exportLimits = { gridKw: 2, inverterKw: Infinity };
  for (const spec of [battery(), battery({ mayExport: false })]) {
    const site = { battery: spec, importLimitKw: Infinity, overloadPrice: 0, isSelfConsuming: false, exportLimits };
    const stage = prepareStage(site, { importPrice: 0.4, exportPrice: 0.2 }, 1, slopingCurve(spec, 9, 0.3, 0));
    for (const netKwh of [-9, -3, -1, 1, 4])
      stepBack(stage, [netKwh]).forEach((cost, cell) => {
        expect(cost).toBeCloseTo(moveCost(stage, 1 + cell, netKwh, bestLevel(stage, 1 + cell, netKwh)), 9);
      });
  }
});

test('a clipped slot is learned as the usual sun, and the next is priced as clipped too', () => {
  const market = marketWith(netKwAt);
  learn(market, hourSlot(11), -3.6, { isClipped: true });
  expect(learnedKw(market, 11)).toBeCloseTo(netKwAt(11));
  const round = sunnyRound(12, { market, battery: undefined, exportLimitKw: 3.6 });
  const grants = grantRequests(market, round, new Map([['home', requestOf({ netKwh: -3.6 })]]));
  expect(grants.get('home')!.expectedPrice).toBe(0);
  learn(market, hourSlot(12), -2);
  expect(learnedKw(market, 12)).toBe(-2);
});

test('a plateau in the statistics gets its peak back', () => {
  const market = createMarket();
  const past = Array.from({ length: 24 }, (_, hour) => ({ ...hourSlot(hour), netKwh: Math.max(-3.6, netKwAt(hour)) }));
  warmUp(market, settingsOf({ exportLimitKw: 3.6 }), past);
  expect(learnedKw(market, 11)).toBeLessThan(0.85 * netKwAt(11));
  expect(learnedKw(market, 11)).toBeGreaterThan(1.15 * netKwAt(11));
  expect(learnedKw(market, 7)).toBeCloseTo(netKwAt(7));
});

test('a live battery keeps room for a peak that its past shows only clipped', async () => {
  const site = createSunnySite('2026-05-03T06:00:00Z', { pvKw: sunKw(6), limitKw: () => 3.6 });
  const stored = site.addBattery('battery', { kwh: 2 });
  site.addTariff({ importPrice: 0.3, exportPrice: 0.15 });
  site.addHousehold();
  site.addCoordinator({ exportLimitKw: 3.6 });
  await site.run(11 * 60);
  // A battery that is left alone is full by half past nine, and 7.6 kWh are clipped.
  expect(site.totals.clippedKwh).toBeLessThan(2);
  expect(stored.kwh).toBeGreaterThan(9);
  expect(stored.node.outlet.messages.map(({ reason }) => reason?.code)).toContain('room-for-peak');
}, 60_000);
