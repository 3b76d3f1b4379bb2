// One battery's control loop. In order of rank: faults, a power cut, the reserve, a person, the coordinator.
import { because, type Problem } from '../common/explanation';
import { clamp, roundTo } from '../common/numbers';
import { HOUR_MS, MINUTE_MS } from '../common/time';
import type { BatterySpec } from '../planning/market/terms';
import type { ServiceContext } from '../platform/services/service';
import { type Commander, normalBecause } from './commander';
import type { Inverter } from './inverter';
import { addRoomSample, type RoomSample, steadyRoomKw } from './logic/fuse-room';
import type { BatteryIntent, BatteryMode } from './logic/intent';
import {
  breaksPermission,
  passesLimit,
  protectFuse,
  protectReserve,
  type ReserveSituation,
  type Wish,
} from './logic/protection';
import { createObedienceWatch } from './obedience-watch';
import type { BatteryReadings } from './readings';
import type { Reserve, ReserveKeeper } from './reserve';
import type { BatterySettings } from './settings';
import { siteTimeZone } from './write-counter';

/** How long a battery that did not obey is left alone before the next try. */
const REST_MS = 30 * MINUTE_MS;
/** How long an inverter and its sensors take to follow. */
const SETTLING_MS = MINUTE_MS;
const PATIENCE_MS = 5 * MINUTE_MS;
/** Energy meters move in steps, so the power worked out from them lags. */
const METER_PATIENCE_MS = 20 * MINUTE_MS;

export interface ControlParts {
  readings: BatteryReadings;
  reserve: ReserveKeeper;
  commander: Commander;
  inverter?: Inverter;
  hasMode(mode: BatteryMode): boolean;
}

export interface Control {
  /** Takes the coordinator's latest intent. True if its mode or power is new. */
  setPlanned(intent: BatteryIntent): boolean;
  /** Takes a person's choice. Undefined hands control back to the coordinator. */
  setManual(intent: BatteryIntent | undefined): void;
  spec(): BatterySpec;
  step(): void;
  /** Set while the battery is left alone because it did not obey, or is idle when it should not be. */
  problem(): Problem | undefined;
}

export function createControl(context: ServiceContext, settings: BatterySettings, parts: ControlParts): Control {
  const { readings, reserve, commander, inverter, hasMode } = parts;
  const { clock, pace } = context.host;
  const { capacityKwh, chargeKw, dischargeKw } = settings;
  const watch = createObedienceWatch(
    2 * pace.tickMs + (settings.chargedEnergyEntity ? METER_PATIENCE_MS : PATIENCE_MS),
  );
  const intents: { planned?: BatteryIntent; manual?: BatteryIntent } = {};
  let rest: { problem: Problem; untilMs: number } | undefined;
  let idleProblem: Problem | undefined;
  let aboveReserveAtMs = clock.nowMs();
  let roomSamples: RoomSample[] = [];

  const valid = (intent?: BatteryIntent): BatteryIntent | undefined =>
    intent && clock.nowMs() < intent.validUntilMs ? intent : undefined;
  const specWith = (reserveKwh: number): BatterySpec => ({
    capacityKwh,
    reserveKwh,
    chargeKw,
    dischargeKw,
    chargeEfficiency: settings.chargeEfficiencyPercent / 100,
    dischargeEfficiency: settings.dischargeEfficiencyPercent / 100,
    wearPerKwh: settings.wearPerKwh,
    mayChargeFromGrid: settings.mayChargeFromGrid && hasMode('charge'),
    mayExport: settings.mayExport && hasMode('discharge'),
  });

  function checkObedience(storedKwh: number | undefined, { floorKwh, isOutage }: Reserve): void {
    const nowMs = clock.nowMs();
    const current = commander.current();
    const measuredKw = readings.powerKw();
    if (rest && nowMs >= rest.untilMs) rest = undefined;
    let problem = current.mode === 'normal' ? undefined : inverter?.failure();
    idleProblem = undefined;
    if (storedKwh !== undefined && measuredKw !== undefined && !settings.isWatchOnly) {
      const siteNetKw = settings.seesWholeSite && !isOutage ? valid(intents.planned)?.siteNetKw : undefined;
      const levels = { level: storedKwh / capacityKwh, reserveLevel: floorKwh / capacityKwh };
      const finding = watch(
        current,
        { measuredKw, ...levels, ratedKw: Math.max(chargeKw, dischargeKw), siteNetKw },
        nowMs,
      );
      if (current.mode === 'normal') idleProblem = finding;
      else problem ??= finding;
    }
    if (problem) rest = { problem, untilMs: nowMs + REST_MS };
  }

  function roomUnderFuseKw(): number {
    const homes = context.host.directory.households.all();
    const { mode, powerKw } = commander.current();
    roomSamples = addRoomSample(roomSamples, {
      atMs: clock.nowMs(),
      roomKw: Math.min(...homes.map((home) => home.roomForBatteryKw(context.nodeId))),
      chargeKw: mode === 'charge' ? powerKw : 0,
      measuredKw: readings.powerKw() ?? 0,
    });
    return steadyRoomKw(roomSamples);
  }

  function askedWish(fuseRoomKw: number): Wish {
    const [manual, planned] = [valid(intents.manual), valid(intents.planned)];
    const intent = manual ?? planned;
    if (!intent && intents.planned) return normalBecause(because('battery/intent-expired'));
    if (!intent) return normalBecause(because('battery/no-coordinator'));
    if (manual && manual.mode !== 'discharge' && passesLimit(manual, planned?.headroomKw))
      return normalBecause(because('battery/import-limit'));
    const powerKw = clamp(intent.powerKw, 0, intent.mode === 'charge' ? chargeKw : dischargeKw);
    const current = commander.current();
    const isUrgent =
      intent === manual ||
      passesLimit(current, planned?.headroomKw) ||
      (current.mode === 'charge' && current.powerKw > fuseRoomKw) ||
      breaksPermission(current, specWith(0), planned?.siteNetKw);
    return protectFuse({ mode: intent.mode, powerKw, reason: intent.reason, isUrgent }, specWith(0), fuseRoomKw);
  }

  function backupOf({ goal }: Reserve): ReserveSituation['backup'] {
    if (!goal) return undefined;
    const { reserveKwh: goalKwh, startMs } = goal;
    return startMs === undefined ? { goalKwh } : { goalKwh, powerCut: { startMs, timeZone: siteTimeZone(context) } };
  }

  function wishNow(storedKwh: number | undefined, kept: Reserve, fuseRoomKw: number): Wish {
    if (storedKwh === undefined || readings.powerProblems().length > 0)
      return normalBecause(because('battery/no-reading'));
    if (rest) return normalBecause(because('battery/not-obeying'));
    if (kept.isOutage) return normalBecause(because('battery/outage'));
    const wish = protectReserve(askedWish(fuseRoomKw), {
      spec: specWith(kept.floorKwh),
      storedKwh,
      measuredKw: readings.powerKw(),
      hasRested: clock.nowMs() >= aboveReserveAtMs + SETTLING_MS + pace.tickMs,
      current: commander.current(),
      lookAheadHours: (pace.tickMs + SETTLING_MS) / HOUR_MS,
      headroomKw: Math.min(valid(intents.planned)?.headroomKw ?? Number.POSITIVE_INFINITY, Math.max(0, fuseRoomKw)),
      backup: backupOf(kept),
    });
    if (hasMode(wish.mode)) return wish;
    return normalBecause(because('battery/mode-not-mapped', { mode: wish.mode }));
  }

  function step(): void {
    const { storedKwh } = readings.level();
    const { siteNetKw = 0, headroomKw = chargeKw } = valid(intents.planned) ?? {};
    const { mayChargeFromGrid, chargeEfficiency } = specWith(0);
    const fuseRoomKw = roomUnderFuseKw();
    // Appliances may take the room under a fuse at any time, so a backup charge counts on little and starts early.
    const sureKw = clamp(Number.isFinite(fuseRoomKw) ? 0 : headroomKw, chargeKw / 4, chargeKw);
    reserve.tick(storedKwh, mayChargeFromGrid ? sureKw * chargeEfficiency : 0);
    const kept = reserve.now();
    if ((storedKwh ?? 0) > kept.floorKwh) aboveReserveAtMs = clock.nowMs();
    checkObedience(storedKwh, kept);
    const levels = { siteNetKw, reservePercent: Math.ceil(roundTo((100 * kept.floorKwh) / capacityKwh, 3)) };
    commander.pursue(wishNow(storedKwh, kept, fuseRoomKw), levels);
    inverter?.tick();
  }

  return {
    setPlanned(intent) {
      const earlier = intents.planned;
      intents.planned = intent;
      return intent.mode !== earlier?.mode || intent.powerKw !== earlier.powerKw;
    },
    setManual(intent) {
      intents.manual = intent;
    },
    spec: () => specWith(reserve.now().floorKwh),
    step,
    problem: () => rest?.problem ?? idleProblem,
  };
}
