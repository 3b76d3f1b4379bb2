// The only door to the solver. It blocks the event loop, so nothing on the live path may import this.
import solver, { type ConstraintBound, type SolveResult, type VariableCoefficients } from 'javascript-lp-solver';

/** The solver rounds its answers to eight decimals. */
const ROUNDING = 1e-7;

/** It lies between zero and `most`. */
export interface Variable {
  cost: number;
  most: number;
  /** Its coefficient in each row that it is part of. */
  rows: VariableCoefficients;
  /** True where the rows keep it within `most` anyway, which spares the solver a row. */
  isBoundedByRows?: boolean;
}

/** The total cost is minimised. */
export interface Programme {
  rows: Record<string, ConstraintBound>;
  variables: Record<string, Variable>;
  /** Pairs of variables of which one must be zero. */
  eitherOr: [string, string][];
}

export type Solution = (variable: string) => number;

function solveWith({ rows, variables }: Programme, eitherOr: Programme['eitherOr']): Solution {
  const constraints = { ...rows };
  const columns: Record<string, VariableCoefficients> = {};
  const binaries: Record<string, boolean> = {};
  for (const [name, { cost, most, rows: coefficients, isBoundedByRows }] of Object.entries(variables)) {
    columns[name] = isBoundedByRows ? { ...coefficients, cost } : { ...coefficients, cost, [`most ${name}`]: 1 };
    if (!isBoundedByRows) constraints[`most ${name}`] = { max: most };
  }
  for (const [first, second] of eitherOr) {
    const [either, or] = [`either ${first} ${second}`, `or ${first} ${second}`];
    const [mostFirst, mostSecond] = [(variables[first] as Variable).most, (variables[second] as Variable).most];
    columns[first] = { ...columns[first], [either]: 1 };
    columns[second] = { ...columns[second], [or]: 1 };
    columns[either] = { [either]: -mostFirst, [or]: mostSecond };
    constraints[either] = { max: 0 };
    constraints[or] = { max: mostSecond };
    binaries[either] = true;
  }
  const model = { optimize: 'cost', opType: 'min' as const, constraints, variables: columns, binaries };
  const result = solver.Solve(model) as SolveResult;
  if (!result.feasible || result.bounded === false) throw new Error('The solver found no solution.');
  return (variable) => Number(result[variable] ?? 0);
}

/** Binary variables are slow and seldom needed, so they come in only when the answer without them breaks a pair. */
export function solveProgramme(programme: Programme): Solution {
  const relaxed = solveWith(programme, []);
  const isBroken = programme.eitherOr.some((pair) => pair.every((variable) => relaxed(variable) > ROUNDING));
  return isBroken ? solveWith(programme, programme.eitherOr) : relaxed;
}
