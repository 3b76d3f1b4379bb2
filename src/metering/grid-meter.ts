import { z } from 'zod';
import type { Problem } from '../common/explanation';
import type { ServiceContext } from '../platform/services/service';
import type { FlowSensor, SensorMark } from './sensor';
import { entityListSetting, openFlowSensors, statisticsOf } from './sensor-list';
import type { StatisticSource } from './statistics';

export const gridMeterSettings = {
  /** Power that is positive while importing, or the import counter. */
  gridEntity: entityListSetting,
  /** The export counter or power, where the meter has one of its own. */
  gridExportEntity: entityListSetting,
  /** For a grid reading that is positive while exporting. */
  isGridInverted: z.boolean().default(false),
};

export interface Exchange {
  importKwh: number;
  exportKwh: number;
}

export interface GridMeter {
  /** By the topic of the messages that feed them. */
  sensors: { grid: FlowSensor; 'grid-export': FlowSensor };
  isInUse(): boolean;
  /** Importing is positive. */
  netKw(): number | undefined;
  totals(): Exchange;
  problems(): Problem[];
  statistics(): StatisticSource[];
}

/** A home's or the site's connection, from one signed sensor or from one for each direction. */
export function openGridMeter(
  context: ServiceContext,
  settings: z.infer<z.ZodObject<typeof gridMeterSettings>>,
  options: { maxKw: number; marks?: SensorMark[] },
): GridMeter {
  const { gridEntity, gridExportEntity, isGridInverted: isInverted } = settings;
  const isSigned = gridExportEntity === '';
  const grid = openFlowSensors(context, {
    ...options,
    entityId: gridEntity,
    label: 'role/grid',
    isInverted,
    isSigned,
  });
  const exported = openFlowSensors(context, { ...options, entityId: gridExportEntity, label: 'role/grid-export' });
  return {
    sensors: { grid, 'grid-export': exported },
    isInUse: grid.isInUse,
    netKw() {
      const importKw = grid.powerKw();
      // A counter that has not moved since the start shows no power yet. Counting on no export errs on the fuse's side.
      const exportKw = exported.powerKw() ?? (exported.problem() ? undefined : 0);
      return importKw === undefined || exportKw === undefined ? undefined : importKw - exportKw;
    },
    totals() {
      const inward = grid.totals();
      const outward = exported.totals();
      return { importKwh: inward.forwardKwh + outward.backwardKwh, exportKwh: inward.backwardKwh + outward.forwardKwh };
    },
    problems: () => [grid.problem(), exported.problem()].filter((problem) => problem !== undefined),
    statistics: () => [...statisticsOf(gridEntity, isInverted), ...statisticsOf(gridExportEntity, true)],
  };
}
