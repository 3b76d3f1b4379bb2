// Heating or cooling: its thermostat's target moves within a comfort band, and its supply is never touched.
import { InputError, type Problem, warning } from '../../../common/explanation';
import { DAY_MS, HOUR_MS, MINUTE_MS } from '../../../common/time';
import { drawnKw } from '../../logic/appliance';
import type { ApplianceKind } from '../../logic/kind';
import { isTargetIgnored, observeTarget, restoreTarget, steerTarget } from '../../logic/target';
import { fromCelsius } from '../../logic/temperature';
import type { Effect, Moment } from '../../logic/types';
import { sgReadyOption, signOf, targetOf } from './band';
import { watchComfort } from './comfort';
import { isRunningAt, learnRoom, runningKw, sensorFault } from './learning';
import { COAST, type Room, roomMemory, STORE, USUAL } from './memory';
import { ROOM_PRESETS } from './presets';
import { checkRoomSettings, type RoomSettings, roomFields, roomSpec } from './spec';
import { roomWish } from './wish';

const RESTS_MS = { byHand: DAY_MS, runNow: 3 * HOUR_MS, powerLimit: 30 * MINUTE_MS };
/** Readings take a moment to come after a restart. */
const STARTING_MS = 2 * MINUTE_MS;

function effects(room: Room, grantedKw: number, { nowMs }: Moment): Effect[] {
  const { memory, readings } = room;
  const run = memory.roomRun;
  const isRefused = room.wanted === STORE && grantedKw === 0;
  if (isRefused) run.rest ??= { cause: 'power-limit', untilMs: nowMs + RESTS_MS.powerLimit };
  const wanted = isRefused ? USUAL : room.wanted;
  if ((wanted ?? USUAL) !== run.choice) Object.assign(run, { choice: wanted ?? USUAL, chosenAtMs: nowMs });
  if (room.isShadow || readings.target?.value === undefined) return [];
  return steerTarget(memory, wanted === undefined ? undefined : targetOf(room, wanted, nowMs), nowMs);
}

function problems(room: Room, { nowMs }: Moment): Problem[] {
  const { spec, memory, readings, wish, awakeSinceMs = nowMs } = room;
  if (nowMs - awakeSinceMs < STARTING_MS) return [];
  const isInUse = signOf(room) !== 0;
  const fault = isInUse ? sensorFault(room, nowMs) : undefined;
  const { blockOption, boostOption } = spec.sgReady ?? {};
  const [canBlock, canBoost] = [COAST, STORE].map((choice) => spec.sgReady && sgReadyOption(room, choice));
  const lacksOption =
    spec.sgReady && ((blockOption && !canBlock) || (boostOption && !canBoost) || !(canBlock || canBoost));
  return [
    fault !== undefined && warning(`appliance/temperature-doubted/${fault}`),
    isInUse && runningKw(room) === undefined && warning('appliance/no-power-reading/room'),
    isInUse &&
      Boolean(lacksOption) &&
      warning('appliance/no-sg-ready-option', { options: readings.target?.options?.map(String) ?? [] }),
    wish.why.code === 'model-missed' && warning('appliance/model-missed'),
    isTargetIgnored(memory, nowMs) && warning('appliance/target-ignored'),
  ].filter((problem) => problem !== false);
}

export const room: ApplianceKind<Room, RoomSettings> = {
  name: 'room',
  presets: ROOM_PRESETS,
  fields: roomFields,
  checkSettings: checkRoomSettings,
  specOf: roomSpec,
  memory: roomMemory,
  isInterruptible: true,

  observe(room, moment, since) {
    const { memory, readings } = room;
    const { nowMs } = moment;
    if (!room.isShadow) {
      learnRoom(room, moment, since);
      if (observeTarget(memory, readings.target, nowMs, since.wasSeen))
        memory.roomRun.rest = { cause: 'target-by-hand', untilMs: nowMs + RESTS_MS.byHand };
    }
    watchComfort(room, nowMs, since.wasSeen ? nowMs - memory.seenAtMs : 0);
  },
  wish: roomWish,
  /** Only storing heat is ours to stop. At any other time it counts as the home's own load. */
  claim(room) {
    const { kw } = room.wish;
    const reservedKw = room.memory.roomRun.choice === STORE ? Math.max(kw, drawnKw(room)) : drawnKw(room);
    return { minKw: kw, reservedKw, stops: 'overload' };
  },
  effects,
  release({ memory }) {
    memory.roomRun.choice = USUAL;
    return restoreTarget(memory, memory.seenAtMs);
  },

  pendingLoad({ spec, wish, outline }, nowMs) {
    const kw = wish.kw || spec.maxKw;
    const runMs = wish.power === 'on' ? Math.max(0, (outline?.untilMs ?? nowMs) - nowMs) : 0;
    return { kw, minKw: kw, runMs, restartMs: spec.minOnMs + spec.minOffMs, request: undefined, windows: undefined };
  },
  assumedKw: (room) => runningKw(room) ?? 0,
  currentRun: (room, kw) => (isRunningAt(room, kw) ? { joinsFromMs: room.memory.seenAtMs - MINUTE_MS } : undefined),

  command({ memory }, topic, { nowMs }) {
    if (topic === 'run-now') memory.roomRun.rest = { cause: 'run-now', untilMs: nowMs + RESTS_MS.runNow };
    if (topic !== 'resume') return;
    Object.assign(memory.roomRun, { rest: undefined, chosenAtMs: 0 });
    memory.room.doubtedUntilMs = 0;
  },
  topics: [],
  receive(_room, topic) {
    throw new InputError(`Heating or cooling takes no "${topic}".`);
  },
  watch(shadow, real, realKw) {
    Object.assign(shadow, { isShadow: true, hour: real.hour });
    Object.assign(shadow.memory, { room: real.memory.room, target: real.memory.target });
    return realKw;
  },
  problems,
  curve: ({ spec, memory, plan, outline }) => ({
    unit: spec.unit,
    past: memory.room.past,
    planned: (plan && outline?.curve) ?? [],
    marks: [spec.band.lowC, spec.band.highC].map((celsius) => fromCelsius(celsius, spec.unit)),
  }),
};
