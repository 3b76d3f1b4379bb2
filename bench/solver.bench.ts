// One home's subproblem, in closed form and on javascript-lp-solver.
import fc from 'fast-check';
import { DISCOMFORT_PIECES, solveCentrally } from '../src/backtest/paper/central-problem';
import { textTable } from '../src/cli/text-table';
import { solveSubproblem, subproblemCost } from '../src/planning/lyapunov/subproblem';
import { paperSubproblem } from '../test/backtest/paper/subproblems';

const TARGET_RATIO = 100;
const PROBLEM_COUNT = 2000;
const LEAST_CPU_MICROSECONDS = 1e6;

const sampled = fc.sample(paperSubproblem, { seed: 1, numRuns: PROBLEM_COUNT, unbiased: true });

/** Through JSON, so that all have one shape in memory, as the product's own do. */
const withDiscomfort = (discomfort) => JSON.parse(JSON.stringify(sampled.map((each) => ({ ...each, discomfort }))));

/** The first pass is left out, as it is compiled while it runs. The answers are kept, so no call can be dropped. */
function measure(problems, solve) {
  let choices = problems.map(solve);
  const before = process.cpuUsage();
  let [microseconds, passes] = [0, 0];
  for (; microseconds < LEAST_CPU_MICROSECONDS; passes++) {
    choices = problems.map(solve);
    const { user, system } = process.cpuUsage(before);
    microseconds = user + system;
  }
  const costs = problems.map((problem, index) => subproblemCost(problem, choices[index]));
  return { microseconds: microseconds / passes / problems.length, costs };
}

function compare(name, problems) {
  const closed = measure(problems, (problem) => solveSubproblem(problem));
  const solver = measure(problems, (problem) => solveCentrally([problem])[0]);
  const worseCount = closed.costs.filter((cost, index) => cost > solver.costs[index] + 1e-5).length;
  const ratio = solver.microseconds / closed.microseconds;
  const times = [closed, solver].map(({ microseconds }) => microseconds.toFixed(2));
  return [name, ...times, `${ratio.toFixed(0)}x`, ratio >= TARGET_RATIO ? 'met' : 'MISSED', `${worseCount}`];
}

console.log(
  textTable([
    [`${PROBLEM_COUNT} subproblems`, 'Closed form, CPU µs', 'Solver', 'Faster', `${TARGET_RATIO}x`, 'Worse answers'],
    compare(`The paper's, discomfort in ${DISCOMFORT_PIECES} pieces`, withDiscomfort(2.5)),
    compare('Without discomfort', withDiscomfort(0)),
  ]),
);
