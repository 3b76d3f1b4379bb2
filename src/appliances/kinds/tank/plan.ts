// When a tank heats in the next day and a half.
import { sum } from '../../../common/numbers';
import { DAY_MS, HOUR_MS, hoursOf, type Slot } from '../../../common/time';
import { allowedWindows, timeWithin } from '../../logic/deadline';
import { appendRun, hasRoom, type PriceView, type Run, STEP_MS } from '../../logic/plan/price-view';
import { describeRuns } from '../../logic/request';
import type { Moment, Plan } from '../../logic/types';
import { cheapestPath, type HeatTask } from '../heat/cheapest-path';
import { type PricedSteps, plannedCurve, priceSteps } from '../heat/steps';
import { forecastDraws } from './draws';
import { measureStep } from './learning';
import type { Tank } from './memory';
import { AMBIENT_C, believedC, drawsOf, HYSTERESIS_K, heaterKw, lossPerHour, risePerHour } from './model';

const [OFF, ON] = [0, 1];
const CLASSES = 16;
/** The plan stays this far above the lowest temperature, so that a small error does not start the heater. */
const CLEARANCE_K = 1.5;
/** An hour without the heat that a known draw needs costs this many times that heat. */
const COLD_WEIGHT = 20;
/** The margin for an unusual draw. It grows where the days differ. */
const UNUSUAL_DRAW_K = 8;
/** The last of that margin is worth the whole range of prices if it is kept for this long, and the first nothing. */
const MARGIN_PAYS_HOURS = 16;
/** A start costs as much as this many hours of heating. */
const START_HOURS = 0.01;
/** On a flat tariff the margin is still worth its losses. */
const LEAST_RANGE_SHARE = 0.3;

/** The cheapest steps in a row, in the last day before a full heat-up is due. */
function fullHeatUpSteps(tank: Tank, { steps, prices }: PricedSteps, isOpen: boolean[], count: number): number[] {
  const dueMs = tank.memory.tank.heatedFullyAtMs + (tank.spec.fullHeatUpEveryMs ?? Number.POSITIVE_INFINITY);
  if (dueMs - (steps[0] as Slot).startMs > DAY_MS) return [];
  let best = { first: 0, cost: Number.POSITIVE_INFINITY };
  for (let first = 0; (steps[first + count - 1]?.endMs ?? Number.POSITIVE_INFINITY) <= dueMs; first++) {
    const cost = sum(prices.slice(first, first + count));
    if (isOpen[first] && cost < best.cost - 1e-9) best = { first, cost };
  }
  return Array.from({ length: count }, (_, index) => best.first + index);
}

function openSteps({ spec, memory }: Tank, view: PriceView, steps: Slot[], kw: number, timeZone: string): boolean[] {
  const span = { startMs: steps[0]?.startMs ?? 0, endMs: steps.at(-1)?.endMs ?? 0 };
  const windows = spec.allowedHours && allowedWindows(spec.allowedHours, span, timeZone);
  return steps.map(
    (step, index) =>
      step.endMs > memory.skipUntilMs &&
      (!windows || timeWithin(windows, step) === step.endMs - step.startMs) &&
      // The guard knows the present room better than the forecast does.
      (index === 0 || hasRoom(view, step, kw)),
  );
}

export function planTank(tank: Tank, moment: Moment, view: PriceView): Omit<Plan, 'key' | 'outlook'> {
  const { spec, memory } = tank;
  const { nowMs, conditions } = moment;
  const { tank: model, plug } = memory;
  const [kw, rise, loss, startC] = [heaterKw(tank), risePerHour(tank) ?? 1, lossPerHour(model), believedC(model)];
  const topC = model.topC ?? startC;
  const kwhPerK = kw / rise;
  const priced = priceSteps(view, nowMs, STEP_MS, kw);
  const { steps, prices, priceLevel } = priced;
  const stepHours = steps.map(hoursOf);
  const riseK = (rise * STEP_MS) / HOUR_MS;
  const { fallK, heatedHours } = measureStep(tank, nowMs);
  const soFarK = Math.max(0, fallK + rise * heatedHours);
  const localStep = tank.step?.localStep ?? 0;
  const { meanK, reserveK, spreadK } = forecastDraws(drawsOf(tank), { localStep, count: steps.length, soFarK, riseK });
  const floorsC = reserveK.map((kelvin) => Math.min(spec.minC + CLEARANCE_K + kelvin, topC - HYSTERESIS_K));
  const marginK = UNUSUAL_DRAW_K + 2 * spreadK;
  const coldCost = COLD_WEIGHT * priceLevel * kwhPerK;
  const priceRange = Math.max(priced.priceRange, LEAST_RANGE_SHARE * priceLevel);
  const marginCost = (priceRange * kwhPerK) / MARGIN_PAYS_HOURS / (2 * marginK);
  const isOpen = openSteps(tank, view, steps, kw, conditions.timeZone);
  const forced = fullHeatUpSteps(tank, priced, isOpen, Math.ceil(Math.max(0, topC - startC) / riseK) + 2);
  const [firstForced = -1, lastForced = -1] = [forced[0], forced.at(-1)];

  const advance: HeatTask['advance'] = (move, step, choice, lastChoice) => {
    const hours = stepHours[step] as number;
    const isForced = step >= firstForced && step <= lastForced;
    if (lastChoice >= 0 && (choice === ON ? !isOpen[step] && !isForced : isForced)) return false;
    const coastC = move.celsius - loss * (move.celsius - AMBIENT_C) * hours - (meanK[step] as number);
    const isCalling = choice === ON && (lastChoice !== OFF || coastC < topC - HYSTERESIS_K);
    if (choice === ON && !isCalling && !isForced) return false;
    const heatedK = isCalling ? Math.max(0, Math.min(rise * hours, topC - coastC)) : 0;
    const celsius = coastC + heatedK;
    const coldK = Math.max(0, (floorsC[step + 1] as number) - celsius);
    const shortK = Math.max(0, spec.minC + marginK - celsius);
    move.celsius = celsius;
    move.kwh = heatedK * kwhPerK;
    move.storedKwh = celsius * kwhPerK;
    // Power that is offered may be taken, since the thermostat can call at any time.
    const spareKwh = choice === ON ? kw * hours - move.kwh : 0;
    const offeredCost = spareKwh * Math.max(START_HOURS * priceLevel, (prices[step] as number) - priced.meanPrice);
    const startCost = choice === ON && lastChoice === OFF ? START_HOURS * kw * priceLevel : 0;
    const comfortCost = (coldCost * coldK + marginCost * shortK * shortK) * hours;
    move.cost = move.kwh * (prices[step] as number) + offeredCost + startCost + comfortCost;
    return true;
  };
  const path = cheapestPath(view, {
    priced,
    start: { celsius: startC, massC: 0, choice: plug.isOn ? ON : OFF, keptHours: (nowMs - plug.changedAtMs) / HOUR_MS },
    leastHours: [spec.minOffMs / HOUR_MS, spec.minOnMs / HOUR_MS],
    stored: { fromKwh: (spec.minC - 2) * kwhPerK, toKwh: (topC + 0.5) * kwhPerK, classes: CLASSES },
    worthAt: () => priced.meanPrice,
    // What is left at the end could have been bought in a cheap hour.
    endWorth: priced.lowPrice,
    advance,
  });

  const runs: Run[] = [];
  for (const [step, { choice }] of path.entries()) if (choice === ON) appendRun(runs, { ...(steps[step] as Slot), kw });
  // A thermostat alone buys each draw's heat at once.
  const usedK = steps.map(
    (_, step) => Math.max(0, meanK[step] as number) + loss * (topC - AMBIENT_C) * (stepHours[step] as number),
  );
  const atOncePrice = sum(usedK.map((kelvin, step) => kelvin * (prices[step] as number))) / sum(usedK);
  const dayMs = nowMs - (nowMs % DAY_MS);
  tank.outline = {
    curve: plannedCurve(steps, path, spec.unit),
    peakC: path[steps.findIndex(({ endMs }) => endMs === runs[0]?.endMs)]?.celsius ?? startC,
    fullHeatUpAtMs: steps[firstForced]?.startMs,
    request: { openedAtMs: dayMs, deadlineMs: dayMs + DAY_MS, ruleKey: '', hasWaited: true, atOncePrice },
  };
  return { ...describeRuns(view, moment, { runs, kwh: 0, atOncePrice }), isWhole: true };
}
