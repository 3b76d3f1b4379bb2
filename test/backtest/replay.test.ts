import { describe, expect, test } from 'vitest';
import { backtest } from '../../src/backtest/backtest';
import { hindsightFlowsKwh } from '../../src/backtest/hindsight';
import { publishedPrices } from '../../src/backtest/published-prices';
import { replay } from '../../src/backtest/replay';
import { yardsticksOf } from '../../src/backtest/site-costs';
import { sum } from '../../src/common/numbers';
import { DAY_MS, HOUR_MS } from '../../src/common/time';
import { SHARING_RULES, STRATEGIES } from '../../src/planning/market/terms';
import { battery, gridCostOf, PLANNED, START_MS, scenarioOf, sunKw } from '../support/scenarios';

const street = (changes = {}) =>
  scenarioOf({
    homeCount: 3,
    noise: 0.6,
    pvKw: (hour, home) => sunKw(3 * home)(hour),
    flexibleKw: (hour, home) => (hour % 24 === 8 + 4 * home ? 2 : 0),
    flexible: { maxDelayHours: 10, maxKw: 3 },
    priceAt: (hour) => [0.3 + 0.15 * Math.sin(hour / 2.3), 0.08 + 0.1 * Math.sin(hour / 3.1)],
    ...changes,
  });

const firstSlots = (series, count) => Object.values<Float64Array>(series).map((column) => column.slice(0, count));

describe('a decision uses only what is known', () => {
  /** At this hour of the third day, tomorrow's prices are about to be published. */
  const lastHour = 2 * 24 + 12;

  test.each(STRATEGIES)('under %s, later loads and unpublished prices change nothing earlier', (strategy) => {
    const changed = street();
    for (const { loadKwh, pvKwh, flexibleKwh } of changed.homes) {
      loadKwh.fill(7, lastHour + 1);
      flexibleKwh.fill(1, lastHour + 1);
      pvKwh.fill(0, lastHour + 1);
    }
    for (const row of changed.prices.slice(3 * 24)) Object.assign(row, { importPrice: 5, exportPrice: 4 });
    const [before, after] = [street(), changed].map((scenario) => replay(scenario, { ...PLANNED, strategy }));
    expect(firstSlots(after, lastHour + 1)).toEqual(firstSlots(before, lastHour + 1));
    expect(after.gridKwh).not.toEqual(before.gridKwh);
  });

  test('where the data ends changes nothing either', () => {
    const short = replay({ ...street(), slotCount: lastHour }, PLANNED);
    expect(firstSlots(short, lastHour)).toEqual(firstSlots(replay(street(), PLANNED), lastHour));
  });

  test('prices are acted on as soon as they are published', () => {
    const changed = street();
    for (const row of changed.prices.slice(3 * 24)) Object.assign(row, { importPrice: 5, exportPrice: 4 });
    expect(firstSlots(replay(changed, PLANNED), 3 * 24)).not.toEqual(firstSlots(replay(street(), PLANNED), 3 * 24));
  });

  test("tomorrow's prices appear at the local time, also before a day of 25 hours", () => {
    const pricesAt = publishedPrices(
      scenarioOf({ startMs: Date.parse('2026-10-23'), timeZone: 'Europe/Berlin' }),
      3 * DAY_MS,
    );
    const knownUntil = (time) => new Date(pricesAt(Date.parse(time)).at(-1)!.endMs).toISOString();
    expect(knownUntil('2026-10-24T10:00:00Z')).toBe('2026-10-24T22:00:00.000Z');
    expect(knownUntil('2026-10-24T11:00:00Z')).toBe('2026-10-25T23:00:00.000Z');
    expect(knownUntil('2026-10-25T11:00:00Z')).toBe('2026-10-25T23:00:00.000Z');
  });
});

describe('bills', () => {
  test.each(STRATEGIES.flatMap((strategy) => SHARING_RULES.map((sharing) => ({ strategy, sharing }))))(
    'under $strategy and $sharing they sum to the grid cost and wear, to the cent',
    (rules) => {
      const scenario = street({ battery: battery({ wearPerKwh: 0.03 }) });
      const { cost, homes, series } = backtest(scenario, rules, yardsticksOf(scenario));
      const wear = 0.03 * sum(series.batteryKwh.map((kwh) => Math.max(0, -kwh)));
      expect(Math.abs(cost.actual - gridCostOf(scenario, series) - wear)).toBeLessThan(0.0051);
      expect(sum(homes.map(({ alone }) => alone))).toBeCloseTo(cost.alone);
      expect(sum(homes.map(({ bill }) => Math.round(100 * bill)))).toBe(Math.round(100 * cost.actual));
    },
  );

  test('without a battery or waiting, the actual cost is the netted one, with its sharing fees', () => {
    const scenario = street({ battery: undefined, flexible: undefined, sharingFeePerKwh: 0.04 });
    const { cost, capturedPercent } = backtest(scenario, PLANNED, yardsticksOf(scenario));
    expect(cost.netted).toBeGreaterThan(yardsticksOf({ ...scenario, sharingFeePerKwh: 0 }).netted + 0.1);
    expect(cost).toMatchObject({ actual: expect.closeTo(cost.netted, 2), hindsight: cost.netted });
    expect(capturedPercent).toBeUndefined();
  });

  test("the battery's earnings go to its owners", () => {
    const billsWith = (shares) => {
      const scenario = scenarioOf({ homeCount: 2, shares });
      return backtest(scenario, PLANNED, yardsticksOf(scenario)).homes.map(({ bill }) => bill);
    };
    const [first, second] = billsWith(undefined);
    const [owner, tenant] = billsWith({ 'home-1': 1, 'home-2': 0 });
    expect(Math.abs(first - second)).toBeLessThan(0.011);
    expect(tenant - owner).toBeGreaterThan(5);
  });
});

describe('hindsight', () => {
  const twoPrices = { days: 1, loadKw: () => 1, priceAt: (hour) => [hour < 12 ? 0.1 : 0.5, 0] };

  test.each([0, 0.1])('with wear of %f it is what one full cycle gains', (wearPerKwh) => {
    const { netted, hindsight } = yardsticksOf(scenarioOf({ ...twoPrices, battery: battery({ wearPerKwh }) }));
    expect(netted - hindsight).toBeCloseTo(9 * 0.95 * (0.5 - wearPerKwh) - (9 / 0.95) * 0.1, 6);
  });

  test('it carries energy across the blocks in which a long series is solved', () => {
    const prices = Array.from({ length: 9010 }, (_, slot) => ({
      importPrice: slot === 8995 ? 0.1 : slot === 9005 ? 0.9 : 0.3,
      exportPrice: 0,
    }));
    const flows = hindsightFlowsKwh(battery(), { slotHours: 1, netKwh: new Float64Array(9010).fill(2), prices });
    expect([flows[8995], flows[9005]]).toEqual([expect.closeTo(5), expect.closeTo(-2)]);
  });

  test('slots need not start on the hour', () => {
    const [onTheHour, halfPast] = [{}, { startMs: START_MS + HOUR_MS / 2, timeZone: 'Asia/Kolkata' }]
      .map((changes) => scenarioOf({ days: 14, ...changes }))
      .map((scenario) => backtest(scenario, PLANNED, yardsticksOf(scenario)).capturedPercent!);
    expect(halfPast).toBeGreaterThan(95);
    expect(halfPast).toBeCloseTo(onTheHour);
  });
});
