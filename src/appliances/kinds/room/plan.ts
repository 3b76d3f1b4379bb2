// When a building stores heat and when it coasts, in the next day and a half.
import { mean, sum } from '../../../common/numbers';
import { HOUR_MS, hoursOf, MINUTE_MS, type Slot } from '../../../common/time';
import { appendRun, type PriceView, priceDuring, type Run } from '../../logic/plan/price-view';
import type { Moment, Plan } from '../../logic/types';
import { cheapestPath, type HeatTask } from '../heat/cheapest-path';
import { plannedCurve, priceSteps } from '../heat/steps';
import { edgesAt, levelsAt, sgReadyOption } from './band';
import { blockableSteps } from './blocks';
import { daylightAt, effortAt, WALL_HOURS } from './building';
import { buildingOf, hourOfDay, lastOutdoorC } from './learning';
import { COAST, type Room, STORE, USUAL } from './memory';

const PLAN_STEP_MS = 30 * MINUTE_MS;
const CLASSES = 10;
/** What differs from the forecast now fades over this long. */
const FADES_HOURS = 8;
/** An hour at a kelvin outside the band costs as much as this many hours at full power. */
const OUTSIDE_HOURS = 0.5;
/** And each change of target this many. */
const CHANGE_HOURS = 0.002;
/** It may not have had to run flat out yet. */
const POWER_HEADROOM = 1.1;
/** Nothing is stored for a building that needs less than this share of its power, or that has lately overshot its band. */
const STORING = { leastNeedShare: 0.1, afterOvershootMs: 36 * HOUR_MS };

/** By the forecast, or else as the day before, and moved by a fading part of how far that is off now. */
function outdoorForecast(room: Room, nowMs: number, sign: number): (timeMs: number) => number {
  const { outdoorForecast: rows = [], values } = room.readings;
  const byHour = new Map(rows.map(([timeMs, celsius]) => [Math.round(timeMs / HOUR_MS), celsius]));
  const forecastAt = (timeMs: number): number | undefined => byHour.get(Math.round(timeMs / HOUR_MS));
  // This hour's entry is already today's, so the next hour's stands for yesterday.
  const expectedC = forecastAt(nowMs) ?? forecastAt(nowMs + HOUR_MS) ?? lastOutdoorC(room, nowMs + HOUR_MS, sign);
  const offK = (values?.outdoor ?? expectedC) - expectedC;
  return (timeMs) => {
    const soonMs = Math.max(timeMs, nowMs + HOUR_MS);
    const celsius = forecastAt(timeMs) ?? forecastAt(soonMs) ?? lastOutdoorC(room, soonMs, sign);
    return celsius + offK * Math.exp((nowMs - timeMs) / HOUR_MS / FADES_HOURS);
  };
}

export function planRoom(room: Room, { nowMs }: Moment, view: PriceView, sign: number): Omit<Plan, 'key' | 'outlook'> {
  const { spec, memory } = room;
  const { weights, peakKw, biasKw } = buildingOf(room, sign);
  const [loss = 0, base = 0, sun = 0, air = 0, mass = 0] = weights;
  const fullKw = peakKw * POWER_HEADROOM;
  const priced = priceSteps(view, nowMs, PLAN_STEP_MS, fullKw);
  const outdoorAt = outdoorForecast(room, nowMs, sign);
  const [canCoast, canStore] = [COAST, STORE].map(
    (choice) => !spec.sgReady || sgReadyOption(room, choice) !== undefined,
  );
  const isBlockable = spec.sgReady && blockableSteps(room, priced);
  const steps = priced.steps.map((step, index) => {
    const middleMs = (step.startMs + step.endMs) / 2;
    const outdoorC = outdoorAt(middleMs);
    const daylight = daylightAt(hourOfDay(middleMs + (room.hour?.offsetMs ?? 0)));
    const fadedKw = biasKw * Math.exp((nowMs - middleMs) / HOUR_MS / FADES_HOURS);
    const effort = effortAt(outdoorC, sign);
    return {
      hours: hoursOf(step),
      effort,
      fixedKw: base + sun * daylight - loss * sign * outdoorC + fadedKw / effort,
      levels: levelsAt(room, step.startMs, sign),
      edges: edgesAt(room, step.endMs, sign),
      price: priced.prices[index] as number,
      // A small surplus makes the first half of its power cheaper than the second.
      discount: priceDuring(view, step, 0, fullKw) - priceDuring(view, step, 0, fullKw / 2),
      isOpen: [
        canCoast && (isBlockable?.[index] ?? true),
        true,
        canStore && (view.roomKwAt?.(step.startMs) ?? fullKw) >= fullKw,
      ],
    };
  });
  const meanEffort = steps.reduce((total, { effort }) => total + effort / steps.length, 0);
  const storedKwh = (inside: number, walls: number): number => meanEffort * (air * inside + mass * WALL_HOURS * walls);
  /** A building takes heat all the time, so what it holds spares buying now, or in the hours in which it seeps out. */
  const worthAt = (index: number): number => {
    const prices = steps
      .slice(index, index + (WALL_HOURS * HOUR_MS) / PLAN_STEP_MS)
      .map(({ price, effort }) => price * effort);
    return Math.max(prices[0] as number, mean(prices)) / meanEffort;
  };
  const needKw = sum(steps.map(({ effort, fixedKw, levels }) => effort * (fixedKw + loss * levels[0]))) / steps.length;
  const mayStore =
    needKw > STORING.leastNeedShare * fullKw && nowMs - memory.roomRun.overshotAtMs > STORING.afterOvershootMs;
  const hourCost = fullKw * priced.priceLevel;

  const advance: HeatTask['advance'] = (move, index, choice, lastChoice) => {
    const { hours, effort, fixedKw, levels, edges, price, discount, isOpen } = steps[index] as (typeof steps)[number];
    if (lastChoice >= 0 && (!isOpen[choice] || (choice === STORE && !mayStore))) return false;
    // The energy is linear in the temperature at the step's end, which the thermostat brings to its target if it can.
    const slope = effort * (hours * (loss + mass) + air);
    const offset = effort * (hours * (fixedKw - mass * move.massC) - air * move.celsius);
    const kwh = Math.max(0, Math.min(fullKw * hours, slope * (levels[choice] as number) + offset));
    const inside = (kwh - offset) / slope;
    const outsideK = Math.max(0, edges.near - inside, inside - edges.far);
    const halfKwh = (fullKw * hours) / 2;
    const changeCost = choice === lastChoice ? 0 : CHANGE_HOURS * hourCost;
    move.celsius = inside;
    move.massC += ((inside - move.massC) * hours) / WALL_HOURS;
    move.kwh = kwh;
    move.storedKwh = storedKwh(inside, move.massC);
    move.cost =
      kwh * price -
      discount * (halfKwh - Math.abs(kwh - halfKwh)) +
      changeCost +
      OUTSIDE_HOURS * hourCost * outsideK * hours;
    return true;
  };
  const celsius = sign * (memory.room.sensor?.celsius ?? 0);
  const massC = sign * (memory.room.wallsC ?? sign * celsius);
  const near = Math.min(massC, ...steps.map(({ levels }) => levels[0]));
  const far = Math.max(massC, ...steps.map(({ levels }) => levels[2]));
  const { choice, chosenAtMs } = memory.roomRun;
  const leastHours = Math.max(PLAN_STEP_MS, spec.minOnMs, spec.minOffMs) / HOUR_MS;
  const path = cheapestPath(view, {
    priced,
    start: { celsius, massC, choice, keptHours: (nowMs - chosenAtMs) / HOUR_MS },
    leastHours: [leastHours, leastHours, leastHours],
    stored: { fromKwh: storedKwh(near, near), toKwh: storedKwh(far, far), classes: CLASSES },
    worthAt,
    // Little of what is stored today is left by then.
    endWorth: 0,
    advance,
  });

  const runs: Run[] = [];
  for (const [index, { kwh }] of path.entries()) {
    const step = priced.steps[index] as Slot;
    if (kwh > 0) appendRun(runs, { ...step, kw: kwh / hoursOf(step) });
  }
  const first = path[0]?.choice ?? USUAL;
  room.outline = {
    curve: plannedCurve(
      priced.steps,
      path.map((step) => ({ celsius: sign * step.celsius })),
      spec.unit,
    ),
    choice: first,
    untilMs: priced.steps[path.findIndex((step) => step.choice !== first)]?.startMs,
  };
  return { runs, saving: 0, isForSolar: false, isWhole: true };
}
