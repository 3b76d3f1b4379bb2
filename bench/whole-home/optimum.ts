// The cheapest that a home could have done with the future known, from HiGHS.
import loadHighs from 'highs';
import { pricesOf } from '../../src/backtest/site-costs';
import { MODELS, type ScenarioAppliance, type Stage } from '../../src/backtest/whole-home/appliances';
import { jobWindows } from '../../src/backtest/whole-home/load';
import { HOUR_MS, MINUTE_MS, overlapMs, type Slot } from '../../src/common/time';
import { daysIn, sliceOf, type Trial } from './home';

const START_STEP_MS = 15 * MINUTE_MS;
/** Longer trials drop the whole-number conditions. That can only lower the optimum, and so our share of it. */
const EXACT_DAYS = 14;

type Term = [factor: number, variable: string];

/** In the LP file format. Every variable is at least zero, unless it is given another lower bound. */
function createProgramme() {
  const [costs, rows, bounds, binaries]: string[][] = [[], [], [], []];
  const text = (terms: Term[]) =>
    terms.map(([factor, name]) => `${factor < 0 ? '-' : '+'} ${Math.abs(factor)} ${name}`).join(' ');
  return {
    variable(highest: number, { cost = 0, lowest = 0, isBinary = false } = {}): string {
      const name = `x${bounds.length}`;
      bounds.push(`${lowest} <= ${name} <= ${highest}`);
      if (cost !== 0) costs.push(text([[cost, name]]));
      if (isBinary) binaries.push(name);
      return name;
    },
    require: (terms: Term[], relation: '=' | '<=', value: number) =>
      void rows.push(`${text(terms)} ${relation} ${value}`),
    file: (isExact: boolean) =>
      [
        'Minimize',
        ...costs,
        'Subject To',
        ...rows,
        'Bounds',
        ...bounds,
        ...(isExact ? ['General', ...binaries] : []),
        'End',
      ].join('\n'),
  };
}

/** A programme's energy within a span of its own running time. */
export function programmeKwh(stages: Stage[], span: Slot): number {
  let [startMs, kwh] = [0, 0];
  for (const [minutes, kw] of stages) {
    kwh += (kw * overlapMs(span, { startMs, endMs: startMs + minutes * MINUTE_MS })) / HOUR_MS;
    startMs += minutes * MINUTE_MS;
  }
  return kwh;
}

/**
 * Powers may take any value, and limits hold for a slot's mean. The battery never exports, and ends where it began.
 * So no controller can do better, apart from what the battery's change of level counts for.
 */
export async function optimumOf(trial: Trial, peakPricePerKw = 0): Promise<number> {
  const scenario = sliceOf(trial.scenario, trial.first, trial.count);
  const { startMs, slotMs, slotCount, timeZone, homes, wholeHome } = scenario;
  const battery = scenario.battery!;
  const hours = slotMs / HOUR_MS;
  const { variable, require, file } = createProgramme();
  const loads: Term[][] = Array.from({ length: slotCount }, () => []);
  const slotsIn = (span: Slot) => {
    const first = Math.floor((span.startMs - startMs) / slotMs);
    return Array.from({ length: Math.ceil((span.endMs - startMs) / slotMs) - first }, (_, offset) => {
      const index = first + offset;
      return { index, startMs: startMs + index * slotMs, endMs: startMs + (index + 1) * slotMs };
    });
  };

  function addJob({ energyKwh, powerKw }: ScenarioAppliance, window: Slot): void {
    const terms = slotsIn(window).map((slot): Term => {
      const term: Term = [1, variable((powerKw * overlapMs(slot, window)) / HOUR_MS)];
      loads[slot.index].push(term);
      return term;
    });
    require(terms, '=', energyKwh);
  }

  function addCycle(stages: Stage[], window: Slot): void {
    const lengthMs = stages.reduce((total, [minutes]) => total + minutes * MINUTE_MS, 0);
    const starts: Term[] = [];
    for (let atMs = window.startMs; atMs + lengthMs <= window.endMs; atMs += START_STEP_MS) {
      const isChosen = variable(1, { isBinary: true });
      starts.push([1, isChosen]);
      for (const slot of slotsIn({ startMs: atMs, endMs: atMs + lengthMs }))
        loads[slot.index].push([
          programmeKwh(stages, { startMs: slot.startMs - atMs, endMs: slot.endMs - atMs }),
          isChosen,
        ]);
    }
    require(starts, '=', 1);
  }

  for (const appliance of wholeHome!.appliances) {
    const { stages } = MODELS[appliance.preset];
    for (const window of jobWindows(appliance, { startMs, endMs: startMs + slotCount * slotMs }, timeZone))
      stages ? addCycle(stages, window) : addJob(appliance, window);
  }
  const levels = loads.map(() => variable(battery.capacityKwh, { lowest: battery.reserveKwh }));
  const [{ loadKwh, flexibleKwh, pvKwh }] = homes;
  const peakKw = variable(1000, { cost: peakPricePerKw });
  loads.forEach((terms, index) => {
    const baseKwh = loadKwh[index] - flexibleKwh[index] - pvKwh[index];
    const { importPrice, exportPrice } = pricesOf(scenario, index);
    const bought = variable(Math.max(baseKwh, (wholeHome!.powerLimitKw ?? 1000) * hours), { cost: importPrice });
    if (peakPricePerKw > 0)
      require([
        [1, bought],
        [-hours, peakKw],
      ], '<=', 0);
    const sold = variable(Math.max(0, -baseKwh), { cost: -exportPrice });
    const [charged, discharged] = [variable(battery.chargeKw * hours), variable(battery.dischargeKw * hours)];
    require([...terms, [1, charged], [1, sold], [-1, discharged], [-1, bought]], '=', -baseKwh);
    const gain: Term[] = [
      [battery.chargeEfficiency, charged],
      [-1 / battery.dischargeEfficiency, discharged],
    ];
    require([[1, levels.at(index - 1)!], ...gain, [-1, levels[index]]], '=', 0);
    if (baseKwh >= 0) return;
    const isSelling = variable(1, { isBinary: true });
    require([
      [1, sold],
      [baseKwh, isSelling],
    ], '<=', 0);
    require([
      [1, discharged],
      [battery.dischargeKw * hours, isSelling],
    ], '<=', battery.dischargeKw * hours);
  });
  const solution = (await loadHighs()).solve(file(daysIn(scenario) <= EXACT_DAYS), { mip_rel_gap: 1e-4 });
  if (solution.Status !== 'Optimal') throw new Error(`HiGHS ended with the status ${solution.Status}.`);
  return solution.ObjectiveValue;
}
