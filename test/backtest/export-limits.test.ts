import { expect, test } from 'vitest';
import { answer } from '../../src/backtest/questions';
import { gridCostOf, PLANNED, scenarioOf, sunKw } from '../support/scenarios';

const QUESTIONS = { rules: PLANNED, separatesShifting: false, comparesStrategies: false, sizesKwh: [5] };
const sunny = (changes) =>
  scenarioOf({ days: 6, loadKw: () => 0.5, pvKw: sunKw(6), priceAt: () => [0.3, 0.15], ...changes });
const answersTo = (scenario) => answer(scenario, QUESTIONS, () => () => {});

test.each([{ exportLimitKw: 3.6 }, { acLimitKw: 4.1 }])('a battery is credited with the peak under %o', (limit) => {
  const scenario = sunny(limit);
  const { result, sizes } = answersTo(scenario);
  const without = answersTo(sunny({ ...limit, battery: undefined })).result;
  expect(Math.min(...result.series.gridKwh)).toBeGreaterThan(-3.6001);
  expect(result.clippedKwh).toBeLessThan(without.clippedKwh! / 3);
  expect(result.cost.actual).toBeCloseTo(gridCostOf(scenario, result.series), 1);
  expect(result.cost.netted).toBeCloseTo(without.cost.actual, 1);
  expect(result.cost.hindsight).toBeLessThan(result.cost.actual + 0.01);
  expect(sizes![0].savedPerYear).toBeGreaterThan(answersTo(sunny({})).sizes![0].savedPerYear + 100);
});

test('curtailment exports nothing at a negative price, and all else as before', () => {
  const isCostly = (hour) => hour % 24 === 12;
  const changes = { battery: undefined, priceAt: (hour) => [0.3, isCostly(hour) ? -0.1 : 0.1] };
  const [curtailed, plain] = [true, false].map((curtails) => answersTo(sunny({ ...changes, curtails })).result);
  curtailed.series.gridKwh.forEach((kwh, hour) => {
    expect(kwh).toBeCloseTo(isCostly(hour) ? 0 : plain.series.gridKwh[hour]);
  });
  expect(curtailed.clippedKwh).toBeCloseTo(6 * 5.5);
});
