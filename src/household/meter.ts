import { InputError, type Problem, warning } from '../common/explanation';
import { followBattery, withoutBattery } from '../metering/battery-flow';
import { type Exchange, openGridMeter } from '../metering/grid-meter';
import type { FlowTotals } from '../metering/logic/flow-meter';
import { type FlowSensor, openFlowSensor } from '../metering/sensor';
import { openFlowSensors, statisticsOf } from '../metering/sensor-list';
import type { StatisticSource } from '../metering/statistics';
import type { BatteryHandle } from '../platform/services/directory';
import type { InputMessage, ServiceContext } from '../platform/services/service';
import type { HouseholdSettings } from './settings';
import type { MeterCount } from './stored';

const USUAL_MAX_KW = 100;

export interface HomeMeter {
  isInUse(): boolean;
  /** False while the booked sensor cannot be read. */
  isReadable(): boolean;
  /** Without the battery. Importing is positive. */
  netKw(): number | undefined;
  includes(batteryNodeId: string): boolean;
  /** Into a battery behind this meter. */
  chargingKw(): number;
  pvKw(): number | undefined;
  loadKw(): number | undefined;
  phaseKw(): (number | undefined)[] | undefined;
  /** Adds the energy since the last call to the count, and returns it. */
  take(): { netKwh: number; pvKwh?: number };
  feed(message: InputMessage): void;
  statistics(): StatisticSource[];
  problems(): Problem[];
  close(): void;
}

const netOf = ({ forwardKwh, backwardKwh }: FlowTotals): number => forwardKwh - backwardKwh;

/** Follows a running total from one call to the next. */
function growthOf(total: () => number): () => number {
  let last = 0;
  return () => {
    const earlier = last;
    last = total();
    return last - earlier;
  };
}

export function openHomeMeter(context: ServiceContext, settings: HouseholdSettings, count: MeterCount): HomeMeter {
  const options = { maxKw: Math.max(USUAL_MAX_KW, 3 * (settings.powerLimitKw ?? 0)), marks: count.marks };
  const grid = openGridMeter(context, settings, options);
  const load = openFlowSensors(context, { ...options, entityId: settings.loadEntity, label: 'role/load' });
  const pv = openFlowSensors(context, {
    ...options,
    entityId: settings.pvEntity,
    label: 'role/pv',
    isInverted: settings.isPvInverted,
  });
  const phases = [settings.phase1Entity, settings.phase2Entity, settings.phase3Entity].map((entityId, index) =>
    openFlowSensor(context, { entityId, label: `role/phase-${index + 1}`, maxKw: options.maxKw }),
  );
  const byTopic = new Map<unknown, FlowSensor>([
    ...Object.entries({ load, pv, ...grid.sensors }),
    ...phases.map((sensor, index) => [`phase-${index + 1}`, sensor] as const),
  ]);
  const sensors = [...byTopic.values()];
  const battery = (): BatteryHandle | undefined => context.host.directory.batteries.find(settings.battery);
  const batteryKw = (): number | undefined => (settings.meterIncludesBattery ? battery()?.powerKw() : 0);

  const takeImport = growthOf(() => grid.totals().importKwh);
  const takeExport = growthOf(() => grid.totals().exportKwh);
  const takeLoad = growthOf(() => netOf(load.totals()));
  const takePv = growthOf(() => netOf(pv.totals()));
  const takeBattery = followBattery(battery);

  function netKw(): number | undefined {
    const loadKw = load.powerKw();
    // Many inverters go unavailable at night. Counting on no PV errs on the fuse's side.
    const meteredKw = grid.isInUse() ? grid.netKw() : loadKw === undefined ? undefined : loadKw - (pv.powerKw() ?? 0);
    const storingKw = batteryKw();
    return meteredKw === undefined || storingKw === undefined ? undefined : meteredKw - storingKw;
  }

  function takeExchange(pvKwh: number): Exchange {
    const metered = { importKwh: takeImport(), exportKwh: takeExport() };
    const loadKwh = takeLoad();
    if (grid.isInUse() && !settings.meterIncludesBattery) return metered;
    const { chargedKwh, dischargedKwh } = takeBattery();
    const storingKwh = settings.meterIncludesBattery ? chargedKwh - dischargedKwh : 0;
    const isMetered = grid.isInUse() || load.isInUse();
    const netKwh = (grid.isInUse() ? metered.importKwh - metered.exportKwh : loadKwh - pvKwh) - storingKwh;
    return isMetered ? { importKwh: Math.max(0, netKwh), exportKwh: Math.max(0, -netKwh) } : metered;
  }

  return {
    isInUse: () => grid.isInUse() || load.isInUse(),
    isReadable: () => (grid.isInUse() ? grid.problems().length === 0 : load.isInUse() && !load.problem()),
    netKw,
    includes: (batteryNodeId) =>
      settings.meterIncludesBattery && battery() === context.host.directory.batteries.find(batteryNodeId),
    chargingKw: () => Math.max(0, batteryKw() ?? 0),
    pvKw: pv.powerKw,
    loadKw() {
      const exchangeKw = netKw();
      return exchangeKw === undefined ? load.powerKw() : Math.max(0, exchangeKw + (pv.powerKw() ?? 0));
    },
    phaseKw: () => (phases.some((phase) => phase.isInUse()) ? phases.map((phase) => phase.powerKw()) : undefined),
    take() {
      const pvKwh = takePv();
      const { importKwh, exportKwh } = takeExchange(pvKwh);
      count.importKwh += importKwh;
      count.exportKwh += exportKwh;
      count.marks = sensors.flatMap((sensor) => sensor.marks());
      return { netKwh: importKwh - exportKwh, pvKwh: pv.isInUse() ? pvKwh : undefined };
    },
    feed({ topic, payload, unit }) {
      const sensor = byTopic.get(topic);
      if (!sensor)
        throw new InputError(
          `Unknown topic ${JSON.stringify(topic)}. Use one of: ${[...byTopic.keys()].join(', ')}, pause, resume.`,
        );
      sensor.feed(payload, unit);
    },
    statistics() {
      const own = settings.gridEntity ? grid.statistics() : statisticsOf(settings.loadEntity, false);
      if (own.length === 0) return [];
      const produced = settings.gridEntity ? [] : statisticsOf(settings.pvEntity, !settings.isPvInverted);
      return withoutBattery([...own, ...produced], settings.meterIncludesBattery ? battery() : undefined);
    },
    problems() {
      const problems = sensors.map((sensor) => sensor.problem());
      if (batteryKw() === undefined) problems.push(warning('household/battery-not-measured'));
      return problems.filter((problem) => problem !== undefined);
    },
    close() {
      for (const sensor of sensors) sensor.close();
    },
  };
}
