import { roundTo } from '../../../common/numbers';
import { HOUR_MS } from '../../../common/time';
import type { Curve, CurvePoint } from '../../logic/curve';
import { runsAhead } from '../../logic/plan/home-plan';
import { stepOf } from '../../logic/plan/price-view';
import { percentPerKwh } from './level';
import type { Car } from './memory';

function plannedLevels(car: Car, nowMs: number): CurvePoint[] {
  const { spec, memory } = car;
  const { job } = memory.flexible;
  if (!job || car.shownPercent === undefined) return [];
  const rate = percentPerKwh(memory.car.level, spec.capacityKwh);
  let percent = car.shownPercent;
  const point = (timeMs: number): CurvePoint => [timeMs, roundTo(Math.min(100, percent), 1)];
  const points = [point(nowMs)];
  let untilMs = nowMs;
  for (const { startMs, endMs, kw } of runsAhead(car, nowMs)) {
    if (endMs <= untilMs) continue;
    if (startMs > untilMs) points.push(point(startMs));
    percent += (rate * kw * (endMs - Math.max(untilMs, startMs))) / HOUR_MS;
    untilMs = endMs;
    points.push(point(endMs));
  }
  return job.deadlineMs > untilMs ? [...points, point(job.deadlineMs)] : points;
}

/** Worked out again only when the plan or the level has moved. */
export function levelCurve(car: Car): Curve {
  const { spec, memory, plan, wish, percent = 0 } = car;
  const key = `${stepOf(memory.seenAtMs)} ${wish.why.code} ${Math.floor(percent)}`;
  if (car.shown?.key !== key || car.shown.plan !== plan) {
    const marks = [...new Set([spec.minimumPercent, spec.targetPercent, spec.topUpPercent])].filter(Boolean);
    const planned = plannedLevels(car, memory.seenAtMs);
    car.shown = { key, plan, curve: { unit: '%', past: memory.car.past, planned, marks } };
  }
  return car.shown.curve;
}
