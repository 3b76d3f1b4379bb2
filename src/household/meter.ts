import { InputError, type Problem, warning } from '../common/explanation';
import { followBattery, withoutBattery } from '../metering/battery-flow';
import type { Exchange } from '../metering/grid-meter';
import type { FlowTotals } from '../metering/logic/flow-meter';
import { signPhases } from '../metering/logic/phase-signs';
import { statisticsOf } from '../metering/sensor-list';
import type { StatisticSource } from '../metering/statistics';
import type { InputMessage, ServiceContext } from '../platform/services/service';
import { openHomeGaps } from './gaps';
import type { Wiring } from './logic/set-up';
import { openHomeSensors } from './sensors';
import type { HouseholdSettings } from './settings';
import type { MeterCount } from './stored';
import { watchLimitSensors } from './unguarded-limits';
import { openWiringCheck, type WiringCheck } from './wiring';

/** Importing and charging are positive. While a reading is in doubt, the powers err on the side of more load. */
export interface HomeMeter {
  isInUse(): boolean;
  /** False while the booked sensor cannot be read. */
  isReadable(): boolean;
  /** Its power comes from an energy counter. */
  isCounted(): boolean;
  /** Its counter has just been opened, and shows a power within a minute. */
  isMeasuring(): boolean;
  /** The home's exchange without the battery. */
  netKw(): number | undefined;
  /** What passes the home's fuse, with a battery that is behind it. */
  fuseKw(): number | undefined;
  /** Whether that battery is behind the home's fuse. The sensors need not see it. */
  includes(batteryNodeId: string): boolean;
  /** Of a battery behind the fuse, and zero without one. */
  batteryKw(): number | undefined;
  chargingKw(): number;
  pvKw(): number | undefined;
  loadKw(): number | undefined;
  phaseKw(): (number | undefined)[] | undefined;
  check: WiringCheck['check'];
  /** Adds the energy since the last call to the count, and returns it. */
  take(): { netKwh: number; pvKwh?: number; isEstimated?: true };
  /** What came in through the fuse in the `hours` since the last call. */
  takeFuseImportKwh(hours: number): number;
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

export function openHomeMeter(
  context: ServiceContext,
  settings: HouseholdSettings,
  count: MeterCount,
  measured: Wiring,
): HomeMeter {
  const homeSensors = openHomeSensors(context, settings, count.marks);
  const { grid, load, pv, phases, byTopic, main, meteredKw } = homeSensors;
  const sensors = [...byTopic.values()];
  const wiring = openWiringCheck(context, settings, homeSensors, measured);
  const { battery, seesBattery } = wiring;
  const batteryKw = (): number | undefined => (battery() && wiring.isBatteryBehindFuse() ? battery()?.powerKw() : 0);
  const isBatteryUnmeasured = (): boolean => seesBattery() && !wiring.isGuessed() && battery()?.powerKw() === undefined;
  const unguardedLimits = watchLimitSensors(context.host, settings, homeSensors, {
    fuseKw,
    isLate: wiring.isMeterLate,
  });
  let hasSignedPhases = false;

  const takeImport = growthOf(() => grid.totals().importKwh);
  const takeExport = growthOf(() => grid.totals().exportKwh);
  const takeLoad = growthOf(() => netOf(load.totals()));
  const takePv = growthOf(() => netOf(pv.totals()));
  const takeBattery = followBattery(battery);
  const takeFuseImport = growthOf(() => grid.totals().importKwh);
  const takeFuseExport = growthOf(() => grid.totals().exportKwh);
  const takeFuseLoad = growthOf(() => netOf(load.totals()) - netOf(pv.totals()));
  const takeFuseBattery = followBattery(battery);
  const gaps = openHomeGaps(context, settings, count, bookedSources);

  function netKw(): number | undefined {
    const shownKw = meteredKw();
    if (shownKw === undefined || isBatteryUnmeasured()) return undefined;
    const takenOutKw = seesBattery() ? (battery()?.powerKw() ?? 0) : 0;
    // On a guess, a charging battery is not counted as a surplus that the meter does not show.
    const kw = wiring.isGuessed() && takenOutKw > Math.max(0, shownKw) ? shownKw : shownKw - takenOutKw;
    return wiring.isExportInDoubt() ? Math.abs(kw) : kw;
  }

  function fuseKw(): number | undefined {
    const shownKw = meteredKw();
    if (shownKw === undefined) return undefined;
    const kw = wiring.isExportInDoubt() ? Math.abs(shownKw) : shownKw;
    return seesBattery() ? kw : kw + (batteryKw() ?? 0);
  }

  function phaseKw(): (number | undefined)[] | undefined {
    if (!phases.some((phase) => phase.isInUse())) return undefined;
    const shownKw = phases.map((phase) => phase.powerKw());
    hasSignedPhases ||= shownKw.some((kw = 0) => kw < 0);
    const isUnsigned =
      !hasSignedPhases &&
      phases.every((phase) => !phase.isInUse() || (phase.quantity() === 'current' && !phase.problem()));
    const totalKw = isUnsigned ? fuseKw() : undefined;
    if (totalKw === undefined) return shownKw;
    const sourcesKw = (pv.powerKw() ?? 0) + Math.max(0, -(batteryKw() ?? 0));
    const signedKw = signPhases(
      shownKw.map((kw) => kw ?? 0),
      totalKw,
      sourcesKw,
    );
    return shownKw.map((kw, index) => (kw === undefined ? undefined : signedKw[index]));
  }

  function bookedSources(): StatisticSource[] {
    const own = settings.gridEntity ? grid.statistics() : statisticsOf(settings.loadEntity, false);
    if (own.length === 0) return [];
    const produced = settings.gridEntity ? [] : statisticsOf(settings.pvEntity, !settings.isPvInverted);
    return withoutBattery([...own, ...produced], seesBattery() ? battery() : undefined);
  }

  function takeExchange(pvKwh: number): Exchange {
    const metered = { importKwh: takeImport(), exportKwh: takeExport() };
    const loadKwh = takeLoad();
    const { chargedKwh, dischargedKwh } = takeBattery();
    wiring.noteMetering();
    if (grid.isInUse() && !seesBattery()) return metered;
    const storingKwh = seesBattery() ? chargedKwh - dischargedKwh : 0;
    const isMetered = grid.isInUse() || load.isInUse();
    const netKwh = (grid.isInUse() ? metered.importKwh - metered.exportKwh : loadKwh - pvKwh) - storingKwh;
    return isMetered ? { importKwh: Math.max(0, netKwh), exportKwh: Math.max(0, -netKwh) } : metered;
  }

  return {
    isInUse: () => grid.isInUse() || load.isInUse(),
    isReadable: () =>
      !gaps.isWaiting() && (grid.isInUse() ? grid.problems().length === 0 : load.isInUse() && !load.problem()),
    isCounted: () => main().quantity() === 'energy',
    isMeasuring: () => main().quantity() === 'energy' && !main().problem() && main().powerKw() === undefined,
    netKw,
    fuseKw,
    batteryKw,
    phaseKw,
    check: wiring.check,
    includes(batteryNodeId) {
      const [own, asked] = [battery(), context.host.directory.batteries.find(batteryNodeId)];
      return wiring.isBatteryBehindFuse() && (own === asked || (own?.parts?.some((part) => part === asked) ?? false));
    },
    chargingKw: () => Math.max(0, batteryKw() ?? 0),
    pvKw: pv.powerKw,
    loadKw() {
      const exchangeKw = netKw();
      return exchangeKw === undefined ? load.powerKw() : Math.max(0, exchangeKw + (pv.powerKw() ?? 0));
    },
    take() {
      const pvKwh = takePv();
      const { importKwh, exportKwh, isEstimated } = gaps.addTo(takeExchange(pvKwh), !grid.isInUse() || seesBattery());
      count.importKwh += importKwh;
      count.exportKwh += exportKwh;
      count.marks = sensors.flatMap((sensor) => sensor.marks());
      return {
        netKwh: importKwh - exportKwh,
        pvKwh: pv.isInUse() ? pvKwh : undefined,
        ...(isEstimated && { isEstimated }),
      };
    },
    takeFuseImportKwh(hours) {
      const [importKwh, exportKwh, netLoadKwh] = [takeFuseImport(), takeFuseExport(), takeFuseLoad()];
      const { chargedKwh, dischargedKwh } = takeFuseBattery();
      // A counter makes up for an outage in one jump, which would pass for a peak.
      if (sensors.some((sensor) => sensor.quantity() === 'energy')) return Math.max(0, fuseKw() ?? 0) * hours;
      const unseenKwh = wiring.isBatteryBehindFuse() && !seesBattery() ? chargedKwh - dischargedKwh : 0;
      if (grid.isInUse() && unseenKwh === 0) return importKwh;
      return Math.max(0, (grid.isInUse() ? importKwh - exportKwh : netLoadKwh) + unseenKwh);
    },
    feed({ topic, payload, unit }) {
      const sensor = byTopic.get(topic);
      if (!sensor)
        throw new InputError(
          `Unknown topic ${JSON.stringify(topic)}. Use one of: ${[...byTopic.keys()].join(', ')}, solar-forecast, dimming, pause, resume.`,
        );
      sensor.feed(payload, unit);
    },
    statistics() {
      const sources = bookedSources();
      if (sources.length > 0) wiring.noteMetering();
      return sources;
    },
    problems() {
      const problems = sensors.map((sensor) => sensor.problem());
      if (isBatteryUnmeasured()) problems.push(warning('household/battery-not-measured'));
      return [...problems, ...wiring.problems(), ...unguardedLimits()].filter((problem) => problem !== undefined);
    },
    close() {
      gaps.close();
      for (const sensor of sensors) sensor.close();
    },
  };
}
