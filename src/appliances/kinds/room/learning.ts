// Follows the room's sensor and the compressor, and hands each whole hour to the building's model.
import { DAY_MS, HOUR_MS, MINUTE_MS } from '../../../common/time';
import { notePoint } from '../../logic/curve';
import { isTargetOurs } from '../../logic/target';
import { fromCelsius } from '../../logic/temperature';
import type { Moment, SinceLastSeen } from '../../logic/types';
import { localMs } from '../heat/steps';
import { signOf } from './band';
import { type Building, daylightAt, effortAt, learnHour, WALL_HOURS } from './building';
import type { Room } from './memory';

const SILENCE_MS = 15 * MINUTE_MS;
/** A good thermostat holds a room still for hours, and guards the band itself. Behind a block there is none. */
const FROZEN_AFTER_MS = { thermostat: 12 * HOUR_MS, sgReady: 3 * HOUR_MS };
/** No room changes by more between two readings, but its sensor does when a window is opened beside it. */
const JUMP_K = 2.5;
const PLAUSIBLE_C = { from: 0, to: 45 };
const RUNNING_ACTIONS = ['heating', 'cooling', 'preheating', 'defrosting'];
/** Below this share of its power only pumps and fans run. */
const IDLE_SHARE = 0.08;

export function buildingOf({ memory: { room } }: Room, sign: number): Building {
  return sign > 0 ? room.heating : room.cooling;
}

/** Measured, or else by what the thermostat says that it is doing. */
export function runningKw({ spec, readings: { powerKw, target } }: Room): number | undefined {
  if (powerKw !== undefined || target?.action === undefined) return powerKw;
  return RUNNING_ACTIONS.includes(target.action) ? spec.maxKw : 0;
}

export function isRunningAt({ spec }: Room, kw: number): boolean {
  return kw > IDLE_SHARE * spec.maxKw;
}

export function hourOfDay(timeMs: number): number {
  return (timeMs % DAY_MS) / HOUR_MS;
}

/** Without any outdoor temperature, the model must do with a constant one. */
export function lastOutdoorC({ memory: { room } }: Room, timeMs: number, sign: number): number {
  return room.outdoorC[Math.floor(hourOfDay(timeMs))] ?? (sign > 0 ? 7 : 30);
}

export function sensorFault(
  { spec, memory: { room } }: Room,
  nowMs: number,
): 'silent' | 'frozen' | 'jumped' | undefined {
  if (!room.sensor || nowMs - room.sensor.seenAtMs > SILENCE_MS) return 'silent';
  if (nowMs < room.doubtedUntilMs) return 'jumped';
  return room.sensor.stillMs > FROZEN_AFTER_MS[spec.sgReady ? 'sgReady' : 'thermostat'] ? 'frozen' : undefined;
}

function followSensor({ memory, readings, spec }: Room, nowMs: number, spanMs: number): void {
  const { room } = memory;
  const { sensor } = room;
  const celsius = readings.values?.temperature;
  if (celsius === undefined || celsius <= PLAUSIBLE_C.from || celsius >= PLAUSIBLE_C.to) return;
  const isJump = sensor && nowMs - sensor.seenAtMs <= HOUR_MS && Math.abs(celsius - sensor.celsius) > JUMP_K;
  // A block has no thermostat behind it, so there a sensor that has jumped is doubted for longer.
  if (isJump) room.doubtedUntilMs = nowMs + (spec.sgReady ? DAY_MS : 6 * HOUR_MS);
  room.sensor = { celsius, seenAtMs: nowMs, stillMs: sensor?.celsius === celsius ? sensor.stillMs + spanMs : 0 };
  notePoint(room.past, nowMs, fromCelsius(celsius, spec.unit));
}

function closeHour(room: Room, hour: NonNullable<Room['hour']>, celsius: number, nowMs: number): void {
  const known = room.memory.room;
  const { sign, startMs } = hour;
  const hours = (nowMs - startMs) / HOUR_MS;
  const wallsC = known.wallsC ?? celsius;
  known.wallsC = wallsC + (celsius - wallsC) * Math.min(1, hours / WALL_HOURS);
  if (!hour.isSound || Math.abs(hours - 1) > 0.3) return;
  if (!isTargetOurs(room.memory)) known.usualC = (known.usualC ?? celsius) + (celsius - (known.usualC ?? celsius)) / 48;
  // A season without heating would teach it that the building needs none.
  if (nowMs - known.compressor.ranAtMs > DAY_MS) return;
  const outdoorC = (lastOutdoorC(room, startMs, sign) + lastOutdoorC(room, nowMs, sign)) / 2;
  learnHour(buildingOf(room, sign), {
    kwh: hour.kwh / hours,
    effort: effortAt(outdoorC, sign),
    daylight: daylightAt(hourOfDay(startMs + hour.offsetMs) + 0.5),
    inside: sign * celsius,
    outside: sign * outdoorC,
    walls: sign * wallsC,
    rise: (sign * (celsius - hour.startC)) / hours,
  });
}

export function learnRoom(room: Room, { nowMs, conditions }: Moment, since: SinceLastSeen): void {
  const { memory, readings, hour } = room;
  const known = memory.room;
  const spanMs = since.wasSeen && !since.hasLeapt ? nowMs - memory.seenAtMs : 0;
  const [kw, sign] = [runningKw(room), signOf(room)];
  followSensor(room, nowMs, spanMs);
  const { sensor, compressor } = known;
  const isRunning = isRunningAt(room, kw ?? 0);
  if (isRunning !== compressor.isRunning) Object.assign(compressor, { isRunning, sinceMs: nowMs });
  if (isRunning) compressor.ranAtMs = nowMs;
  const isSound = sensor?.seenAtMs === nowMs && nowMs >= known.doubtedUntilMs && kw !== undefined && sign !== 0;
  if (hour) {
    hour.kwh += since.kwh ?? ((since.kw ?? kw ?? 0) * spanMs) / HOUR_MS;
    hour.isSound &&= isSound && sign === hour.sign;
  }
  if (!sensor || (hour && Math.floor(hour.startMs / HOUR_MS) === Math.floor(nowMs / HOUR_MS))) return;
  const outdoorC = readings.values?.outdoor;
  if (outdoorC !== undefined) known.outdoorC[Math.floor(hourOfDay(nowMs))] = outdoorC;
  if (hour) closeHour(room, hour, sensor.celsius, nowMs);
  const offsetMs = localMs(nowMs, conditions.timeZone) - nowMs;
  room.hour = { startMs: nowMs, offsetMs, startC: sensor.celsius, kwh: 0, sign, isSound };
}
