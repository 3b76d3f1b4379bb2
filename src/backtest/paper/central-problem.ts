// P4 (26), divided by V: every home's subproblem in one programme, tied together by the battery's rates (10).

import { clamp, sum } from '../../common/numbers';
import type { Choice, Subproblem } from '../../planning/lyapunov/subproblem';
import type { BatteryTerms } from '../../planning/market/terms';
import { type Programme, type Solution, solveProgramme } from './linear-programme';

/** Discomfort (3) is quadratic, so the solver gets it as this many straight pieces. */
export const DISCOMFORT_PIECES = 8;

/** Without discomfort one piece is exact. */
function piecesOf({ discomfort }: Subproblem, home: number): string[] {
  return Array.from({ length: discomfort > 0 ? DISCOMFORT_PIECES : 1 }, (_, piece) => `deferred ${home} ${piece}`);
}

function addLoads({ rows, variables }: Programme, problem: Subproblem, home: number): void {
  const { netKwh, freshKwh, freshWorth, discomfort, backlogKwh, minServedKwh, maxServedKwh } = problem;
  const [balance, served] = [`balance ${home}`, `served ${home}`];
  const isBounded = minServedKwh > 0 || maxServedKwh < freshKwh + backlogKwh;
  const serving = (sign: number): Record<string, number> =>
    isBounded ? { [balance]: -sign, [served]: sign } : { [balance]: -sign };
  rows[balance] = { equal: netKwh + freshKwh };
  if (isBounded) rows[served] = { min: minServedKwh - freshKwh, max: maxServedKwh - freshKwh };
  variables[`backlog ${home}`] = { cost: -problem.backlogWorth, most: backlogKwh, rows: serving(1) };
  piecesOf(problem, home).forEach((name, piece, { length }) => {
    const pieceKwh = freshKwh / length;
    variables[name] = { cost: freshWorth + discomfort * (2 * piece + 1) * pieceKwh, most: pieceKwh, rows: serving(-1) };
  });
}

function addGrid({ variables, eitherOr }: Programme, problem: Subproblem, home: number): void {
  const { netKwh, freshKwh, backlogKwh, battery, importPrice, exportPrice } = problem;
  const balance = `balance ${home}`;
  const importKwh = Math.max(0, netKwh + freshKwh + backlogKwh + (battery?.chargeKwh ?? 0));
  const exportKwh = Math.max(0, (battery?.dischargeKwh ?? 0) - netKwh);
  const isBoundedByRows = exportPrice < importPrice;
  variables[`import ${home}`] = { cost: importPrice, most: importKwh, rows: { [balance]: 1 }, isBoundedByRows };
  variables[`export ${home}`] = { cost: -exportPrice, most: exportKwh, rows: { [balance]: -1 }, isBoundedByRows };
  eitherOr.push([`import ${home}`, `export ${home}`]);
}

function addBattery({ rows, variables, eitherOr }: Programme, battery: BatteryTerms, home: number): void {
  const [balance, charge, discharge] = [`balance ${home}`, `charge ${home}`, `discharge ${home}`];
  rows.chargeRate = { max: battery.chargeKwh };
  rows.dischargeRate = { max: battery.dischargeKwh };
  variables[charge] = {
    cost: -battery.storedValuePerKwh * battery.chargeEfficiency,
    most: battery.chargeKwh,
    rows: { [balance]: -1, chargeRate: 1 },
    isBoundedByRows: true,
  };
  variables[discharge] = {
    cost: battery.storedValuePerKwh / battery.dischargeEfficiency + battery.wearPerKwh,
    most: battery.dischargeKwh,
    rows: { [balance]: 1, dischargeRate: 1 },
    isBoundedByRows: true,
  };
  eitherOr.push([charge, discharge]);
  if (battery.mayChargeFromGrid === false) eitherOr.push([charge, `import ${home}`]);
  if (battery.mayExport === false) eitherOr.push([discharge, `export ${home}`]);
}

function choiceOf(value: Solution, problem: Subproblem, home: number): Choice {
  return {
    freshKwh: clamp(problem.freshKwh - sum(piecesOf(problem, home).map(value)), 0, problem.freshKwh),
    backlogKwh: clamp(value(`backlog ${home}`), 0, problem.backlogKwh),
    batteryKwh: value(`charge ${home}`) - value(`discharge ${home}`),
  };
}

/** All homes name the same battery, with its whole rates. For a single home this is the subproblem (32), (33). */
export function solveCentrally(problems: readonly Subproblem[]): Choice[] {
  const programme: Programme = { rows: {}, variables: {}, eitherOr: [] };
  problems.forEach((problem, home) => {
    addLoads(programme, problem, home);
    addGrid(programme, problem, home);
    if (problem.battery) addBattery(programme, problem.battery, home);
  });
  const solution = solveProgramme(programme);
  return problems.map((problem, home) => choiceOf(solution, problem, home));
}
