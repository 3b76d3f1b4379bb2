import { type GridMeter, openGridMeter } from '../metering/grid-meter';
import { type FlowSensor, openFlowSensor, type SensorMark } from '../metering/sensor';
import { openFlowSensors } from '../metering/sensor-list';
import type { ServiceContext } from '../platform/services/service';
import type { HouseholdSettings } from './settings';

const USUAL_MAX_KW = 100;

export interface HomeSensors {
  grid: GridMeter;
  load: FlowSensor;
  pv: FlowSensor;
  phases: FlowSensor[];
  /** All of them, by the topic of the messages that feed them. */
  byTopic: Map<unknown, FlowSensor>;
  /** The grid sensor, or else the load sensor. */
  main(): FlowSensor;
  /** What they show of the home's exchange: the grid, or else load less PV. */
  meteredKw(): number | undefined;
}

export function openHomeSensors(
  context: ServiceContext,
  settings: HouseholdSettings,
  marks: SensorMark[],
): HomeSensors {
  const options = { maxKw: Math.max(USUAL_MAX_KW, 3 * (settings.powerLimitKw ?? 0)), marks };
  const grid = openGridMeter(context, settings, options);
  const load = openFlowSensors(context, { ...options, entityId: settings.loadEntity, label: 'role/load' });
  const pv = openFlowSensors(context, {
    ...options,
    entityId: settings.pvEntity,
    label: 'role/pv',
    isInverted: settings.isPvInverted,
  });
  const phases = [settings.phase1Entity, settings.phase2Entity, settings.phase3Entity].map((entityId, index) =>
    openFlowSensor(context, { entityId, label: `role/phase-${index + 1}`, maxKw: options.maxKw, isPhase: true }),
  );
  return {
    grid,
    load,
    pv,
    phases,
    byTopic: new Map([
      ...Object.entries({ load, pv, ...grid.sensors }),
      ...phases.map((sensor, index) => [`phase-${index + 1}`, sensor] as const),
    ]),
    main: () => (grid.isInUse() ? grid.sensors.grid : load),
    meteredKw() {
      if (grid.isInUse()) return grid.netKw();
      const loadKw = load.powerKw();
      // Many inverters go unavailable at night. Counting on no PV errs on the fuse's side.
      return loadKw === undefined ? undefined : loadKw - (pv.powerKw() ?? 0);
    },
  };
}
