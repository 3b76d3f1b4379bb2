import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { DISCOMFORT_PIECES, solveCentrally } from '../../../src/backtest/paper/central-problem';
import { solveProgramme } from '../../../src/backtest/paper/linear-programme';
import { sum } from '../../../src/common/numbers';
import { solveSubproblem } from '../../../src/planning/lyapunov/subproblem';
import { anySubproblem, paperSubproblem } from './subproblems';

/** The solver rounds to eight decimals. */
const SLACK = 1e-5;
const gridKwhOf = ({ netKwh }, { freshKwh, backlogKwh, batteryKwh }) => netKwh + freshKwh + backlogKwh + batteryKwh;

/** Written out again, so that the closed form is not judged by its own objective. */
function costOf(problem, choice) {
  const { battery } = problem;
  const gridKwh = gridKwhOf(problem, choice);
  const [inKwh, outKwh] = [Math.max(0, choice.batteryKwh), Math.max(0, -choice.batteryKwh)];
  const storedKwh = battery ? inKwh * battery.chargeEfficiency - outKwh / battery.dischargeEfficiency : 0;
  return (
    gridKwh * (gridKwh > 0 ? problem.importPrice : problem.exportPrice) +
    problem.discomfort * (problem.freshKwh - choice.freshKwh) ** 2 -
    problem.freshWorth * choice.freshKwh -
    problem.backlogWorth * choice.backlogKwh +
    (battery ? battery.wearPerKwh * outKwh - battery.storedValuePerKwh * storedKwh : 0)
  );
}

function brokenLimits(problem, choice) {
  const { battery } = problem;
  const within = (value, least, most) => value >= least - SLACK && value <= most + SLACK;
  const gridKwh = gridKwhOf(problem, choice);
  const kept = {
    fresh: within(choice.freshKwh, 0, problem.freshKwh),
    backlog: within(choice.backlogKwh, 0, problem.backlogKwh),
    served: within(choice.freshKwh + choice.backlogKwh, problem.minServedKwh, problem.maxServedKwh),
    rates: within(choice.batteryKwh, -(battery?.dischargeKwh ?? 0), battery?.chargeKwh ?? 0),
    gridCharge: battery?.mayChargeFromGrid !== false || choice.batteryKwh <= SLACK || gridKwh <= SLACK,
    export: battery?.mayExport !== false || choice.batteryKwh >= -SLACK || gridKwh >= -SLACK,
  };
  return Object.keys(kept).filter((name) => !kept[name]);
}

/** The most by which a chord lies above the parabola. */
const pieceError = ({ discomfort, freshKwh }) => (discomfort * (freshKwh / DISCOMFORT_PIECES) ** 2) / 4;

describe.each([
  ["the paper's subproblems", paperSubproblem],
  ['subproblems with any prices and limits', anySubproblem],
])('on %s', (_, subproblem) => {
  test('the closed form is never worse than the solver, and better only by what straight pieces lose', () => {
    const property = fc.property(subproblem, (problem) => {
      const closed = solveSubproblem(problem);
      const [solved] = solveCentrally([problem]);
      expect([...brokenLimits(problem, closed), ...brokenLimits(problem, solved)]).toEqual([]);
      const gain = costOf(problem, solved) - costOf(problem, closed);
      expect(gain).toBeGreaterThanOrEqual(-SLACK);
      expect(gain).toBeLessThanOrEqual(pieceError(problem) + SLACK);
    });
    fc.assert(property, { seed: 26, numRuns: 1500 });
  });
});

describe('the centralised problem', () => {
  test('keeps the shared rates, and costs between each home having the battery and each having an equal part', () => {
    const property = fc.property(fc.array(paperSubproblem, { minLength: 2, maxLength: 5 }), (homes) => {
      const [{ battery, importPrice }] = homes;
      const withPart = (part) =>
        homes.map((home) => ({
          ...home,
          importPrice,
          battery: { ...battery, chargeKwh: part * battery.chargeKwh, dischargeKwh: part * battery.dischargeKwh },
        }));
      const costApart = (part) => sum(withPart(part).map((problem) => costOf(problem, solveSubproblem(problem))));
      const problems = withPart(1);
      const choices = solveCentrally(problems);
      const flowKwh = (sign) => sum(choices.map(({ batteryKwh }) => Math.max(0, sign * batteryKwh)));
      expect(flowKwh(1)).toBeLessThanOrEqual(battery.chargeKwh + SLACK);
      expect(flowKwh(-1)).toBeLessThanOrEqual(battery.dischargeKwh + SLACK);
      const cost = sum(problems.map((problem, home) => costOf(problem, choices[home])));
      expect(cost).toBeGreaterThanOrEqual(costApart(1) - SLACK);
      expect(cost).toBeLessThanOrEqual(costApart(1 / homes.length) + sum(problems.map(pieceError)) + SLACK);
    });
    fc.assert(property, { seed: 10, numRuns: 200 });
  });

  test('a programme with no solution is an error, not a row of zeros', () => {
    const variables = { x: { cost: 1, most: 1, rows: { need: 1 } } };
    expect(() => solveProgramme({ rows: { need: { min: 2 } }, variables, eitherOr: [] })).toThrow('no solution');
  });
});
