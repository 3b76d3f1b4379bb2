// What planning for limits on export gains over a measured year, beside the optimum from HiGHS.
import { resolve } from 'node:path';
import loadHighs from 'highs';
import { clippedKwhOf, exportLimitsAt } from '../src/backtest/clipping';
import { replay } from '../src/backtest/replay';
import { pricesOf } from '../src/backtest/site-costs';
import { batteryOfSize } from '../src/backtest/sizes';
import { textTable } from '../src/cli/text-table';
import { HOUR_MS } from '../src/common/time';
import { loadScenario } from '../src/import/scenario/load-scenario';
import { exportLimitKwAt } from '../src/planning/limits/export-limits';
import { gridCost } from '../src/tariff/logic/price-slot';

const PLANNED = { strategy: 'planned', sharing: 'pooled' } as const;
/** Of the highest production. */
const LIMIT_SHARE = 0.5;

function costOf(scenario, batteryKwh: ArrayLike<number>): number {
  const [{ loadKwh, pvKwh }] = scenario.homes;
  return loadKwh.reduce((total, kwh, index) => {
    const prices = pricesOf(scenario, index);
    const energy = { loadKwh: kwh, pvKwh: pvKwh[index], batteryKwh: batteryKwh[index] ?? 0 };
    const clippedKwh = clippedKwhOf(scenario, prices.exportPrice, energy);
    return total + gridCost(prices, kwh - energy.pvKwh + energy.batteryKwh + clippedKwh);
  }, 0);
}

/** A linear programme that may also spill whatever is beyond the limit, and charge while it discharges. No controller does better. */
function optimumOf(highs, scenario): number {
  const { battery, slotMs, homes } = scenario;
  const hours = slotMs / HOUR_MS;
  const [costs, rows, bounds]: string[][] = [[], [], []];
  const signed = (factor) => `${factor < 0 ? '-' : '+'} ${Math.abs(factor)}`;
  homes[0].loadKwh.forEach((loadKwh, at) => {
    const pvKwh = homes[0].pvKwh[at];
    const { importPrice, exportPrice } = pricesOf(scenario, at);
    const limitKwh = Math.min(1000, exportLimitKwAt(exportLimitsAt(scenario, loadKwh), exportPrice) * hours);
    costs.push(`${signed(importPrice)} buy${at} ${signed(-exportPrice)} sell${at}`);
    rows.push(
      `buy${at} - sell${at} - put${at} + take${at} - spill${at} = ${loadKwh - pvKwh}`,
      `sell${at} - buy${at} <= ${limitKwh}`,
      `level${at + 1} - level${at} - ${battery.chargeEfficiency} put${at} + ${1 / battery.dischargeEfficiency} take${at} = 0`,
    );
    bounds.push(
      `put${at} <= ${battery.chargeKw * hours}`,
      `take${at} <= ${battery.dischargeKw * hours}`,
      `spill${at} <= ${Math.max(0, pvKwh - loadKwh - limitKwh)}`,
      `${battery.reserveKwh} <= level${at + 1} <= ${battery.capacityKwh}`,
    );
  });
  const start = `level0 = ${battery.reserveKwh}`;
  const solution = highs.solve(
    ['Minimize', ...costs, 'Subject To', ...rows, start, 'Bounds', ...bounds, 'End'].join('\n'),
  );
  if (solution.Status !== 'Optimal') throw new Error(`HiGHS ended with the status ${solution.Status}.`);
  return solution.ObjectiveValue;
}

async function main(): Promise<void> {
  const street = await loadScenario(resolve(__dirname, '../../shared/data/fontana-dynamic.json'));
  const home = { ...street, homes: street.homes.slice(0, 1), battery: batteryOfSize(street, 10) };
  const limitKw = (LIMIT_SHARE * Math.max(...home.homes[0].pvKwh) * HOUR_MS) / home.slotMs;
  const highs = await loadHighs();
  // These prices are never negative, so for curtailment all export prices fall until a tenth of them are.
  const feePerKwh = home.prices.map(({ exportPrice }) => exportPrice).sort((a, b) => a - b)[
    Math.floor(home.prices.length / 10)
  ];
  const lowered = { ...home, prices: home.prices.map((row) => ({ ...row, exportPrice: row.exportPrice - feePerKwh })) };
  const unawareKwh = replay(home, PLANNED).batteryKwh;
  const [limited, hybrid] = [
    { ...home, exportLimitKw: limitKw },
    { ...home, acLimitKw: limitKw },
  ];
  const cases: [string, any, number][] = [
    ['Export limit', limited, costOf(limited, unawareKwh)],
    ['AC limit', hybrid, costOf(hybrid, unawareKwh)],
    ['Curtailment', { ...lowered, curtails: true }, costOf(lowered, replay(lowered, PLANNED).batteryKwh)],
  ];
  const rows = cases.map(([name, scenario, without]) => {
    const [planned, optimum] = [costOf(scenario, replay(scenario, PLANNED).batteryKwh), optimumOf(highs, scenario)];
    const share = (from) => `${((100 * (from - planned)) / (from - optimum)).toFixed(1)}%`;
    return [
      name,
      ...[without, planned, optimum].map((cost) => cost.toFixed(2)),
      share(without),
      share(costOf(scenario, [])),
    ];
  });
  const free = [costOf(home, unawareKwh), optimumOf(highs, home)].map((cost) => cost.toFixed(2));
  console.log(`Limits of ${limitKw.toFixed(2)} kW. Without any, the plan costs ${free[0]} and the optimum ${free[1]}.`);
  console.log(textTable([['', 'Without', 'With', 'Optimum', 'Of the gap', 'Of the battery'], ...rows]));
}

void main();
