import { describe, expect, test } from 'vitest';
import { replay } from '../../src/backtest/replay';
import { yardsticksOf } from '../../src/backtest/site-costs';
import { sum } from '../../src/common/numbers';
import { batteryFlowKwh, expectedPath, flowCost, storedValuePerKwh } from '../../src/planning/market/dispatch';
import { battery, gridCostOf, isNight, isPeak, PLANNED, scenarioOf, sunKw } from '../support/scenarios';
import { marketWith, roundAt } from './rounds';

const during = (values, isChosen) => sum(values.filter((_, hour) => isChosen(hour)));
const flowsOf = (changes) => replay(scenarioOf(changes), PLANNED);

function capturedShare(changes) {
  const scenario = scenarioOf(changes);
  const { netted, hindsight } = yardsticksOf(scenario);
  return (netted - gridCostOf(scenario, replay(scenario, PLANNED))) / (netted - hindsight);
}

describe('the planned strategy', () => {
  test('it charges by night for the peak on its very first day', () => {
    const { batteryKwh, gridKwh } = flowsOf({ days: 1, loadKw: () => 1.5 });
    expect(during(batteryKwh, isNight)).toBeGreaterThan(8);
    expect(during(gridKwh, isPeak)).toBeLessThan(1);
  });

  test('it leaves room for the sun once it has seen it', () => {
    const { storedKwh } = flowsOf({ days: 6, pvKw: sunKw(5) });
    expect(storedKwh[5 * 24 + 5]).toBeLessThan(3);
    expect(storedKwh[5 * 24 + 15]).toBeCloseTo(10);
  });

  test('under a flat tariff it does what an inverter does', () => {
    const scenario = scenarioOf({ days: 6, pvKw: sunKw(4), noise: 0.5, priceAt: () => [0.3, 0.08] });
    const unmanaged = replay(scenario, { ...PLANNED, strategy: 'self-consumption' });
    expect(gridCostOf(scenario, replay(scenario, PLANNED))).toBeCloseTo(gridCostOf(scenario, unmanaged), 1);
  });

  test('it sells into an export spike, unless it may not export', () => {
    const priceAt = (hour) => (hour % 24 === 19 ? [1.2, 1] : [0.25, 0.05]);
    expect(flowsOf({ priceAt }).batteryKwh[43]).toBeCloseTo(-5);
    expect(Math.min(...flowsOf({ priceAt, battery: battery({ mayExport: false }) }).gridKwh)).toBeGreaterThan(-1e-9);
  });

  test('it never charges from the grid when told not to', () => {
    const { batteryKwh, gridKwh } = flowsOf({ pvKw: sunKw(2), battery: battery({ mayChargeFromGrid: false }) });
    expect(Math.max(...batteryKwh)).toBeGreaterThan(1);
    expect(Math.max(...gridKwh.filter((_, hour) => batteryKwh[hour] > 1e-9))).toBeLessThan(1e-9);
  });

  test('it empties the battery before negative prices, and is paid to fill it', () => {
    const { storedKwh } = flowsOf({
      priceAt: (hour) => (hour % 24 >= 12 && hour % 24 < 14 ? [-0.2, -0.3] : [0.3, 0.1]),
    });
    expect([storedKwh[35], storedKwh[37]]).toEqual([expect.closeTo(1), expect.closeTo(10)]);
  });

  test('it stays near hindsight when export pays more than import', () => {
    expect(
      capturedShare({ days: 8, noise: 0.3, priceAt: (hour) => [isNight(hour) ? 0.07 : 0.28, 0.15] }),
    ).toBeGreaterThan(0.95);
    expect(capturedShare({ days: 8, noise: 0.3, pvKw: sunKw(3), priceAt: () => [0.2, 0.35] })).toBeGreaterThan(0.9);
  });

  test.each([
    ['wear', { battery: battery({ wearPerKwh: 0.45 }) }],
    ['a sharing fee', { sharingFeePerKwh: 0.45 }],
  ])('it does not cycle for less than %s', (_, changes) => {
    expect(Math.max(...flowsOf(changes).batteryKwh.map(Math.abs))).toBeLessThan(1e-9);
  });

  test('it keeps energy back for a peak that would break the import limit, even at a flat price', () => {
    const { gridKwh } = flowsOf({
      importLimitKw: 2,
      loadKw: (hour) => (isPeak(hour) ? 3.5 : 1),
      priceAt: () => [0.3, 0],
    });
    expect(Math.max(...gridKwh.slice(24))).toBeLessThan(2 + 1e-9);
  });

  test.each([
    [5, 60],
    [15, 60],
    [15, 15],
    [30, 5],
    [60, 15],
  ])('it stays near hindsight with %i-minute slots and %i-minute prices', (slotMinutes, priceMinutes) => {
    const priceAt = (hour) => [0.3 - 0.15 * Math.cos((Math.PI * (hour - 4)) / 12) + 0.02 * Math.sin(hour * 7), 0.05];
    expect(capturedShare({ days: 4, slotMinutes, priceMinutes, priceAt, noise: 0.3 })).toBeGreaterThan(0.93);
  });

  test.each(['2026-03-26', '2026-10-22'])('a clock change in the week from %s leaves every peak covered', (day) => {
    const { gridKwh } = flowsOf({ days: 7, startMs: Date.parse(day), timeZone: 'Europe/Berlin' });
    expect(during(gridKwh.slice(48), isPeak)).toBeLessThan(0.01);
  });
});

describe('dispatch', () => {
  const market = marketWith((hour) => (isPeak(hour) ? 2 : 0.5));
  const moment = { storedKwh: 2, siteNetKwh: 1, hours: 1 };

  test.each(['planned', 'lyapunov', 'self-consumption'])(
    '%s fills a raised reserve at once, even at the peak',
    (strategy) => {
      const round = roundAt(18, { market, strategy, storedKwh: 2, battery: battery({ reserveKwh: 8 }) });
      expect(round.terms.battery?.dischargeKwh).toBe(0);
      expect(batteryFlowKwh(round, moment)).toBeCloseTo(5);
    },
  );

  test('a raised reserve is filled from surplus alone where the grid may not charge', () => {
    const round = roundAt(18, { market, storedKwh: 2, battery: battery({ reserveKwh: 10, mayChargeFromGrid: false }) });
    expect(batteryFlowKwh(round, moment)).toBe(0);
    expect(batteryFlowKwh(round, { ...moment, siteNetKwh: -2 })).toBeCloseTo(2);
  });

  test('a level that has drifted just under the reserve buys nothing at the peak', () => {
    expect(batteryFlowKwh(roundAt(18, { market, storedKwh: 0.9 }), { ...moment, storedKwh: 0.9 })).toBe(0);
  });

  test('the flow for part of a slot keeps to the power limit, and beats resting', () => {
    const round = roundAt(5, { market, storedKwh: 2 });
    const lastMinutes = { ...moment, siteNetKwh: 0.1, hours: 0.2 };
    expect(batteryFlowKwh(round, lastMinutes)).toBeCloseTo(1);
    expect(flowCost(round, lastMinutes, 1)).toBeLessThan(flowCost(round, lastMinutes, 0));
  });

  test('a stored kWh is worth more the fewer there are', () => {
    const round = roundAt(17, { market });
    expect(storedValuePerKwh(round, 2)).toBeCloseTo(0.5 * 0.95);
    expect(storedValuePerKwh(round, 9.9)).toBeLessThan(0.3);
  });

  test('the expected path fills by morning and empties through the peak', () => {
    const path = expectedPath(roundAt(0, { market, storedKwh: 1 }));
    expect(path[5].storedKwh).toBeCloseTo(10);
    expect(path[18].batteryKwh).toBeCloseTo(-2);
    expect(path[18].localPrice).toBeLessThan(path[18].importPrice);
  });

  test('no battery is offered while its level is unknown', () => {
    const round = roundAt(18, { market, opening: { storedKwh: undefined } });
    expect(round.terms.battery).toBeUndefined();
    expect(batteryFlowKwh(round, moment)).toBe(0);
  });
});
