// Measures how a home is wired, and whether its readings can be believed.
import { DateTime } from 'luxon';
import { type Problem, warning } from '../common/explanation';
import { clamp } from '../common/numbers';
import { MINUTE_MS, SECOND_MS } from '../common/time';
import { type SteadySpell, weighSample } from '../metering/logic/battery-evidence';
import {
  CONTRADICTIONS,
  checkPlausibility,
  isExportInDoubt,
  type Plausibility,
} from '../metering/logic/contradictions';
import { type MeterResponse, watchResponse } from '../metering/logic/meter-response';
import { createReportTiming, noteReport, reportPeriodMs } from '../metering/logic/report-timing';
import { statisticsOf } from '../metering/sensor-list';
import type { BatteryHandle } from '../platform/services/directory';
import type { ServiceContext } from '../platform/services/service';
import { adoptSensors, noteMetering, takeBatteryCorrection, type Wiring } from './logic/set-up';
import type { HomeSensors } from './sensors';
import type { HouseholdSettings } from './settings';

const CHECK_EVERY_MS = 20 * SECOND_MS;
const SETTLE_RANGE_MS = [40 * SECOND_MS, 15 * MINUTE_MS] as const;
/** Dark all year wherever roofs have panels, also with summer time and far from a zone's meridian. */
const NIGHT_HOURS = [23, 0, 1, 2];

export interface WiringCheck {
  battery(): BatteryHandle | undefined;
  /** As measured, or else as assumed. */
  seesBattery(): boolean;
  /** Neither the measurement nor the settings say so: it is merely likely. */
  isGuessed(): boolean;
  isBatteryBehindFuse(): boolean;
  isExportInDoubt(): boolean;
  /** It did not show an appliance's start in time. */
  isMeterLate(): boolean;
  /** Call it whenever readings go into the history. */
  noteMetering(): void;
  /** Call it on every tick. Returns true when what was learned so far rests on a set-up that has proved wrong. */
  check(appliancesKw: () => number): boolean;
  problems(): Problem[];
}

function signedSensors({
  gridEntity,
  gridExportEntity,
  isGridInverted,
  loadEntity,
  pvEntity,
  isPvInverted,
}: HouseholdSettings): string[] {
  return [
    ...statisticsOf(gridEntity, isGridInverted),
    ...statisticsOf(gridExportEntity, true),
    ...statisticsOf(loadEntity, false),
    ...statisticsOf(pvEntity, !isPvInverted),
  ].map(({ statisticId, sign }) => (sign < 0 ? `-${statisticId}` : statisticId));
}

/** For a household that has stored none. `hasHistory` is true for one that an earlier release ran. */
export function createWiring(settings: HouseholdSettings, hasHistory: boolean): Wiring {
  const wasBatteryTakenOut = hasHistory ? [settings.meterIncludesBattery] : [];
  return { sensors: signedSensors(settings), battery: { score: 0 }, wasBatteryTakenOut, contradictions: [] };
}

export function openWiringCheck(
  { host, homeAssistant }: ServiceContext,
  settings: HouseholdSettings,
  sensors: HomeSensors,
  wiring: Wiring,
): WiringCheck {
  const { directory, clock, pace } = host;
  const startedMs = clock.nowMs();
  const plausibility: Plausibility = { found: wiring.contradictions, opposedSinceMs: {}, reversedStarts: 0 };
  const response: MeterResponse = { recent: [], answersOwed: 0 };
  let isCorrected = adoptSensors(wiring, signedSensors(settings));
  const batteryTiming = createReportTiming();
  let lastBatteryKw: number | undefined;
  let spell: SteadySpell | undefined;
  let checkedAtMs = Number.NEGATIVE_INFINITY;
  /** It stays true while a neighbour is being redeployed. */
  let hasNeighbours = false;

  const battery = (): BatteryHandle | undefined => directory.batteries.find(settings.battery);
  function isOnlyHome(): boolean {
    hasNeighbours ||=
      directory.households.all().length > 1 || directory.coordinators.all().some(({ isLocal }) => !isLocal);
    return !hasNeighbours;
  }
  const isAssumedSeen = (): boolean => settings.meterIncludesBattery || (sensors.grid.isInUse() && isOnlyHome());
  const seesBattery = (): boolean =>
    battery() ? (wiring.battery.isSeen ?? isAssumedSeen()) : settings.meterIncludesBattery;

  function weighBattery(
    found: BatteryHandle,
    atMs: number,
    meterKw: number,
    batteryKw: number,
    appliancesKw: number,
  ): void {
    if (batteryKw !== lastBatteryKw) noteReport(batteryTiming, atMs);
    lastBatteryKw = batteryKw;
    const periodMs = Math.max(sensors.main().freshness.periodMs() ?? 0, reportPeriodMs(batteryTiming) ?? 0);
    spell = weighSample(
      wiring.battery,
      spell,
      { atMs, meterKw, batteryKw, appliancesKw },
      {
        settleMs: clamp(1.25 * periodMs + (sensors.main().quantity() === 'energy' ? MINUTE_MS : 0), ...SETTLE_RANGE_MS),
        isOnlyHome: isOnlyHome(),
        isAssumedSeen: isAssumedSeen(),
        isBalancing() {
          const { mode, isWatchOnly } = found.view();
          const isForced = !isWatchOnly && (mode === 'charge' || mode === 'discharge');
          return !isForced && Math.abs(batteryKw) < 0.9 * found.spec()[batteryKw > 0 ? 'chargeKw' : 'dischargeKw'];
        },
      },
    );
  }

  /** The machine's own zone is no guide: a container often runs in UTC. */
  function isNight(): boolean {
    const zone = homeAssistant?.locale()?.timeZone ?? directory.tariffs.find(settings.tariff)?.locale().timeZone;
    return zone !== undefined && NIGHT_HOURS.includes(DateTime.fromMillis(clock.nowMs(), { zone }).hour);
  }

  function measure(atMs: number, appliancesKw: number): void {
    const [found, meterKw, pvKw] = [battery(), sensors.meteredKw(), sensors.pv.powerKw()];
    const batteryKw = found?.powerKw();
    if (found && meterKw !== undefined && batteryKw !== undefined)
      weighBattery(found, atMs, meterKw, batteryKw, appliancesKw);
    else spell = undefined;
    const takenOutKw = seesBattery() ? batteryKw : 0;
    const netKw = meterKw === undefined || takenOutKw === undefined ? undefined : meterKw - takenOutKw;
    const quietMs = sensors.main().freshness.ageMs() ?? 0;
    const responsePerKw =
      netKw === undefined
        ? undefined
        : watchResponse(response, { atMs, netKw, pvKw: pvKw ?? 0, appliancesKw, quietMs });
    const loadKw = seesBattery() ? undefined : sensors.load.powerKw();
    if (checkPlausibility(plausibility, { atMs, netKw, loadKw, pvKw, isNight, responsePerKw })) isCorrected = true;
    if (takeBatteryCorrection(wiring)) isCorrected = true;
  }

  return {
    battery,
    seesBattery,
    isGuessed: () => wiring.battery.isSeen === undefined && !settings.meterIncludesBattery,
    isBatteryBehindFuse: () => seesBattery() || isOnlyHome(),
    isExportInDoubt: () => isExportInDoubt(wiring.contradictions),
    isMeterLate: () => response.answersOwed > 0,
    noteMetering() {
      // A battery node that is away for a moment says nothing about the wiring.
      if (battery() || wiring.battery.isSeen === undefined) noteMetering(wiring, seesBattery());
    },
    check(appliancesKw) {
      const nowMs = clock.nowMs();
      if (sensors.main().isInUse() && Math.abs(nowMs - checkedAtMs) >= CHECK_EVERY_MS) {
        checkedAtMs = nowMs;
        measure(nowMs, appliancesKw());
      }
      // The appliances and the coordinator, which must forget too, may start a little later.
      if (!isCorrected || Math.abs(nowMs - startedMs) < 2 * pace.tickMs) return false;
      isCorrected = false;
      return true;
    },
    problems() {
      // The first is the likeliest cause of the others.
      const kind = CONTRADICTIONS.find((each) => wiring.contradictions.includes(each));
      return kind ? [warning(`metering/readings-contradict/${kind}`)] : [];
    },
  };
}
