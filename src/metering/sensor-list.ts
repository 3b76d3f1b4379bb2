import { z } from 'zod';
import { sum } from '../common/numbers';
import type { ServiceContext } from '../platform/services/service';
import { type FlowSensor, type FlowSensorOptions, openFlowSensor } from './sensor';
import type { StatisticSource } from './statistics';

/** One or more entities, separated by commas. A minus sign in front turns that one round. */
export const entityListSetting = z
  .string()
  .trim()
  .max(2000)
  .regex(/^(-?[a-z0-9_]+\.[a-z0-9_]+(\s*,\s*-?[a-z0-9_]+\.[a-z0-9_]+)*)?$/, {
    error: 'must be an entity id such as sensor.house_power, or several with commas between',
  })
  .default('');

function entitiesIn(list: string): { entityId: string; isInverted: boolean }[] {
  return list
    .split(',')
    .map((entry) => entry.trim())
    .map((entry) => ({ entityId: entry.replace(/^-/, ''), isInverted: entry.startsWith('-') }));
}

export function statisticsOf(list: string, isNegative: boolean): StatisticSource[] {
  if (list === '') return [];
  return entitiesIn(list).map(({ entityId, isInverted }) => ({
    statisticId: entityId,
    sign: isInverted === isNegative ? 1 : -1,
  }));
}

function greatest(values: (number | undefined)[]): number | undefined {
  return values.every((value) => value !== undefined) ? Math.max(...values) : undefined;
}

/** The sum of an `entityListSetting`, such as a meter's two tariffs or a roof's two inverters. */
export function openFlowSensors(context: ServiceContext, options: FlowSensorOptions): FlowSensor {
  const sensors = entitiesIn(options.entityId).map(({ entityId, isInverted }) =>
    openFlowSensor(context, { ...options, entityId, isInverted: isInverted !== (options.isInverted ?? false) }),
  );
  const first = sensors[0] as FlowSensor;
  if (sensors.length === 1) return first;
  return {
    ...first,
    // A sum is as old and as slow as its worst part.
    freshness: {
      ...first.freshness,
      ageMs: () => greatest(sensors.map(({ freshness }) => freshness.ageMs())),
      periodMs: () => greatest(sensors.map(({ freshness }) => freshness.periodMs())),
      hasReportedSince: (...when) => sensors.every(({ freshness }) => freshness.hasReportedSince(...when)),
    },
    powerKw() {
      const readings = sensors.map((sensor) => sensor.powerKw());
      return readings.every((kw) => kw !== undefined) ? sum(readings) : undefined;
    },
    totals() {
      const totals = sensors.map((sensor) => sensor.totals());
      return {
        forwardKwh: sum(totals.map(({ forwardKwh }) => forwardKwh)),
        backwardKwh: sum(totals.map(({ backwardKwh }) => backwardKwh)),
      };
    },
    marks: () => sensors.flatMap((sensor) => sensor.marks()),
    problem: () => sensors.map((sensor) => sensor.problem()).find(Boolean),
    close() {
      for (const sensor of sensors) sensor.close();
    },
  };
}
