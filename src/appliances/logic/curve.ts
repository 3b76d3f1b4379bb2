// What an appliance is planned by, such as a temperature or a car's level, as the dashboard draws it.
import { z } from 'zod';
import { roundTo } from '../../common/numbers';
import { DAY_MS, MINUTE_MS } from '../../common/time';

const POINT_EVERY_MS = 15 * MINUTE_MS;

export type CurvePoint = [timeMs: number, value: number];

export const curvePointsSchema = z.array(z.tuple([z.number(), z.number()]));

export interface Curve {
  unit: '°C' | '°F' | '%';
  past: CurvePoint[];
  /** Empty without a plan. */
  planned: CurvePoint[];
  /** Drawn as level lines: a lowest temperature, a comfort band, a target. */
  marks: number[];
}

/** Keeps one point for each quarter-hour of the last day. It may be called on every tick. */
export function notePoint(past: CurvePoint[], nowMs: number, value: number): void {
  const lastMs = past.at(-1)?.[0] ?? 0;
  if (Math.floor(lastMs / POINT_EVERY_MS) === Math.floor(nowMs / POINT_EVERY_MS)) return;
  const kept = past.filter(([timeMs]) => timeMs < nowMs && timeMs >= nowMs - DAY_MS);
  past.splice(0, past.length, ...kept, [nowMs, roundTo(value, 1)]);
}
