// One battery's control loop. In order of rank: faults, a power cut, the reserve, a person, the coordinator.
import { because } from '../common/explanation';
import { clamp, roundTo } from '../common/numbers';
import { HOUR_MS, MINUTE_MS } from '../common/time';
import type { BatterySpec } from '../planning/market/terms';
import type { ServiceContext } from '../platform/services/service';
import { type Commander, normalBecause } from './commander';
import type { Inverter } from './inverter';
import { atFullPower } from './logic/full-power';
import { addRoomSample, UNLIMITED_ROOM } from './logic/fuse-room';
import type { BatteryIntent, BatteryMode } from './logic/intent';
import {
  breaksPermission,
  passesLimit,
  protectLimits,
  protectReserve,
  type ReserveSituation,
  type Wish,
} from './logic/protection';
import { shortestSharingHoldMs } from './logic/write-budget';
import type { BatteryReadings } from './readings';
import type { Reserve, ReserveKeeper } from './reserve';
import type { BatterySettings } from './settings';
import type { Supervisor } from './supervisor';
import { siteTimeZone, type WriteCounter } from './write-counter';

/** How long an inverter and its sensors take to follow. */
const SETTLING_MS = MINUTE_MS;

export interface ControlParts {
  readings: BatteryReadings;
  reserve: ReserveKeeper;
  commander: Commander;
  inverter?: Inverter;
  supervisor: Supervisor;
  counter: WriteCounter;
  hasMode(mode: BatteryMode): boolean;
  /** The inverter cannot be told a power for this mode. */
  isFullPower(mode: BatteryMode): boolean;
}

export interface Control {
  /** Takes the coordinator's latest intent. True if its mode or power is new. */
  setPlanned(intent: BatteryIntent): boolean;
  /** Takes a person's choice. Undefined hands control back to the coordinator. */
  setManual(intent: BatteryIntent | undefined): void;
  spec(): BatterySpec;
  step(): void;
}

export function createControl(context: ServiceContext, settings: BatterySettings, parts: ControlParts): Control {
  const { readings, reserve, commander, inverter, supervisor, counter, hasMode, isFullPower } = parts;
  const { clock, pace } = context.host;
  const { capacityKwh, chargeKw, dischargeKw } = settings;
  const intents: { planned?: BatteryIntent; manual?: BatteryIntent } = {};
  let aboveReserveAtMs = clock.nowMs();
  let room = UNLIMITED_ROOM;
  let plannedAtMs = 0;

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
    acLimitKw: settings.acLimitKw,
  });

  function followRoom(fuseRoomKw: number): void {
    const { mode, powerKw } = commander.current();
    room = addRoomSample(room, {
      atMs: clock.nowMs(),
      roomKw: Math.min(fuseRoomKw, valid(intents.planned)?.headroomKw ?? Number.POSITIVE_INFINITY),
      chargeKw: mode === 'charge' ? powerKw : 0,
      measuredKw: supervisor.likelyPowerKw() ?? 0,
    });
  }

  function askedWish(): Wish {
    const [manual, planned] = [valid(intents.manual), valid(intents.planned)];
    const intent = manual ?? planned;
    if (!intent && intents.planned) return normalBecause(because('battery/intent-expired'));
    if (!intent) return normalBecause(because('battery/no-coordinator'));
    if (manual && manual.mode !== 'discharge' && passesLimit(manual, planned?.headroomKw))
      return normalBecause(because('battery/import-limit'));
    const powerKw = clamp(intent.powerKw, 0, intent.mode === 'charge' ? chargeKw : dischargeKw);
    const current = commander.current();
    const isBarred = current.reason.code === 'no-contribution' && intent.reason.code === 'self-consumption';
    const mayEndAtMs = commander.changedAtMs() + (isBarred ? shortestSharingHoldMs(counter.scarcity()) : 0);
    if (isBarred && clock.nowMs() < mayEndAtMs && !passesLimit(current, planned?.headroomKw)) return current;
    const isUrgent =
      intent === manual ||
      passesLimit(current, planned?.headroomKw) ||
      (current.mode === 'charge' && current.powerKw > room.kw) ||
      breaksPermission(current, specWith(0), planned?.siteNetKw);
    const limits = { ...room, kw: Math.min(room.kw, planned?.headroomKw ?? room.kw) };
    const wish = protectLimits(
      { mode: intent.mode, powerKw, reason: intent.reason, isUrgent },
      specWith(0),
      limits,
      current,
    );
    // Appliances start on the same prices, and must have taken their room before the battery takes what is left.
    const isRise = wish.mode === 'charge' && wish.powerKw > (current.mode === 'charge' ? current.powerKw : 0);
    const isEarly = Math.abs(clock.nowMs() - plannedAtMs) < pace.replyMs && Number.isFinite(room.kw);
    return isRise && isEarly && !isUrgent && !current.isProtective ? current : wish;
  }

  function backupOf({ goal }: Reserve): ReserveSituation['backup'] {
    if (!goal) return undefined;
    const { reserveKwh: goalKwh, startMs } = goal;
    return startMs === undefined ? { goalKwh } : { goalKwh, powerCut: { startMs, timeZone: siteTimeZone(context) } };
  }

  function wishNow(storedKwh: number | undefined, kept: Reserve): Wish {
    if (storedKwh === undefined || readings.powerProblems().length > 0)
      return normalBecause(because('battery/no-reading'));
    if (supervisor.isResting()) return normalBecause(because('battery/not-obeying'));
    if (kept.isOutage) return normalBecause(because('battery/outage'));
    const headroomKw = Math.min(valid(intents.planned)?.headroomKw ?? Number.POSITIVE_INFINITY, Math.max(0, room.kw));
    const wish = protectReserve(askedWish(), {
      spec: specWith(kept.floorKwh),
      storedKwh,
      measuredKw: readings.powerKw(),
      hasRested: clock.nowMs() >= aboveReserveAtMs + SETTLING_MS + pace.tickMs,
      current: commander.current(),
      lookAheadHours: (pace.tickMs + Math.max(SETTLING_MS, readings.levelPeriodMs() ?? 0)) / HOUR_MS,
      headroomKw,
      backup: backupOf(kept),
    });
    const site = {
      headroomKw,
      siteNetKw: valid(intents.planned)?.siteNetKw,
      isManual: valid(intents.manual) !== undefined,
    };
    const possible = isFullPower(wish.mode) ? atFullPower(wish, specWith(kept.floorKwh), site) : wish;
    return hasMode(possible.mode)
      ? possible
      : normalBecause(because('battery/mode-not-mapped', { mode: possible.mode }));
  }

  function step(): void {
    const { storedKwh } = readings.level();
    const { siteNetKw = 0, headroomKw = chargeKw } = valid(intents.planned) ?? {};
    const { mayChargeFromGrid, chargeEfficiency, dischargeEfficiency } = specWith(0);
    const homes = context.host.directory.households.all();
    const fuseRoomKw = Math.min(...homes.map((home) => home.roomForBatteryKw(context.nodeId)));
    followRoom(fuseRoomKw);
    // Appliances may take the room under a fuse at any time, so a backup charge counts on little and starts early.
    const sureKw = clamp(Number.isFinite(fuseRoomKw) ? 0 : headroomKw, chargeKw / 4, chargeKw);
    reserve.tick(storedKwh, mayChargeFromGrid ? sureKw * chargeEfficiency : 0);
    const kept = reserve.now();
    if ((storedKwh ?? 0) > kept.floorKwh) aboveReserveAtMs = clock.nowMs();
    supervisor.check(storedKwh, kept, valid(intents.planned)?.siteNetKw);
    const reservePercent = Math.ceil(roundTo((100 * kept.floorKwh) / capacityKwh, 3));
    const levels = {
      siteNetKw,
      reservePercent,
      spareKwh: Math.max(0, (storedKwh ?? 0) - kept.floorKwh) * dischargeEfficiency,
    };
    commander.pursue(wishNow(storedKwh, kept), levels);
    inverter?.tick(levels);
  }

  return {
    setPlanned(intent) {
      const earlier = intents.planned;
      intents.planned = intent;
      const isNew = intent.mode !== earlier?.mode || intent.powerKw !== earlier.powerKw;
      if (isNew) plannedAtMs = clock.nowMs();
      return isNew;
    },
    setManual(intent) {
      intents.manual = intent;
    },
    spec: () => specWith(reserve.now().floorKwh),
    step,
  };
}
